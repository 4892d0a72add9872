// Package timed holds the rows of a live stream until a [clock.Tracker] has told how
// many samples were lost before each.
package timed

import (
	"math"

	"github.com/vigil/vigil/device/internal/clock"
)

// Times in seconds.
const (
	maxGap   = 600 // that is filled; a link gives up long before
	maxBurst = 4   // of signal that may arrive at once
)

// A Sink takes the rows of a queue in order.
type Sink struct {
	Emit    func(row []float64, stamp float64)
	Lose    func(n int)
	Reportf func(format string, args ...any)
}

// A Queue lies between a decoder's input and its output.
type Queue struct {
	sink    Sink
	rate    float64
	width   int
	tracker *clock.Tracker

	held    []float64 // rows, each followed by its stamp
	next    int       // the first in held that has not been emitted
	judged  bool      // whether it has had its verdict
	missing int       // lost samples yet to come before it

	origin, steps float64 // the first stamp since the clock was set, and the rows after it
	driftTold     bool
}

// NewQueue returns a queue of rows of the given width. The counter may be zero.
func NewQueue(rate float64, width int, c clock.Counter, s Sink) *Queue {
	return &Queue{sink: s, rate: rate, width: width, origin: math.NaN(), tracker: clock.NewTracker(rate, clock.Fit{Counter: c}, true)}
}

// Add takes the next row.
func (q *Queue) Add(row []float64, t clock.Tick) {
	if 2*q.next > len(q.held) {
		q.held, q.next = q.held[:copy(q.held, q.held[q.next:])], 0
	}
	q.held = append(append(q.held, row...), t.Stamp)
	q.tracker.Add(t)
}

// Step passes on one sample, and reports whether it could. Once no more rows will be
// added, it does not wait for them.
func (q *Queue) Step(more bool) bool {
	if !q.judged {
		v, ok := q.tracker.Next(more)
		if !ok {
			return false
		}
		q.judge(v)
	}
	if q.missing > 0 {
		q.missing--
		q.sink.Lose(1)
		return true
	}
	end := q.next + q.width
	q.sink.Emit(q.held[q.next:end], q.held[end])
	q.next, q.judged = end+1, false
	return true
}

func (q *Queue) judge(v clock.Verdict) {
	q.judged = true
	if v.Fault != clock.None {
		q.sink.Reportf("%v", v)
	}
	switch {
	case v.Lost > math.Ceil(maxGap*q.rate):
		q.sink.Reportf("the time jumps by %.4g s, and any time lost there is left out", v.Lost/q.rate)
	case v.Lost > 0:
		q.missing = int(v.Lost)
		q.sink.Reportf("samples missing: %d", q.missing)
	}
	if rate, conflict := q.stampedRate(v); conflict && !q.driftTold {
		q.driftTold = true
		q.sink.Reportf("the time stamps give a rate of %.4g Hz, not the %g Hz by which time is counted", rate, q.rate)
	}
}

// stampedRate returns the rate that the stamps give up to the row with the given verdict,
// and whether that conflicts with the nominal one.
func (q *Queue) stampedRate(v clock.Verdict) (float64, bool) {
	stamp := q.held[q.next+q.width]
	if q.steps++; v.Jump != 0 || math.IsNaN(q.origin) {
		q.origin, q.steps = stamp, 0
	}
	// To the tracker, a stream at over twice its rate is one endless burst.
	if elapsed := stamp - q.origin; q.steps/q.rate > 1.1*elapsed+maxBurst && elapsed > 0 {
		return q.steps / elapsed, true
	}
	return q.tracker.Drift()
}
