package evidence

import "math"

// lidFeatures are what the lids' network made of one frame's edges.
type lidFeatures struct {
	steps [2][3]float64 // closings, and openings: the probability, and that times two measures of size
	other float64       // the size of those that are no movement
	blink float64       // the probability of one
}

// add takes an edge. Closing is the probability that it is in that direction.
func (f *lidFeatures) add(closing, none, step, size, overBlinks float64) {
	for i, p := range [...]float64{2 * step * closing, 2 * step * (1 - closing)} {
		if d, large := &f.steps[i], p*max(0, min(size-2, 5))/2; large > d[1] {
			*d = [...]float64{p, large, p * clamp(overBlinks, 2)}
		}
	}
	f.other += none * max(0, min(size-3, 3)) / 2
}

// lidsSize is the number of the fusion's features of the lids. Their constants only bring each to about unit size.
const lidsSize = 17 + len(blinkSeconds)

// describe appends the features of the lids to x.
func (l *lids) describe(x []float64, f *Frame) []float64 {
	x = append(append(x, l.features.steps[0][:]...), l.features.steps[1][:]...)
	closed := l.filter.closed()
	x = append(x, clamp(logOdds(closed), 6)/2, 2*closed-1, math.Abs(2*logistic(l.filter.polarity())-1), l.features.other, 2*l.features.blink)
	for _, trace := range l.blinks {
		x = append(x, math.Log1p(trace)/2)
	}
	if !f.Watched {
		return append(x, 0, 0, 0, 0, 0, 0)
	}
	// One who blinked often, and has stopped, has probably closed their eyes, if a blink would show.
	missing := l.blinks[3] / blinkSeconds[3] * min(l.sinceBlink, 60)
	return append(x, 0.5, math.Log1p(min(l.sinceBlink, 120))/2, math.Log1p(missing)/2,
		math.Log(f.Slope/5), math.Log(f.Sway/15), l.familiar()*(clamp(l.blinkSize-math.Log(f.Slope), 5)-3))
}
