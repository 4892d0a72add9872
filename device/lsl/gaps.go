package lsl

import "math"

// Times in seconds.
const (
	maxStamp = 1e12 // no clock shows more
	maxGap   = 600  // a longer step is a jump of the clock

	// Among uneven stamps, a step is a gap if it is three times the jitter so far, within
	// these bounds. Until the jitter has been watched for learningTime, the upper one holds.
	minUnevenGap, maxUnevenGap = 0.25, 1.0
	learningTime               = 2
)

// evenTolerance is the share of a sampling period by which even stamps may stray.
const evenTolerance = 0.01

// A gapFinder tells loss from jitter in the time stamps, which are all that shows it.
//
// Some outlets compute stamps from a counter. Those are even, and a single lost sample
// shows. Others stamp samples as they arrive, so that a delay looks like a gap until
// the backlog follows.
type gapFinder struct {
	rate   float64
	uneven bool
	lag    float64 // of the stamps behind the count, forgotten over learningTime
	jitter float64 // the largest lag of either sign

	steps, elapsed float64 // without gaps and jumps
}

// missing returns the number of samples lost within a step between two stamps, or
// that the clock has jumped.
func (g *gapFinder) missing(step float64) (n int, jumped bool) {
	excess := step - 1/g.rate
	periods := math.Round(excess * g.rate)
	// The true rate may be 0.1% off the nominal one, which adds up over a gap.
	even := math.Abs(excess*g.rate-periods) < evenTolerance+0.001*periods
	limit := maxUnevenGap
	if g.elapsed > learningTime {
		limit = min(max(3*g.jitter, minUnevenGap), maxUnevenGap)
	}
	switch {
	case excess > maxGap || step < -maxUnevenGap:
		return 0, true
	case periods > 0 && (excess > limit || even && !g.uneven && g.steps > 0):
		return int(periods), false
	}
	g.uneven = g.uneven || !even || periods != 0
	g.lag = g.lag*max(0, 1-1/(learningTime*g.rate)) + excess
	g.jitter = max(g.jitter, math.Abs(g.lag))
	g.steps++
	g.elapsed += step
	return 0, false
}

// wrongRate returns the rate that the stamps give, and whether it is more than 2% off
// the nominal one, by a margin that jitter does not explain.
func (g *gapFinder) wrongRate() (float64, bool) {
	nominal := g.steps / g.rate
	return g.steps / g.elapsed, g.elapsed > 0 && math.Abs(g.elapsed-nominal) > 0.02*nominal+maxUnevenGap
}
