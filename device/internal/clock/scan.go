package clock

import "math"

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
	s, first, tolerance := &t.scan, &t.rows[0], t.envelope.tolerance()
	if s.next == 0 {
		*s = scan{most: math.Inf(1), least: math.Inf(1), mark: math.Inf(1)}
	}
	settle, from, onTime := t.settle, 0, t.suspect(first)
	if first.skip > 0 {
		// BrainFlow spreads a gap over the stamps of the packet that ends it.
		from, onTime = int(min(t.counter.Repeat-1, MaxHeld)), math.Inf(-1)
		settle = min(settle, 4*settleLive)
	}
	if t.position < t.lossyUntil {
		settle = settleLive // which also bounds the work where every few rows are lost
	}
	for ; s.most > onTime && float64(s.next-max(s.marked, from)) <= max(confirm, (settle+1.5*min(t.burst, 1))/t.period); s.next++ {
		if !t.reach(s.next, more) {
			return !more
		}
		r := &t.rows[s.next]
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
func (t *Tracker) weigh(v Verdict, r *reading) Verdict {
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
		case skip*t.period <= s.most+tolerance && !t.rejoins(r):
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
	allowed := s.most + tolerance
	if t.envelope.lone && !r.restart {
		allowed += t.burst // The only anchor may be late by the rows that its burst lost.
	}
	unexplained, cycle := s.least-skip*t.period, t.cycle()
	cycles := math.Round(unexplained / t.period / max(1, cycle))
	switch {
	case math.IsNaN(r.skip):
		v.Lost = byClock
	case skip*t.period > allowed, t.rejoins(r) && s.most < skip*t.period/2:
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

// rejoins reports whether the counter returns to the sequence that it left by its last
// skip that was not believed.
func (t *Tracker) rejoins(r *reading) bool { return t.doubted > 0 && t.doubted+r.skip == t.cycle() }

// isUnfinished reports whether the rows ran out before a late one could be judged: within
// a burst, or with nothing to bear out a long gap.
func (t *Tracker) isUnfinished(late, skip float64) bool {
	s, last, tolerance := t.scan, len(t.rows)-1, t.envelope.tolerance()
	falling := s.lowest >= last-confirm && float64(last)*t.period <= 1.5*t.burst+tolerance
	return falling && s.most < skip*t.period+t.burst+tolerance || last == 0 && skip == 0 && late > settleFile
}
