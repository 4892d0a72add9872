package clock

import "math"

// MaxHeld is the most rows that a [Tracker] asks for before it gives a verdict.
const MaxHeld = 1 << 14

// How long stamps must stay late, in seconds of signal, before that is a loss and not a
// delay. Stamps that are catching up are given longer.
const (
	settleLive = 0.25
	settleFile = 10
)

// A Tracker follows a stream. Rows go in by [Tracker.Add], and their verdicts come out
// in the same order by [Tracker.Next]: at once for a row that is on time, and otherwise
// when later rows have shown what happened. The caller keeps the rows meanwhile.
// Verdicts do not depend on how the calls interleave, and nothing is allocated once the
// longest wait has been met.
type Tracker struct {
	rate, period float64
	settle       float64
	counter      counting
	envelope     envelope

	store   []reading
	rows    []reading // the part of store that has no verdict
	counted int       // those that the counter has read
	scan    scan
	delayed int     // rows known to be late and not lost
	burst   float64 // the longest recent pause before a burst, in seconds

	lossyUntil float64 // the position a second after the last loss
	doubted    float64 // the counter's last skip, if it was not believed
	position   float64 // of the last row
	last       point   // the last row with a stamp; NaN before the first
	pending    bool    // it may be an anchor, and has not been noted

	// A clock that has stepped back may step forward again, which is no gap.
	owed, owedUntil float64

	anchor           point // the last one since the clock was set; NaN if none
	samples, elapsed float64
}

// NewTracker returns a tracker for a stream whose time is counted at the given rate. The
// fit may be that of its first rows, or hold only a Counter, or be zero. A live stream
// is held back after a gap for a quarter of a second, plus a burst and a half, and a stored
// one for ten seconds.
func NewTracker(rate float64, f Fit, live bool) *Tracker {
	none := point{math.NaN(), math.NaN()}
	t := &Tracker{rate: rate, period: 1 / rate, settle: settleFile, counter: newCounting(f.Counter), last: none, anchor: none, burst: f.burst}
	if f.Period > 0 && math.Abs(f.Period*rate-1) > f.Doubt+1e-6 {
		t.period = f.Period
	}
	if live {
		t.settle = settleLive
	}
	t.envelope = envelope{period: t.period, jitter: f.jitter, anchors: min(f.anchors, warmUp)}
	return t
}

// Add takes the next row.
func (t *Tracker) Add(tick Tick) {
	if len(t.rows) == cap(t.rows) {
		if 2*len(t.rows) >= len(t.store) {
			t.store = make([]reading, 2*len(t.store)+64)
		}
		t.rows = t.store[:copy(t.store, t.rows)]
	}
	t.rows = append(t.rows, reading{Tick: tick})
}

// Next returns the verdict on the oldest row that has none. It returns false if there is
// no such row, or if it needs later ones. With more false, as at the end of the stream or
// of the caller's patience, it makes do with those that it has.
func (t *Tracker) Next(more bool) (Verdict, bool) {
	more = more && len(t.rows) < MaxHeld
	if !t.reach(0, more) {
		return Verdict{}, false
	}
	v, ok := t.judge(more)
	if ok {
		v.Late = t.delayed > 0
		t.accept(&t.rows[0], &v)
		t.rows, t.counted, t.delayed, t.scan.next = t.rows[1:], t.counted-1, max(0, t.delayed-1), 0
	}
	return v, ok
}

// accept moves on by a row with its verdict.
func (t *Tracker) accept(r *reading, v *Verdict) {
	if t.position += 1 + v.Lost; v.Lost > 0 {
		t.lossyUntil = t.position + 1/t.period
	}
	if r.skip > 0 {
		t.doubted = r.skip - min(r.skip, v.Lost)
	}
	if math.IsNaN(r.Stamp) || v.Fault == BadStamp {
		return
	}
	now := point{r.Stamp, t.position}
	if rise := t.offset(now) - t.offset(t.last); rise > -t.period/4 && v.Fault == None {
		if t.burst = max(0.98*t.burst, min(rise, maxPause)); t.burst < 1e-9 {
			t.burst = 0 // Subnormal numbers are slow.
		}
	}
	t.last, t.pending = now, !v.Late || t.offset(now)-t.envelope.level < maxJitter
}

// Drift returns the rate that the stamps have given so far, leaving out the jumps of the
// clock, and whether that conflicts with the one by which time is counted.
func (t *Tracker) Drift() (rate float64, conflict bool) {
	nominal := t.samples / t.rate
	return t.samples / t.elapsed, math.Abs(t.elapsed-nominal) > max(agreement*nominal, maxJitter)
}

// reach has the counter read as far as row i, and reports whether it could.
func (t *Tracker) reach(i int, more bool) bool {
	for t.counted <= i && t.counted < len(t.rows) && t.counter.read(t.rows[t.counted:], more) {
		t.counted++
	}
	return t.counted > i
}

func (t *Tracker) offset(p point) float64 { return p.stamp - p.position*t.period }

// judge weighs the counter's reading of the first row against the stamps.
func (t *Tracker) judge(more bool) (Verdict, bool) {
	r, e := &t.rows[0], &t.envelope
	v := Verdict{Fault: r.fault, From: r.from, To: r.Count}
	if math.IsNaN(r.Stamp) && !(r.skip > 0) {
		return v, true
	}
	offset := t.offset(point{r.Stamp, t.position + 1})
	rise := offset - t.offset(t.last)
	// A coarse clock may tick within a burst, which does not end it.
	if t.pending && rise > -t.period/4 && rise+t.period > t.burst/8 {
		t.noteAnchor()
	}
	late, tolerance := offset-e.level, e.tolerance()
	switch step := r.Stamp - t.last.stamp; {
	case step < -max(tolerance, minReset) && (!e.known || late < -tolerance):
		if !t.reach(1, more) && more {
			return v, false
		}
		return t.stepBack(v, step), true
	case math.IsNaN(rise), !e.known:
		switch {
		case r.restart:
			v.Fault = Restart
		case r.skip*t.period > rise+t.period+t.burst+tolerance: // more than one burst can hide
			v.Fault = Overruled
		case r.skip > 0 && !t.rejoins(r):
			v.Lost = r.skip
		}
		return v, true
	case r.skip > 0:
	case t.delayed > 0 || !(rise > tolerance/3 && late > t.suspect(r)):
		return v, true
	}
	if !t.lookAhead(more) {
		return v, false
	}
	return t.weigh(v, r), true
}

// stepBack completes the verdict on a row whose stamp is well before the last one.
func (t *Tracker) stepBack(v Verdict, step float64) Verdict {
	if r := t.rows[0]; r.skip > 0 && !r.restart {
		v.Lost = r.skip
	}
	if v.Fault, v.Jump = BadStamp, step; len(t.rows) == 1 || !(t.rows[1].Stamp > t.last.stamp+step/2) {
		v.Fault, t.owed, t.owedUntil = SetBack, -step, t.position+memory/t.period
		t.setClock()
	}
	return v
}

// suspect returns the lateness that calls for an explanation. Where the counter runs on,
// the least that can be missing is a cycle.
func (t *Tracker) suspect(r *reading) float64 {
	least := min(t.burst/2, maxJitter) // Bursts are lost whole.
	if r.skip == 0 {
		if least = t.cycle() * t.period / 2; least == 0 || least > maxJitter {
			least = maxJitter
		}
	}
	return max(least, t.envelope.tolerance())
}

// cycle returns the samples in a cycle of the counter, or zero.
func (t *Tracker) cycle() float64 {
	return math.Floor(t.counter.length()/max(1, t.counter.Step)) * t.counter.Repeat
}

func (t *Tracker) noteAnchor() {
	t.envelope.note(t.offset(t.last), t.last.position*t.period)
	if !math.IsNaN(t.anchor.stamp) {
		t.samples, t.elapsed = t.samples+t.last.position-t.anchor.position, t.elapsed+t.last.stamp-t.anchor.stamp
	}
	t.anchor, t.pending = t.last, false
}

// setClock forgets where the clock stood.
func (t *Tracker) setClock() { t.envelope.known, t.anchor.stamp, t.delayed = false, math.NaN(), 0 }
