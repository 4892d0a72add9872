package monitor

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The hidden states. Closed eyes may show alpha or have lost it, and the lids may
// or may not have been seen to fall. If they were, they would be seen to rise, so
// the eyes stay closed when alpha fades. If not, only slowing tells that from eyes
// that have opened.
const (
	open = iota
	alphaSeen
	fadedSeen
	alphaUnseen
	fadedUnseen
	states
)

// Probabilities in one step.
const (
	fading    = 0.015 // that alpha fades behind closed lids
	dozing    = 1e-6  // that open eyes close unseen, and with no alpha
	forgotten = 2e-4  // that a faded closure comes to need slowing to support it
)

const (
	missed = 0.05 // the share of openings that go unseen after a closing that was seen
	margin = 0.05 // past one half, which the probability must go to change the decision
)

// A fusion weighs all the evidence on the eyes by the forward recursion of a
// hidden Markov model.
type fusion struct {
	p      [states]float64
	before float64 // the probability of closed eyes at the last decision

	started bool
	closed  bool    // the decision
	against float64 // the evidence that has built up against it
	onset   float64 // when that began
}

func (f *fusion) reset() {
	*f = fusion{before: 0.5}
	f.p[open], f.p[alphaUnseen] = 0.5, 0.5
}

// resume prepares to decide afresh after a gap, in which the eyes may have changed.
// A sleeper is not woken by a lost packet.
func (f *fusion) resume() {
	const forget = 0.05 // in each step of the gap
	floats.Scale(1-forget, f.p[:])
	f.p[open] += forget / 2
	f.p[alphaUnseen] += forget / 2
	f.before, f.started, f.against = f.probability(), false, 0
}

// advance lets one step pass, in which the eyes change with the given probability.
// Unseen is the share of such changes that the frontal leads would not show.
func (f *fusion) advance(change, unseen float64) {
	was := f.p
	flow := func(from, to int, share float64) {
		f.p[from] -= share * was[from]
		f.p[to] += share * was[from]
	}
	flow(open, alphaUnseen, change*unseen)
	flow(open, fadedUnseen, dozing)
	flow(alphaUnseen, open, change*unseen)
	flow(alphaUnseen, fadedUnseen, fading)
	flow(fadedUnseen, open, change)
	flow(fadedUnseen, alphaUnseen, change)
	flow(alphaSeen, open, change*missed)
	flow(alphaSeen, fadedSeen, fading)
	flow(fadedSeen, alphaSeen, change*unseen)
	flow(fadedSeen, fadedUnseen, forgotten)
}

// doubt moves a share of the closures that were seen to those that were not.
func (f *fusion) doubt(share float64) {
	for _, s := range [...][2]int{{alphaSeen, alphaUnseen}, {fadedSeen, fadedUnseen}} {
		moved := share * f.p[s[0]]
		f.p[s[0]] -= moved
		f.p[s[1]] += moved
	}
}

// closing takes a fall of the lids, which is real with the given probability, and as
// likely again to be so if they were down already. Silent is the probability that no
// alpha follows.
func (f *fusion) closing(sure, silent float64) {
	sure *= 1 - f.probability()*(1-sure)
	floats.Scale(1-sure, f.p[:])
	f.p[alphaSeen] += sure * (1 - silent)
	f.p[fadedSeen] += sure * silent
}

// opening takes a rise of the lids, which is real with the given probability.
func (f *fusion) opening(sure float64) {
	floats.Scale(1-sure, f.p[:])
	f.p[open] += sure
}

// evidence holds the log likelihood ratios of one step.
type evidence struct {
	closed float64 // of any closure over open eyes
	alpha  float64 // of alpha over none
	unseen float64 // of alpha with no closing before it, over the rest
	sleep  float64 // of sleep over wakefulness
}

// weigh takes the evidence dated t, and decides.
func (f *fusion) weigh(t float64, e evidence) {
	ratio := func(x float64) float64 { return math.Exp(max(-10, min(x, 10))) }
	alpha := ratio(e.alpha)
	f.p[open] *= ratio(-e.closed)
	f.p[alphaSeen] *= alpha
	f.p[alphaUnseen] *= alpha * ratio(e.unseen)
	f.p[fadedUnseen] *= ratio(e.sleep)
	total := floats.Sum(f.p[:])
	for i, p := range f.p {
		// The floor keeps the arithmetic away from slow, subnormal numbers.
		f.p[i] = max(p/total, 1e-30)
	}

	// The likeliest time of a change is where the running sum of evidence for it last
	// left zero. Confidence ebbs a little at every step, which dates no change.
	const ebb = 0.3
	if f.against == 0 {
		f.onset = t
	}
	moved := logOdds(f.probability()) - logOdds(f.before)
	if f.closed {
		moved = -moved
	}
	f.before, f.against = f.probability(), max(0, f.against+moved-ebb)

	switch lean := f.probability() - 0.5; {
	case !f.started:
		f.started, f.closed, f.against = true, lean > 0, 0
	case f.closed && lean < -margin, !f.closed && lean > margin:
		f.closed, f.against = !f.closed, 0
	}
}

func logOdds(p float64) float64 { return math.Log((p + 1e-9) / (1 - p + 1e-9)) }

// probability returns that of closed eyes.
func (f *fusion) probability() float64 { return max(0, 1-f.p[open]) }

// faded reports whether the eyes are probably closed, and without alpha.
func (f *fusion) faded() bool { return f.p[fadedSeen]+f.p[fadedUnseen] > 0.5 }

// confidence returns the probability that the decision is right.
func (f *fusion) confidence() float64 {
	if f.closed {
		return f.probability()
	}
	return 1 - f.probability()
}
