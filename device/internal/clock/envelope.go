package clock

import "math"

// All in seconds.
const (
	// maxJitter is the lasting step that is a fault however uneven the stamps are.
	maxJitter = 0.5

	// minLatency is the lasting step that uneven stamps may owe to a change of latency.
	minLatency = 0.025

	// minReset is the least step back that is not put down to jitter.
	minReset = 0.1

	// memory is how long jitter, and a step back, are remembered at the least.
	memory = 10
)

// warmUp is the number of anchors before which their jitter is unknown.
const warmUp = 8

// An envelope follows the least offset of the stamps from their positions, and how far
// anchors stray from it. It is the median of the minima of the last three seconds, so
// that it follows a drift but not one stray stamp.
type envelope struct {
	period float64

	known   bool
	lone    bool // it rests on one anchor
	level   float64
	minima  [3]float64
	least   float64 // in the present second
	since   float64 // when that began
	settled bool    // a second has passed

	jitter, older float64 // in the present span of memory, and in the one before
	jitterSince   float64
	anchors       int
}

// note takes the offset of an anchor at the given time of the stream.
func (e *envelope) note(offset, now float64) {
	if e.lone = !e.known; e.lone {
		e.known, e.settled, e.level, e.least, e.since = true, false, offset, offset, now
	}
	if now-e.jitterSince > memory {
		e.jitter, e.older, e.jitterSince = 0, e.jitter, now
	}
	e.jitter, e.anchors = max(e.jitter, math.Abs(offset-e.level)), min(e.anchors+1, warmUp)
	if e.least = min(e.least, offset); !e.settled {
		e.level, e.minima = e.least, [3]float64{e.least, e.least, e.least}
	}
	if now-e.since >= 1 {
		a, b, c := e.minima[1], e.minima[2], e.least
		e.level, e.minima = max(min(a, b), min(max(a, b), c)), [3]float64{a, b, c}
		e.least, e.since, e.settled = math.Inf(1), now, true
	}
}

// even reports whether the stamps can show the loss of a single sample.
func (e *envelope) even() bool { return e.anchors == warmUp && max(e.jitter, e.older) < 0.55*e.period }

// tolerance returns the largest lasting step that is no evidence of a fault.
func (e *envelope) tolerance() float64 {
	jitter := max(e.jitter, e.older)
	switch {
	case e.even():
		return max(0.6*e.period, 1.2*jitter)
	case e.anchors < warmUp:
		jitter = maxJitter
	}
	return max(1.5*e.period, min(max(1.5*jitter, minLatency), maxJitter))
}
