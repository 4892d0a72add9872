// Package session runs a monitor for someone who is watching: it paces the source,
// notices when that stalls, guides a calibration, and feeds the status line, the
// page and the recording.
package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/calibrate"
	"github.com/vigil/vigil/examples/internal/cli"
	"github.com/vigil/vigil/examples/internal/figure"
	"github.com/vigil/vigil/examples/internal/pace"
	"github.com/vigil/vigil/examples/internal/page"
	"github.com/vigil/vigil/examples/internal/record"
	"github.com/vigil/vigil/examples/internal/source"
)

// stallLimit is the silence that raises the alarm. It is as long as the detector
// bears with unusable signal.
const stallLimit = 5 * time.Second

// Settings say what a session runs.
type Settings struct {
	Flags
	Model   *monitor.Model
	Options monitor.Options

	// Simulation is the source if there is no -in.
	Simulation sim.Settings

	// Hide lists the events that are printed only with -json.
	Hide []detect.Kind
}

type session struct {
	Settings
	ctx  context.Context
	c    *cli.Command
	live bool // whether the source may be a device

	page     *page.Server
	in       *cli.Input
	watchdog *pace.Watchdog
	recorder *record.Recorder

	detector *monitor.Detector
	leads    []detect.Lead
	offset   float64 // the time at which it started
	told     told

	guide *calibrate.Guide
	step  int  // the last that was announced
	asked bool // whether a viewer has asked for the start
	note  page.Model

	shownAt time.Time // of the status line
	failure error     // one that did not stop the monitoring
}

// Run follows the source of c to its end. The labels of the result leave out the
// time of a calibration.
func Run(ctx context.Context, c *cli.Command, settings Settings) (cli.Result, error) {
	s := &session{Settings: settings, ctx: ctx, c: c, live: mayBeLive(c.In), told: told{alarm: detect.Clear}}
	if s.HTTP != "" {
		if err := s.serve(); err != nil {
			return cli.Result{}, err
		}
		defer s.page.Close() //nolint:errcheck // The viewers are cut off either way.
	}
	if err := s.open(); err != nil {
		return cli.Result{}, err
	}
	defer s.in.Close()
	if err := s.prepare(); err != nil {
		return cli.Result{}, err
	}

	r, err := c.Follow(ctx, s.in, s, cli.View{Hide: s.Hide, Traces: s.traces(), Watch: s.show})
	s.stopRecording(nil)
	if s.guide != nil && r.Duration > 0 {
		err = cmp.Or(err, ctx.Err(), errors.New("the signal ended before the calibration did"))
	}
	if s.offset > 0 {
		r.Labels = (&device.Recording{Labels: r.Labels}).Slice(s.offset, r.Duration).Labels
		for i := range r.Labels {
			r.Labels[i].Onset += s.offset
		}
	}
	return r, cmp.Or(err, s.failure)
}

// mayBeLive reports whether -in names neither the simulator nor a regular file.
func mayBeLive(in string) bool {
	info, err := os.Stat(in)
	switch {
	case in == "":
		return false
	case in == "-":
		info, err = os.Stdin.Stat()
	case source.IsLive(in):
		return true
	}
	return err == nil && !info.Mode().IsRegular()
}

func (s *session) serve() (err error) {
	about := page.About{
		Source: filepath.Base(s.c.In), Replay: !s.live,
		Advisory: cmp.Or(s.Options.Advisory, 0.08), Warning: cmp.Or(s.Options.Warning, 0.12),
	}
	switch s.c.In {
	case "":
		about.Source = "simulated signal"
	case "-":
		about.Source = "standard input"
	}
	if s.page, err = page.Listen(s.HTTP, about); err != nil {
		return fmt.Errorf("-http: %w", err)
	}
	tell := s.c.Caveat
	if s.live {
		tell = s.c.Notice // The run may be long in starting.
	}
	for _, url := range s.page.URLs() {
		tell("the page is at %s", url)
	}
	if !s.page.Private() {
		tell("the page is not encrypted, so serve it only on a network that you trust")
	}
	return nil
}

// open opens the source, which can stall before it has said what it holds.
func (s *session) open() error {
	if s.Calibrate {
		s.Simulation.Script = append(calibrate.Script(), s.Simulation.Script...)
	}
	var stalled <-chan time.Time
	if s.live {
		stalled = time.After(stallLimit)
	}
	opened := make(chan error)
	go func() {
		var err error
		s.in, err = s.c.Open(s.ctx, s.Simulation)
		opened <- err
	}()
	select {
	case err := <-opened:
		return err
	case <-stalled:
	}
	events := s.told.stall(nil, 0)
	s.failure = s.c.Print(events)
	s.c.Bell()
	if s.page != nil {
		s.page.Publish(&device.Block{}, events, page.State{Status: page.Blank()})
	}
	return <-opened
}

// prepare sets up all that depends on the source's channels.
func (s *session) prepare() error {
	info := s.in.Info()
	if s.live {
		// A port or a server never waits: package auto sends NaN, and the detector
		// raises the alarm.
		if !s.in.Live {
			s.watchdog = pace.Watch(s.in.Source, stallLimit)
			s.in.Source = s.watchdog
		}
		if info.Start.IsZero() {
			info.Start = time.Now()
		}
	}
	if speed := s.pace(s.live, info.Format); speed > 0 && !s.in.Live {
		s.in.Source = pace.Replay(s.ctx, s.in.Source, speed)
	}
	if err := s.use(s.Model, 0); err != nil {
		return err
	}
	if s.Calibrate {
		s.startGuide()
	}
	if s.Record == "" {
		return nil
	}
	var err error
	if s.recorder, err = record.Create(s.Record, info); err != nil {
		return fmt.Errorf("-record: %w", err)
	}
	return nil
}

func (s *session) traces() []figure.Trace {
	closed := func() float64 {
		status := s.status()
		if status.Eyes == detect.Open {
			return 1 - status.Confidence
		}
		return status.Confidence
	}
	return []figure.Trace{
		{Name: "closed", Value: closed, Max: 1, Percent: true},
		figure.PERCLOS(func() float64 { return s.status().PERCLOS }),
	}
}

// fail tells at once of a failure that is no reason to stop watching the driver,
// and keeps it for the exit status.
func (s *session) fail(what string, cause error) {
	s.c.Notice("%s: %v", what, cause)
	s.failure = cmp.Or(s.failure, errors.New(what))
}
