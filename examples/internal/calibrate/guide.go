// Package calibrate leads a wearer through a minute of open and closed eyes, and
// keeps it as a labelled recording. It goes by the time of the stream.
package calibrate

import (
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

const (
	// Steps is the number of spans. The first and the last have open eyes.
	Steps = 11

	// Span is the seconds that each lasts.
	Span = 6

	// Notice is the least number of seconds before the first.
	Notice = 5

	// reaction is the seconds that people take to follow a cue.
	reaction = 0.4
)

// A Cue is what the wearer is to do at one moment.
type Cue struct {
	Step int         `json:"step"` // from 1 to Steps, or 0 before the start
	Eyes detect.Kind `json:"eyes"`
	Left float64     `json:"left"` // seconds until the next step
}

// A Guide follows one calibration.
type Guide struct {
	kept    device.Recording
	clock   int     // a channel with the highest rate
	samples []int64 // of each channel so far
	start   float64 // a whole number of seconds
}

// NewGuide returns a guide for a stream with the given channels, whose first span
// starts after a whole number of seconds.
func NewGuide(channels []device.Channel, wait int) *Guide {
	g := &Guide{samples: make([]int64, len(channels)), start: float64(wait)}
	g.kept = device.Recording{Name: "calibration", Channels: channels, Samples: make([][]float64, len(channels))}
	var rate float64
	for c, ch := range channels {
		if ch.Rate > rate && ch.Err == nil {
			g.clock, rate = c, ch.Rate
		}
	}
	return g
}

func (g *Guide) now() float64 { return float64(g.samples[g.clock]) / g.kept.Channels[g.clock].Rate }

// End returns the time at which the calibration ends.
func (g *Guide) End() float64 { return g.start + Steps*Span }

// Postpone puts off a start that is nearer than [Notice].
func (g *Guide) Postpone() { g.move(max(g.start, math.Ceil(g.now())+Notice)) }

// Hurry brings forward a start that is further than [Notice].
func (g *Guide) Hurry() { g.move(min(g.start, math.Ceil(g.now())+Notice)) }

func (g *Guide) move(start float64) {
	if g.now() < g.start {
		g.start = start
		clear(g.kept.Samples)
	}
}

// Cue returns what the wearer is to do now.
func (g *Guide) Cue() Cue {
	elapsed := g.now() - g.start
	if elapsed < 0 {
		return Cue{Eyes: detect.Open, Left: -elapsed}
	}
	step := min(int(elapsed/Span)+1, Steps)
	return Cue{Step: step, Eyes: eyes(step), Left: max(0, float64(step*Span)-elapsed)}
}

func eyes(step int) detect.Kind {
	if step%2 == 0 {
		return detect.Closed
	}
	return detect.Open
}

// Add takes the next block. It returns nil until the calibration is over, and then
// the part of b that came after it.
func (g *Guide) Add(b *device.Block) *device.Block {
	rest := &device.Block{Samples: make([][]float64, len(b.Samples)), NoContact: b.NoContact}
	for c, x := range b.Samples {
		index := func(t float64) int64 {
			return max(0, min(int64(math.Ceil(t*g.kept.Channels[c].Rate-1e-6))-g.samples[c], int64(len(x))))
		}
		part := x[index(g.start):index(g.End())]
		if c < len(b.NoContact) && b.NoContact[c] {
			part = slices.Repeat([]float64{math.NaN()}, len(part))
		}
		g.kept.Samples[c] = append(g.kept.Samples[c], part...)
		rest.Samples[c] = x[index(g.End()):]
		g.samples[c] += int64(len(x))
	}
	if g.now() < g.End() {
		return nil
	}
	return rest
}

// Recording returns the calibration, labelled with what the wearer was told to do.
func (g *Guide) Recording() *device.Recording {
	r := g.kept
	r.Labels = labels(0)
	return &r
}

// Labels returns those of [Guide.Recording] in the time of the stream.
func (g *Guide) Labels() []device.Label { return labels(g.start) }

func labels(start float64) []device.Label {
	spans := make([]device.Label, Steps)
	for i := range spans {
		onset := float64(i*Span) + reaction
		spans[i] = device.Label{Onset: start + onset, Duration: min(Span, Steps*Span-onset), Name: string(eyes(i + 1))}
	}
	return spans
}

// Script returns what a simulated wearer does to follow a guide that waits for
// [Notice] seconds.
func Script() []sim.Phase {
	script := []sim.Phase{{Duration: Notice + reaction}}
	for _, l := range labels(0) {
		p := sim.Phase{Duration: l.Duration}
		if l.Name == string(detect.Closed) {
			p.Eyelid, p.Closure = sim.Held, 1
		}
		script = append(script, p)
	}
	return script
}
