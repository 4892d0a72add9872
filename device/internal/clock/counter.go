package clock

import (
	"math"
	"math/bits"
)

// A Counter describes how counts advance. The zero value is no counter.
type Counter struct {
	Step   float64 // from one packet to the next
	Repeat float64 // rows in a packet, which share its count; zero means one

	// Cycles are the lengths, ascending, after which the count may return to zero.
	// If none fits, the length is learnt from the counts.
	Cycles []float64

	// RowNumber marks counts that may have been given to the rows as they were
	// saved. A skip in them is a loss, but an unbroken run proves nothing.
	RowNumber bool
}

// findCounter completes c with the step and the size of packet that most counts keep to.
// It returns the zero value if there are none.
func findCounter(ticks []Tick, c Counter) Counter {
	var steps, runs []float64
	run := 1.0
	for i := 1; i < len(ticks); i++ {
		if d := ticks[i].Count - ticks[i-1].Count; d == 0 {
			run++
		} else if !math.IsNaN(d) {
			steps, runs, run = append(steps, d), append(runs, run), 1
		}
	}
	if len(runs) > 1 {
		runs = runs[1:] // The first packet may have begun earlier.
	}
	c.Step, c.Repeat = median(steps), median(runs)
	if !(c.Step >= 1) || c.Step != math.Trunc(c.Step) || share(steps, c.Step) < 0.5 || share(runs, c.Repeat) < 0.7 {
		return Counter{}
	}
	return c
}

// A reading is a tick with what the counter alone makes of it.
type reading struct {
	Tick
	skip    float64 // samples missing before it; NaN if the counter cannot tell
	restart bool    // a counter that started again would look the same
	fault   Fault
	from    float64 // the count before
}

// confirm is the number of rows that are asked whether an odd count is damage.
const confirm = 3

// A counting follows a counter from row to row.
type counting struct {
	Counter
	count float64 // of the last row; NaN before the first
	run   float64 // rows that have had it
	first bool    // they may not be the whole packet
	top   float64 // the highest count

	cycle, cycleTop float64 // as learnt, and the count after which it was seen to end
}

func newCounting(c Counter) counting {
	c.Repeat = max(c.Repeat, 1)
	return counting{Counter: c, count: math.NaN()}
}

// length returns the length of the cycle, or zero if that is unknown.
func (c *counting) length() float64 {
	for _, n := range c.Cycles {
		if c.top < n {
			return n
		}
	}
	if c.top <= c.cycleTop {
		return c.cycle
	}
	return 0
}

// missing returns the number of samples between the last row and one with the given
// count, or NaN if that cannot follow.
func (c *counting) missing(count float64) float64 {
	d := count - c.count
	if d == 0 && c.Repeat > 1 && c.run <= c.Repeat {
		return 0 // A Ganglion has one row too many in each cycle.
	}
	if d < 0 {
		d += c.wrap(count)
	}
	packets := d/c.Step - 1
	if packets < 0 || packets != math.Trunc(packets) {
		return math.NaN()
	}
	if c.first {
		return packets * c.Repeat
	}
	return packets*c.Repeat + max(0, c.Repeat-c.run)
}

// wrap returns the length of the cycle that a step back to count would complete, or zero.
// Until one has been seen, a round number is assumed.
func (c *counting) wrap(count float64) float64 {
	if n := c.length(); n > 0 {
		return n
	}
	n := c.top + c.Step - count
	binary := math.Exp2(math.Ceil(math.Log2(c.top + 1)))
	switch {
	case c.endsCycle(count) && (bits.OnesCount64(uint64(min(n, 1<<62))) == 1 || math.Mod(n, 50) == 0):
		return n
	case count > 0 && c.top >= binary*7/8 && c.top > 100:
		return binary
	}
	return 0
}

func (c *counting) endsCycle(count float64) bool {
	return c.count == c.top && count < c.count && (count == 0 || count == 1)
}

func (c *counting) advance(count float64) {
	if c.length() == 0 && c.endsCycle(count) {
		if c.cycle, c.cycleTop = c.wrap(count), c.top; c.cycle == 0 {
			c.cycle = c.top + c.Step - count
		}
	}
	if count != c.count {
		c.first, c.run = math.IsNaN(c.count), 0
	}
	c.count, c.run, c.top = count, c.run+1, max(c.top, count)
}

// pass accounts for a row whose count is unknown, as the one that was due.
func (c *counting) pass() {
	if c.run++; c.run > c.Repeat {
		c.count, c.run, c.first = c.count+c.Step, 1, false
		if n := c.length(); n > 0 && c.count > max(c.top, n-1) {
			c.count -= n
		}
		if c.count > c.top {
			c.top = c.count
		}
	}
}

// read fills in rows[0]. It returns false if it needs more rows and more may come.
func (c *counting) read(rows []reading, more bool) bool {
	r := &rows[0]
	r.skip, r.from = math.NaN(), c.count
	switch {
	case c.Step == 0:
		return true
	case math.IsNaN(r.Count):
		c.pass()
		return true
	case math.IsNaN(c.count):
		c.advance(r.Count)
		return true
	}
	skip := c.missing(r.Count)
	if skip != 0 {
		if more && len(rows) <= confirm {
			return false
		}
		if c.isDamaged(r.Count, skip, rows[1:min(len(rows), 1+confirm)]) {
			r.skip, r.fault = 0, BadCount
			c.pass()
			return true
		}
	}
	back := c.count - r.Count
	r.restart = skip > 0 && back > 0 && (r.Count == 0 || back <= c.wrap(r.Count)/8)
	if r.skip = skip; math.IsNaN(skip) {
		r.fault = Restart
	} else if skip == 0 && c.RowNumber {
		r.skip = math.NaN()
	}
	c.advance(r.Count)
	return true
}

// isDamaged reports whether the rows after an odd count fall short of the skip that it
// claims. With no row to ask, only a small skip is believed.
func (c counting) isDamaged(count, skip float64, after []reading) bool {
	for _, r := range after {
		c.pass()
		if n := c.missing(r.Count); r.Count != count && (n == 0 || n+c.Repeat <= skip) {
			return true
		}
	}
	return len(after) == 0 && skip > 8*c.Repeat
}
