package session

import (
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

const (
	// CalibrationSteps is the number of steps of a guided calibration. The eyes are
	// open in the first and the last.
	CalibrationSteps = 11

	// StepSeconds is the seconds that each lasts.
	StepSeconds = 6

	// guideNotice is the least number of seconds before the first.
	guideNotice = 5

	// reaction is the seconds that people take to follow a cue.
	reaction = 0.4
)

// A Cue is what the wearer is to do at one moment.
type Cue struct {
	Step int         `json:"step"` // from 1 to CalibrationSteps, or 0 before the start
	Eyes detect.Kind `json:"eyes"`
	Left float64     `json:"left"` // seconds until the next step
}

// A guide leads a wearer through a minute of open and closed eyes, and keeps it as a
// labelled recording. It goes by the time of the stream.
type guide struct {
	kept    device.Recording
	clock   int     // a channel with the highest rate
	samples []int64 // of each channel so far
	start   float64 // a whole number of seconds

	announced int  // the last step that was
	asked     bool // whether the wearer has asked for the start
}

// newGuide returns a guide for a stream with the given channels, whose first span
// starts after a whole number of seconds.
func newGuide(channels []device.Channel, wait int) *guide {
	g := &guide{samples: make([]int64, len(channels)), start: float64(wait)}
	g.kept = device.Recording{Name: "calibration", Channels: channels, Samples: make([][]float64, len(channels))}
	var rate float64
	for c, ch := range channels {
		if ch.Rate > rate && ch.Err == nil {
			g.clock, rate = c, ch.Rate
		}
	}
	return g
}

func (g *guide) now() float64 { return float64(g.samples[g.clock]) / g.kept.Channels[g.clock].Rate }

// end returns the time at which the calibration ends.
func (g *guide) end() float64 { return g.start + CalibrationSteps*StepSeconds }

// postpone puts off a start that is nearer than guideNotice.
func (g *guide) postpone() { g.move(max(g.start, math.Ceil(g.now())+guideNotice)) }

// hurry brings forward a start that is further than guideNotice.
func (g *guide) hurry() { g.move(min(g.start, math.Ceil(g.now())+guideNotice)) }

func (g *guide) move(start float64) {
	if g.now() < g.start {
		g.start = start
		clear(g.kept.Samples)
	}
}

// cue returns what the wearer is to do now.
func (g *guide) cue() Cue {
	elapsed := g.now() - g.start
	if elapsed < 0 {
		return Cue{Eyes: detect.Open, Left: -elapsed}
	}
	step := min(int(elapsed/StepSeconds)+1, CalibrationSteps)
	return Cue{Step: step, Eyes: cuedEyes(step), Left: max(0, float64(step*StepSeconds)-elapsed)}
}

func cuedEyes(step int) detect.Kind {
	if step%2 == 0 {
		return detect.Closed
	}
	return detect.Open
}

// add takes the next block. It returns nil until the calibration is over, and then
// the part of b that came after it.
func (g *guide) add(b *device.Block) *device.Block {
	rest := &device.Block{Samples: make([][]float64, len(b.Samples)), NoContact: b.NoContact}
	for c, x := range b.Samples {
		index := func(t float64) int64 {
			return max(0, min(int64(math.Ceil(t*g.kept.Channels[c].Rate-1e-6))-g.samples[c], int64(len(x))))
		}
		part := x[index(g.start):index(g.end())]
		if c < len(b.NoContact) && b.NoContact[c] {
			part = slices.Repeat([]float64{math.NaN()}, len(part))
		}
		g.kept.Samples[c] = append(g.kept.Samples[c], part...)
		rest.Samples[c] = x[index(g.end()):]
		g.samples[c] += int64(len(x))
	}
	if g.now() < g.end() {
		return nil
	}
	return rest
}

// recording returns the calibration, labelled with what the wearer was told to do.
func (g *guide) recording() *device.Recording {
	r := g.kept
	r.Labels = cueLabels(0)
	return &r
}

// cueLabels returns the labels of a calibration that starts at the given time.
func cueLabels(start float64) []device.Label {
	spans := make([]device.Label, CalibrationSteps)
	for i := range spans {
		onset := float64(i*StepSeconds) + reaction
		spans[i] = device.Label{Onset: start + onset, Duration: min(StepSeconds, CalibrationSteps*StepSeconds-onset), Name: string(cuedEyes(i + 1))}
	}
	return spans
}

// CalibrationScript returns what a simulated wearer does to follow a calibration that
// starts without delay.
func CalibrationScript() []sim.Phase {
	script := []sim.Phase{{Duration: guideNotice + reaction}}
	for _, l := range cueLabels(0) {
		p := sim.Phase{Duration: l.Duration}
		if l.Name == string(detect.Closed) {
			p.Eyelid, p.Closure = sim.Held, 1
		}
		script = append(script, p)
	}
	return script
}
