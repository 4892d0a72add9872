package alphawave

import (
	"cmp"
	"math"

	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/internal/rhythm"
)

// A reading is a decision on whether there is alpha.
type reading struct {
	on    bool
	onset float64 // of the change, if this is one
	level float64 // as [Detector.Alpha] gives it
}

// A tracker follows the alpha rhythm in the steps of a preprocessor.
type tracker interface {
	// step returns the decision of this step, if there is one. If not, a fault
	// means that the state is unknown.
	step() (r reading, ok bool, fault string)

	// score rises from 0 to 1 with the evidence for alpha, and is one half at the boundary.
	score() float64

	// moved tells of a movement of the eyelids.
	moved(m movement)

	reset()
}

// A thresholdTracker is the paper's: alpha lasts while its energy is above a threshold.
type thresholdTracker struct {
	*preprocessor
	threshold float64
	running   bool
}

func (t *thresholdTracker) reset()         { t.running = false }
func (t *thresholdTracker) moved(movement) {}

func (t *thresholdTracker) score() float64 { return t.energy / (t.energy + t.threshold) }

func (t *thresholdTracker) step() (reading, bool, string) {
	ok, fault := t.spectra.Good(0), t.spectra.Fault(0)
	// A short gap may stay in the wavelets' tails, but what made a fault must not.
	if !t.running {
		ready, reason := t.o2.Ready(t.energySpan())
		ok, fault = ok && ready, cmp.Or(fault, reason)
	}
	if !ok || !t.measured {
		t.running = t.running && fault == ""
		return reading{}, false, fault
	}
	t.running = true
	return reading{on: t.energy > t.threshold, onset: t.energyTime(), level: t.energy}, true, ""
}

// With a VEOG, alpha seldom starts or ends unless the eyelids move. These are the Markov
// filter's transition probabilities in one step of the spectra, tuned by hand.
const (
	startAfterClosing   = 0.2    // it starts just after a closing
	startWithoutClosing = 0.002  // it starts with none
	endWithoutOpening   = 0.0005 // it ends with no reopening
)

// These too are tuned by hand. Evidence is a log likelihood ratio.
const (
	// Alpha is expected between these seconds after a closing. Until the first,
	// the closing may yet prove to be a blink.
	expectFrom, expectUntil = 0.8, 3

	// closingEvidence is what a closing adds to each of those steps. It
	// decides for people whose spectrum says nothing.
	closingEvidence = 0.4

	// evidenceAfterFault is what is left for the state that held before a fault.
	evidenceAfterFault = 1

	// evidenceLag is the seconds by which the evidence turns later than alpha does.
	evidenceLag = 0.85
)

// A spectrumTracker weighs the whole spectrum of each lead, and decides by a Markov
// filter that knows what the eyelids last did.
type spectrumTracker struct {
	*preprocessor
	reader  rhythm.Reader
	leads   int
	hasVEOG bool // whether it is told of movements

	markov  pipeline.Markov
	started bool
	last    movement
}

func (t *spectrumTracker) reset() {
	t.reader.Reset()
	t.markov, t.started, t.last = rhythm.NewMarkov(), false, movement{}
}

func (t *spectrumTracker) score() float64 { return t.markov.Probability() }

func (t *spectrumTracker) moved(m movement) {
	t.last = m
	if m.opening() {
		t.restart(false, math.Inf(1))
	}
}

// restart makes the filter forget all but the given evidence for a state.
func (t *spectrumTracker) restart(on bool, evidence float64) {
	if !on {
		evidence = -evidence
	}
	t.markov.Reset()
	t.markov.Step(t.Time(), evidence)
}

func (t *spectrumTracker) step() (reading, bool, string) {
	if !t.updated {
		return reading{}, false, ""
	}
	r, ok := t.reader.Read()
	if !ok || math.IsNaN(r.Evidence) {
		fault := t.fault()
		if ok {
			fault = pipeline.NoEstimate
		}
		if fault != "" && t.started {
			t.restart(t.markov.On(), evidenceAfterFault)
		}
		return reading{}, false, fault
	}

	t.started = true
	return t.decide(r.Evidence), true, ""
}

func (t *spectrumTracker) decide(evidence float64) reading {
	was, since := t.markov.On(), t.Time()-t.last.at
	switch {
	case !t.hasVEOG || t.veog.Clean < 1:
		t.markov.Switch = rhythm.Switch
	case was:
		t.markov.Switch = endWithoutOpening
	case t.last.closing() && since >= expectFrom && since < expectUntil:
		t.markov.Switch, evidence = startAfterClosing, evidence+closingEvidence
	case t.last.opening() && since < rhythm.Span:
		// The spectra still hold the alpha that was blocked.
		t.markov.Switch, evidence = startWithoutClosing, min(evidence, 0)
	default:
		t.markov.Switch = startWithoutClosing
	}
	t.markov.Step(t.Time()-evidenceLag, evidence)
	onset := t.markov.Onset()
	if t.markov.On() && !was && t.last.closing() && onset < t.last.at+expectUntil {
		// The closing dates the start better, and leaves no doubt of it.
		onset, t.last = t.last.at, movement{}
		t.restart(true, math.Inf(1))
	}
	return reading{on: t.markov.On(), onset: onset, level: t.markov.Probability()}
}

// fault returns that of the first lead if all of them have one.
func (t *spectrumTracker) fault() string {
	for i := range t.leads {
		if t.spectra.Fault(i) == "" {
			return ""
		}
	}
	return t.spectra.Fault(0)
}
