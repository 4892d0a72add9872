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

	position float64 // of the last row
	last     point   // the last row with a stamp; NaN before the first
	pending  bool    // it may be an anchor, and has not been noted

	// A clock that has stepped back may step forward again, which is no gap.
	owed, owedUntil float64

	anchor           point // the last one since the clock was set; NaN if none
	samples, elapsed float64
}

// NewTracker returns a tracker for a stream whose time is counted at the given rate. The
// fit may be that of its first rows, or hold only a Counter, or be zero. A live stream
// is held back for a quarter of a second after a gap, and a stored one for ten.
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
		t.position, v.Late = t.position+1+v.Lost, t.delayed > 0
		if stamp := t.rows[0].Stamp; !math.IsNaN(stamp) && v.Fault != BadStamp {
			now := point{stamp, t.position}
			if rise := t.offset(now) - t.offset(t.last); rise > -t.period/4 && v.Fault == None {
				t.burst = max(0.98*t.burst, min(rise, maxPause))
			}
			t.last = now
			t.pending = t.delayed == 0 || t.offset(t.last)-t.envelope.level < maxJitter
		}
		t.rows, t.counted, t.delayed, t.scan = t.rows[1:], t.counted-1, max(0, t.delayed-1), scan{}
	}
	return v, ok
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
	r, e := t.rows[0], &t.envelope
	v := Verdict{Fault: r.fault, From: r.from, To: r.Count}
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
		if r.restart {
			v.Fault = Restart
		} else if r.skip > 0 {
			v.Lost = r.skip
		}
		return v, true
	case r.skip > 0:
	case t.delayed > 0 || !(late > t.suspect(r) && rise > tolerance/3):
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
func (t *Tracker) suspect(r reading) float64 {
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

// A scan is a search for the envelope of the rows from the first onwards. It resumes as
// rows are added.
type scan struct {
	next    int     // row
	skipped float64 // by the counter after the first row

	// The first row is late by at most most, if nothing more is lost, and by at least
	// least, if the counter is right about the rows after it.
	most, least float64

	mark    float64 // the lateness when it last fell by a margin
	marked  int     // the row at which it did
	lowest  int     // the row that gave most
	stalled bool    // the mark has been raised, which it is only once
}

// lookAhead scans until the stamps are on time again or have stopped catching up.
func (t *Tracker) lookAhead(more bool) bool {
	s, first, tolerance := &t.scan, t.rows[0], t.envelope.tolerance()
	if s.next == 0 {
		s.most, s.least, s.mark = math.Inf(1), math.Inf(1), math.Inf(1)
	}
	settle, from, onTime := t.settle, 0, t.suspect(first)
	if first.skip > 0 {
		// BrainFlow spreads a gap over the stamps of the packet that ends it.
		from, onTime = int(min(t.counter.Repeat-1, MaxHeld)), math.Inf(-1)
		settle = min(settle, 4*settleLive)
	}
	for ; s.most > onTime && float64(s.next-max(s.marked, from)) <= max(confirm, (settle+1.5*t.burst)/t.period); s.next++ {
		if !t.reach(s.next, more) {
			return !more
		}
		r := t.rows[s.next]
		if s.next > 0 && r.skip > 0 {
			s.skipped += r.skip
		}
		late := t.offset(point{r.Stamp, t.position + 1 + float64(s.next)}) - t.envelope.level
		if s.next < from || !(late > -max(tolerance, maxJitter)) {
			continue // It has no stamp, or one from a clock that was set back.
		}
		if late < s.most {
			s.most, s.lowest = late, s.next
		}
		if rest := late - s.skipped*t.period; rest < s.least {
			s.least = rest
		}
		// A stall within a burst holds up the rows that would show the first to be on time.
		stall := !s.stalled && t.burst > tolerance && late > s.most+tolerance && s.next <= s.lowest+2
		if stall || late < s.mark-tolerance/2 {
			s.mark, s.marked, s.stalled = late, s.next, s.stalled || stall
		}
	}
	return true
}

// weigh completes the verdict on a row from the scan of those after it.
func (t *Tracker) weigh(v Verdict, r reading) Verdict {
	// Long bursts have few anchors, which place the envelope less well.
	s, tolerance := t.scan, max(t.envelope.tolerance(), t.burst/10)
	late := t.offset(point{r.Stamp, t.position + 1}) - t.envelope.level
	skip := 0.0
	if r.skip > 0 {
		skip = r.skip
	}
	switch {
	case math.IsInf(s.most, 1):
		v.Lost = skip
		return v
	case skip == 0 && s.most <= t.suspect(r):
		if t.delayed = s.lowest; s.lowest == 1 && t.rows[1].Stamp < r.Stamp-maxJitter {
			v.Fault, v.Jump = BadStamp, late
		}
		return v
	case t.isUnfinished(late, skip):
		switch t.delayed = s.lowest; {
		case skip == 0 && late > settleFile:
			v.Fault, v.Jump = BadStamp, late
		case r.restart:
			v.Fault = Restart
		case skip*t.period <= s.most+tolerance:
			v.Lost = skip
		default:
			v.Fault = Overruled
		}
		return v
	case t.position < t.owedUntil && s.most > t.owed-tolerance-2*t.burst:
		s.most, s.least, t.owedUntil = s.most-t.owed, s.least-t.owed, 0
		if tolerance += 2 * t.burst; skip == 0 && s.most <= tolerance {
			t.setClock()
			return v
		}
		defer t.setClock()
	}

	byClock := 0.0
	if s.most > tolerance {
		byClock = math.Round(s.most / t.period)
	}
	// The two clocks of a long gap drift apart.
	tolerance += 1e-3 * s.most
	unexplained, cycle := s.least-skip*t.period, t.cycle()
	cycles := math.Round(unexplained / t.period / max(1, cycle))
	switch {
	case math.IsNaN(r.skip):
		v.Lost = byClock
	case skip*t.period > s.most+tolerance:
		v.Lost, v.Fault = byClock, Overruled
	case unexplained <= tolerance:
		v.Lost = skip
	case cycle > 0 && cycles > 0 && math.Abs(unexplained-cycles*cycle*t.period) <= tolerance:
		v.Lost = skip + cycles*cycle
	case skip > 0 && (r.restart || unexplained > maxJitter):
		v.Lost, v.Fault = byClock, Overruled
	case skip > 0:
		v.Lost = skip
	default:
		v.Fault, v.Jump = SetAhead, s.most
		t.setClock()
	}
	if v.Fault == Overruled && r.Count == 0 {
		v.Fault = Restart
	}
	return v
}

// isUnfinished reports whether the rows ran out before a late one could be judged: within
// a burst, or with nothing to bear out a long gap.
func (t *Tracker) isUnfinished(late, skip float64) bool {
	s, last, tolerance := t.scan, len(t.rows)-1, t.envelope.tolerance()
	falling := s.lowest >= last-confirm && float64(last-s.marked)*t.period <= tolerance
	return falling && s.most < skip*t.period+t.burst+tolerance || last == 0 && skip == 0 && late > settleFile
}
