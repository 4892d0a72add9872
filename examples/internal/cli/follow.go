package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/examples/internal/figure"
)

// A Detector is that of any method.
type Detector interface {
	detect.Detector
	Leads() []detect.Lead
}

// A View says how a run is shown.
type View struct {
	// Hide lists the events that are printed only with -json.
	Hide []detect.Kind

	// Traces are the scores that -plot draws under the signal.
	Traces []figure.Trace

	// Relabel, if not nil, turns the source's labels into the detector's terms.
	Relabel func([]device.Label) []device.Label

	// Watch, if not nil, is called with each block and its events.
	Watch func(b *device.Block, events []detect.Event) error
}

// A Result is what a run found. For a live source, which has no end, it keeps no
// events or labels.
type Result struct {
	Duration float64 // in seconds
	Events   []detect.Event
	Labels   []device.Label
}

// Follow runs d over in until that ends or ctx does. It prints the events as they
// come, and then the source's problems, and draws the plot.
func (c *Command) Follow(ctx context.Context, in *Input, d Detector, v View) (Result, error) {
	for _, l := range d.Leads() {
		if l.Notice != "" {
			c.Caveat("%s", l.Notice)
		}
	}
	if in.Live {
		c.flushCaveats() // its first samples may be long in coming
	}
	var fig *figure.Figure
	if c.Plot != "" {
		fig = figure.New(plain(c.name+": "+filepath.Base(in.Name)), in.Info().Channels, d, d.Leads(), v.Traces)
	}
	r, err := c.follow(ctx, in, d, v, fig)
	c.Status("")
	if in.labels != nil {
		r.Labels = in.labels
	}
	if v.Relabel != nil {
		r.Labels = v.Relabel(r.Labels)
	}
	problems := in.Status().Problems
	if r.Duration == 0 && err == nil && ctx.Err() == nil {
		if err = fmt.Errorf("%s holds no samples", in.Name); len(problems) > 0 {
			err = fmt.Errorf("%w: %s", err, problems[0])
		}
		return r, err
	}
	for _, p := range problems {
		c.Notice("%s: %s", in.Name, p)
	}
	// What was read before a failure is still worth drawing.
	if fig != nil && r.Duration > 0 {
		err = errors.Join(err, fig.Save(c.Plot, r.Labels))
	}
	return r, err
}

func (c *Command) follow(ctx context.Context, in *Input, d Detector, v View, fig *figure.Figure) (Result, error) {
	var (
		r       Result
		block   device.Block
		events  []detect.Event
		samples int64
		decided bool
		out     = bufio.NewWriter(c.stdout)
		clock   = d.Leads()[0].Index
		process = d.Process
	)
	if fig != nil {
		process = fig.Process
	}
	for ctx.Err() == nil {
		if err := in.Read(&block); errors.Is(err, io.EOF) || ctx.Err() != nil {
			break
		} else if err != nil {
			return r, err
		}
		if len(block.Samples[clock]) > 0 {
			c.flushCaveats()
		}
		events = process(events[:0], &block)
		decided = decided || len(events) > 0
		samples += int64(len(block.Samples[clock]))
		r.Duration = float64(samples) / in.Info().Channels[clock].Rate
		if !in.Live {
			r.Events, r.Labels = append(r.Events, events...), append(r.Labels, block.Labels...)
		}
		if err := c.print(out, events, v.Hide); err != nil {
			return r, err
		}
		if v.Watch != nil {
			if err := v.Watch(&block, events); err != nil {
				return r, err
			}
		}
	}
	if !decided && r.Duration > 0 {
		c.Notice("%.2f s of signal is too little for a decision", r.Duration)
	}
	return r, nil
}

// Print prints events that arise outside [Command.Follow].
func (c *Command) Print(events []detect.Event) error {
	return c.print(bufio.NewWriter(c.stdout), events, nil)
}

func (c *Command) print(out *bufio.Writer, events []detect.Event, hide []detect.Kind) error {
	for _, e := range events {
		if c.JSON {
			if err := json.NewEncoder(out).Encode(e); err != nil {
				return err
			}
		} else if !slices.Contains(hide, e.Kind) {
			fmt.Fprintln(out, Line(e))
		}
	}
	if out.Buffered() > 0 {
		c.Status("")
	}
	return out.Flush()
}

// Line returns an event as a line of a report.
func Line(e detect.Event) string {
	line := fmt.Sprintf("%10s  %s", Clock(e.Time), e.Kind)
	if e.HasValue {
		line = fmt.Sprintf("%-29s %4.0f%%", line, 100*e.Value)
	}
	if e.Reason != "" {
		line += " (" + e.Reason + ")"
	}
	return line
}

// Clock returns seconds as 1:02.5, or 1:01:02.5 from an hour on.
func Clock(seconds float64) string {
	tenths := int64(math.Round(seconds * 10))
	h, m, s := tenths/36000, tenths/600%60, float64(tenths%600)/10
	if h > 0 {
		return fmt.Sprintf("%d:%02d:%04.1f", h, m, s)
	}
	return fmt.Sprintf("%d:%04.1f", m, s)
}
