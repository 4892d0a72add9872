package evidence

import "math"

// Polarity is the log odds that closing lids have the sign that their site suggests. It
// starts from usualPolarity, and is bounded so that a few blinks can always reverse it.
const usualPolarity, maxPolarity = 1.2, 6

// A lidFilter is the forward pass of a hidden Markov model of the eyes and of the polarity. It
// keeps the eyes' state for both polarities, so that learning that late corrects the past.
type lidFilter struct {
	odds float64 // the polarity

	// The probability of closed eyes, with the usual polarity and with the other.
	joint [2]float64 // by the edges and the spectrum, whose agreement tells the polarity
	alone [2]float64 // by the edges alone
}

func newLidFilter(polarity float64) lidFilter {
	const closed = 0.15 // at the start
	return lidFilter{polarity, [2]float64{closed, closed}, [2]float64{closed, closed}}
}

func (f *lidFilter) polarity() float64 { return f.odds }

// closed returns the probability of closed eyes by the edges alone.
func (f *lidFilter) closed() float64 {
	usual := logistic(f.odds)
	return usual*f.alone[0] + (1-usual)*f.alone[1]
}

// A transition has the weights of staying open, closing, opening and staying closed.
type transition struct{ open, closing, opening, closed float64 }

// apply advances the probability p of closed eyes, and returns the total weight.
func (t transition) apply(p *float64) float64 {
	closed := (1-*p)*t.closing + *p*t.closed
	total := closed + (1-*p)*t.open + *p*t.opening
	*p = closed / total
	return total
}

// update applies a transition for each polarity.
func (f *lidFilter) update(usual, inverted transition) {
	f.odds = clamp(f.odds+math.Log(usual.apply(&f.joint[0])/inverted.apply(&f.joint[1])), maxPolarity)
}

// step lets one pass, in which the eyes may have changed unseen. Closure is the spectrum's log odds.
func (f *lidFilter) step(closure float64, watched bool) {
	const temper = 0.15 // for the overlap of successive spectra
	unseen := 1.0 / (60 * Steps)
	if !watched {
		unseen = 1.0 / (5 * Steps)
	}
	ratio := math.Exp(temper * clamp(closure, 4))
	t := transition{1 - unseen, unseen * ratio, unseen, (1 - unseen) * ratio}
	f.update(t, t)
	for i := range f.alone {
		transition{1 - unseen, unseen / 4, unseen, 1 - unseen}.apply(&f.alone[i])
	}
}

// edge takes one that rises or falls by so many µV, and the probabilities of its classes.
func (f *lidFilter) edge(direction int, height, none, blink, step float64) {
	// The network errs, and most of all on small edges.
	none += 0.01 + 0.3*math.Exp(-height/40)
	const astray = 0.03 // the weight of a movement that does not suit the state
	t := [2]transition{
		{open: none + 2*blink + astray*step, closing: 2 * step, closed: none + astray*(blink+step)},
		{open: none + astray*(blink+step), opening: 2 * step, closed: none + astray*(blink+step)},
	}
	f.update(t[direction], t[1-direction])
	t[direction].apply(&f.alone[0])
	t[1-direction].apply(&f.alone[1])
}
