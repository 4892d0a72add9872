package text

import "math"

// A counterTrack follows a column that counts rows, perhaps in a cycle.
type counterTrack struct {
	step   float64   // zero if there is no counter to trust
	cycles []float64 // the lengths that the cycle can have, if known
	cycle  float64   // its length as seen; zero until then
	last   float64   // NaN before the first row
	top    float64
}

// length returns the length of the cycle, or zero if that is unknown.
func (c *counterTrack) length() float64 {
	for _, n := range c.cycles {
		if c.top < n {
			return n
		}
	}
	return c.cycle
}

// missing returns the number of rows between two counts, or NaN if the second
// cannot follow the first.
func (c *counterTrack) missing(from, to float64) float64 {
	d := to - from
	if d < 0 {
		cycle := c.length()
		if cycle == 0 && from == c.top && (to == 0 || to == 1) {
			return 0 // the first turn
		}
		d += cycle
	}
	if n := d/c.step - 1; n >= 0 && n == math.Trunc(n) {
		return n
	}
	return math.NaN()
}

func (c *counterTrack) advance(count float64) {
	if count < c.last && c.last == c.top && c.cycle == 0 && (count == 0 || count == 1) {
		c.cycle = c.top + c.step - count
	}
	c.last, c.top = count, max(c.top, count)
}

// A clockTrack follows a time column.
type clockTrack struct {
	unit float64 // of the stamps, in seconds; zero if there are none to trust
	even bool
	last float64 // NaN before the first row

	// A clock that has stepped back may step forward again, which is no gap.
	owed    float64 // in seconds
	owedFor float64 // seconds for which that is remembered

	stalls int64 // stamps that did not increase
}

// step returns the seconds from one stamp to another.
func (c *clockTrack) step(from, to float64) float64 {
	d := (to - from) * c.unit
	if c.unit == 1 && d < -day/2 && from < day {
		d += day // midnight, on a clock without a date
	}
	return d
}

// gapBefore returns the number of rows that were lost before the row in hand, and
// reports any jump. Where there seems to be a gap it looks at the next row, since
// one damaged count or stamp looks the same until then.
func (d *Reader) gapBefore() float64 {
	byCount, counted := d.countGap()
	byClock := d.clockGap(counted)
	gap := byClock
	if counted {
		gap = byCount
		// A counter cannot show whole turns.
		if turn := math.Floor(d.counter.length() / d.counter.step); turn > 0 && byClock-byCount > d.rate {
			gap += turn * math.Round((byClock-byCount)/turn)
		}
	}
	if gap == 0 {
		return 0
	}
	if gap/d.rate > MaxGap || (float64(2*d.filled-d.rows)+gap)*float64(len(d.plan.inputs)) > MaxFill {
		if d.problems.Room() {
			d.problems.Addf("line %d: a gap of %.6g s is past the limit for filling, so the rows are joined", d.row.line, gap/d.rate)
		}
		return 0
	}
	if d.problems.Room() {
		d.problems.Addf("line %d: a gap of %.6g s at %.6g s; rows lost: %.0f", d.row.line, gap/d.rate, float64(d.rows)/d.rate, gap)
	}
	return gap
}

// countGap returns the rows that the counter shows to be lost, if it can tell.
func (d *Reader) countGap() (rows float64, ok bool) {
	c, count := &d.counter, d.row.count
	if c.step == 0 {
		return 0, false
	}
	if math.IsNaN(count) || d.row.kind == unreadable {
		c.last += c.step
		return 0, true
	}
	if math.IsNaN(c.last) {
		c.advance(count)
		return 0, true
	}
	rows = c.missing(c.last, count)
	if rows != 0 {
		next := d.peek()
		if next != nil && c.missing(c.last, next.count) == 1 && count != c.last || next == nil && rows > d.rate {
			if d.problems.Room() {
				d.problems.Addf("line %d: the counter reads %g, out of sequence", d.row.line, count)
			}
			c.last += c.step
			return 0, true
		}
	}
	if math.IsNaN(rows) && d.problems.Room() {
		d.problems.Addf("line %d: the counter goes from %g to %g; the rows are joined", d.row.line, c.last, count)
	}
	c.advance(count)
	if math.IsNaN(rows) {
		return 0, false
	}
	return rows, true
}

// clockGap returns the rows that the time column shows to be lost.
func (d *Reader) clockGap(counted bool) float64 {
	c, stamp, period := &d.clock, d.row.stamp, 1/d.rate
	if c.unit == 0 {
		return 0
	}
	last := c.last
	if c.last = stamp; math.IsNaN(stamp) || d.row.kind == unreadable {
		c.last = last + period/c.unit
		return 0
	}
	if c.owedFor -= period; c.owedFor < 0 {
		c.owed = 0
	}
	late := c.step(last, stamp) - period
	tolerance := max(1, 2*period)
	if c.even && !counted {
		tolerance = 0.6 * period
	}
	if late <= -period {
		c.stalls++
		c.even = c.even && c.stalls <= 2+d.rows/100
	}
	switch {
	case late < -tolerance:
		c.owed, c.owedFor = c.owed-late, 2
		if late < -period*1.001 && d.problems.Room() {
			d.problems.Addf("line %d: the time steps back by %.4g s; rows are timed by counting them", d.row.line, -late-period)
		}
		return 0
	case !(late > tolerance):
		return 0
	}
	repaid := min(late, c.owed)
	if c.owed, late = c.owed-repaid, late-repaid; late <= tolerance {
		return 0
	}
	next := d.peek()
	if next != nil && c.step(stamp, next.stamp) < period-max(tolerance, late/2) || next == nil && late > 1 {
		if d.problems.Room() {
			d.problems.Addf("line %d: the time is %.4g s ahead of the rows around it", d.row.line, late)
		}
		c.last = last + period/c.unit
		return 0
	}
	return math.Round(late * d.rate)
}
