// Package figure draws a detector's run: signal, scores and events on one time axis.
package figure

import (
	"bytes"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/atomicfile"
)

// A Trace is a score of the detector, drawn in a panel of its own.
type Trace struct {
	Name  string
	Value func() float64 // the latest, or NaN

	// Min and Max are always within the axis, which grows to hold the values.
	Min, Max float64

	Percent bool    // show 0..1 as 0..100
	Limits  []Limit // in rising order
}

// A Limit is a threshold, drawn as a dashed line.
type Limit struct {
	Name  string
	Value float64
}

// maxSignals is the number of leads that are drawn.
const maxSignals = 3

// A Figure watches a detector. It keeps signal and scores in bounded memory.
type Figure struct {
	title    string
	detector detect.Detector
	channels []device.Channel
	leads    []detect.Lead
	traces   []Trace

	signals, scores []envelope
	samples         []int64 // of each lead so far
	events          []detect.Event
	piece           device.Block
}

// New returns a figure of d, which was made for the given channels.
func New(title string, channels []device.Channel, d detect.Detector, leads []detect.Lead, traces []Trace) *Figure {
	leads = leads[:min(len(leads), maxSignals)]
	f := &Figure{title: title, detector: d, channels: channels, leads: leads, traces: traces, samples: make([]int64, len(leads))}
	for _, l := range leads {
		f.signals = append(f.signals, envelope{width: 1 / channels[l.Index].Rate})
	}
	for range traces {
		f.scores = append(f.scores, envelope{width: 1.0 / readings})
	}
	return f
}

// readings is how many times a second the traces are read.
const readings = 16

// Process stands in for the detector's. It passes b on in pieces, so as to read the
// traces between them.
func (f *Figure) Process(dst []detect.Event, b *device.Block) []detect.Event {
	first, clock := len(dst), f.leads[0].Index
	pieces := int64(float64(len(b.Samples[clock]))/f.channels[clock].Rate*readings) + 1
	for p := range pieces {
		f.piece.Samples, f.piece.NoContact = f.piece.Samples[:0], b.NoContact
		for _, x := range b.Samples {
			n := int64(len(x))
			f.piece.Samples = append(f.piece.Samples, x[(n*p+pieces-1)/pieces:(n*(p+1)+pieces-1)/pieces])
		}
		dst = f.detector.Process(dst, &f.piece)
		for i, l := range f.leads {
			for _, v := range f.piece.Samples[l.Index] {
				f.signals[i].add((float64(f.samples[i])+0.5)/f.channels[l.Index].Rate, v)
				f.samples[i]++
			}
		}
		for i, t := range f.traces {
			f.scores[i].add(f.duration(), t.Value())
		}
	}
	for _, e := range dst[first:] {
		if e.Kind != detect.PERCLOS {
			f.events = append(f.events, e)
		}
	}
	return dst
}

func (f *Figure) duration() float64 {
	return float64(f.samples[0]) / f.channels[f.leads[0].Index].Rate
}

// Format returns "png" or "svg" as the file's name asks, or else "".
func Format(name string) string {
	if ext := strings.ToLower(filepath.Ext(name)); ext == ".png" || ext == ".svg" {
		return ext[1:]
	}
	return ""
}

// Save draws the run so far, with the recording's labels beside the events.
func (f *Figure) Save(name string, labels []device.Label) error {
	const width = 10 * vg.Inch
	panels := f.panels(labels)
	var canvas interface {
		vg.CanvasSizer
		io.WriterTo
	}
	if h := height(panels); Format(name) == "svg" {
		canvas = vgsvg.New(width, h)
	} else {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, h), vgimg.UseDPI(160))}
	}
	stack(draw.New(canvas), f.title, panels, f.duration())
	var buf bytes.Buffer
	if _, err := canvas.WriteTo(&buf); err != nil {
		return err
	}
	return atomicfile.Write(name, buf.Bytes())
}

// PERCLOS returns the trace of PERCLOS against its default thresholds.
func PERCLOS(value func() float64) Trace {
	return Trace{Name: "PERCLOS", Value: value, Max: 0.2, Percent: true, Limits: []Limit{{"advisory", 0.08}, {"warning", 0.12}}}
}
