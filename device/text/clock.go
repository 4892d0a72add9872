package text

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/vigil/vigil/device/internal/clock"
)

// A live source is listened to for liveSeconds to measure its rate, and for up to three
// times as long if its stamps leave more doubt than liveDoubt. A file's even stamps are
// measured on evenRows, and its uneven ones on [clock.MaxHeld].
const (
	liveSeconds = 2
	liveDoubt   = 0.006
	evenRows    = 1024
)

var (
	timeUnits = []float64{1, 1e-3, 1e-6, 1e-9}

	// rowNumber matches the names of counters that a program may add as it saves a table.
	rowNumber = regexp.MustCompile(`(?i)^(|unnamed: 0|index|idx|row.*|[in#]|n[or]\.?)$`)
)

// epochUnit returns the unit, in seconds, in which x is a Unix time between 2001
// and 2065, or zero.
func epochUnit(x float64) float64 {
	for _, unit := range timeUnits {
		if x*unit >= 1e9 && x*unit < 3e9 {
			return unit
		}
	}
	return 0
}

// unitForRate returns the unit in which a step is within a factor of one sample, or zero.
func unitForRate(step, rate, factor float64) float64 {
	for _, unit := range timeUnits {
		if samples := step * unit * rate; samples < factor && samples > 1/factor {
			return unit
		}
	}
	return 0
}

// A timeColumn turns the numbers of a time column into seconds.
type timeColumn struct {
	unit       float64 // in seconds; NaN if it is unknown
	guessed    bool    // only the size of the steps suggests it
	last, days float64
}

func (c *timeColumn) seconds(stamp float64) float64 {
	if c.unit == 1 && stamp < MaxGap && c.last > day-MaxGap && c.last < day {
		c.days++ // midnight, on a clock without a date
	}
	if !math.IsNaN(stamp) {
		c.last = stamp
	}
	return stamp*c.unit + c.days*day
}

// findRate settles the rate and starts the tracker.
func (d *Reader) findRate(s Settings) error {
	stated := d.table.rate
	if stated > 0 && s.Rate > 0 && math.Abs(stated/s.Rate-1) > 1e-3 {
		d.problems.Addf("the rate of %g Hz that the file states is used, not the %g Hz given", stated, s.Rate)
	}
	stated = cmp.Or(stated, s.Rate, d.export.rate)
	fit, why := d.fitClock(stated)
	if d.time.guessed {
		d.problems.Addf("%s has no unit, and is taken to be in %s", d.clockName(), map[float64]string{1e-3: "milliseconds", 1e-6: "microseconds"}[d.time.unit])
	}
	var remark string
	if d.rate, remark = fit.Rate(stated, d.export.rates); remark != "" {
		d.problems.Addf("%s", remark)
	}
	if d.rate == 0 {
		if d.rate = mentionedRate(d.table.preamble); d.rate == 0 {
			return fmt.Errorf("%w: %s", ErrNoRate, why)
		}
		d.problems.Addf("the %g Hz mentioned above the table is taken for its rate", d.rate)
	}
	if !(d.rate >= 1/MaxRate && d.rate <= MaxRate) {
		return fmt.Errorf("text: the rate of %.6g Hz is outside the limits of %g and %g Hz", d.rate, 1/MaxRate, MaxRate)
	}
	d.tracker, d.conflict = clock.NewTracker(d.rate, fit, d.live), fit.Conflicts(d.rate)
	d.stallsMatter = !fit.Even && fit.Counter.Step == 0
	return nil
}

func (d *Reader) clockName() string { return describeColumn(d.plan.clock, d.columns[d.plan.clock]) }

// fitClock reads ahead as far as it takes to fit the clock, and says why it may show no rate.
func (d *Reader) fitClock(stated float64) (fit clock.Fit, why string) {
	hint := clock.Counter{Cycles: d.export.cycles}
	if c := d.plan.counter; c >= 0 {
		hint.RowNumber = d.export.cycles == nil && rowNumber.MatchString(d.columns[c].label)
	}
	for n := 0; ; {
		ticks, first := d.readTicks(n)
		step := roughStep(ticks)
		d.time, d.info.Start = d.findUnit(first, step, stated), startTime(first, d.table.mark)
		column := d.time
		for i := range ticks {
			ticks[i].Stamp = column.seconds(ticks[i].Stamp)
		}
		fit = clock.Estimate(ticks, hint)
		fit.Even = fit.Even && !d.export.arrival

		enough, period := float64(clock.MaxHeld), cmp.Or(fit.Period, step*d.time.unit)
		switch {
		case d.plan.clock < 0:
			return fit, "the table has no time column"
		case math.IsNaN(d.time.unit) && step > 0 && (d.live || len(ticks) >= evenRows), d.live && stated > 0:
			enough = 0
		case d.live && period > 0 && fit.Period > 0 && fit.Doubt <= liveDoubt:
			enough = min(enough, liveSeconds/period)
		case d.live && period > 0:
			enough = min(enough, 3*liveSeconds/period)
		case fit.Even:
			enough = min(enough, max(evenRows, liveSeconds/period))
		}
		if len(d.held) >= int(enough) || len(d.held) < n {
			if math.IsNaN(d.time.unit) && step > 0 {
				return fit, fmt.Sprintf("%s has no unit, and its step of %.4g could be in several", d.clockName(), step)
			}
			return fit, d.clockName() + " does not advance, or only in one burst"
		}
		if n = 4 * len(d.held); d.live {
			n = min(int(enough), 2*len(d.held))
		}
		n = min(n, clock.MaxHeld)
	}
}

// readTicks returns the evidence of the rows among the first n lines, with their stamps
// in the column's own unit, and the text of the first stamp.
func (d *Reader) readTicks(n int) (ticks []clock.Tick, first []byte) {
	for more := true; more; {
		more = len(d.held) < n && d.hold()
	}
	r := d.newRow()
	for _, l := range d.held {
		if d.parse(r, l); r.kind != sample && r.kind != unreadable {
			continue
		}
		if ticks = append(ticks, r.Tick); first == nil && !math.IsNaN(r.Stamp) {
			first = d.cells[d.plan.clock]
		}
	}
	return ticks, first
}

// roughStep returns about how far the stamps advance in a row, whatever their bursts.
func roughStep(ticks []clock.Tick) float64 {
	var steps []float64
	lag := max(1, len(ticks)/4)
	for i := lag; i < len(ticks); i++ {
		if d := ticks[i].Stamp - ticks[i-lag].Stamp; d > 0 {
			steps = append(steps, d/float64(lag))
		}
	}
	if slices.Sort(steps); len(steps) == 0 {
		return 0
	}
	return steps[(len(steps)-1)/2]
}

// findUnit finds the unit of the time column from its name, its first stamp or its step.
func (d *Reader) findUnit(first []byte, step, rate float64) timeColumn {
	if first == nil {
		return timeColumn{unit: math.NaN()}
	}
	origin, _ := number(first, d.table.mark)
	switch unit := cmp.Or(seconds(d.columns[d.plan.clock].unit), epochUnit(origin)); {
	case bytes.ContainsRune(first, ':'):
		return timeColumn{unit: 1}
	case unit > 0:
		return timeColumn{unit: unit}
	case rate > 0 && step == 1: // It may only number the rows.
		return timeColumn{unit: cmp.Or(unitForRate(step, rate, 1.15), math.NaN())}
	case rate > 0:
		return timeColumn{unit: cmp.Or(unitForRate(step, rate, 30), math.NaN())}
	case step <= 0.1 || d.export.format != plain.format:
		return timeColumn{unit: 1}
	case step > 1.05 && step <= 100:
		return timeColumn{unit: 1e-3, guessed: true}
	case step > 100 && step <= 1e5:
		return timeColumn{unit: 1e-6, guessed: true}
	}
	return timeColumn{unit: math.NaN()}
}

// gapBefore reports a verdict on the row in hand, and returns the rows to fill in.
func (d *Reader) gapBefore(v clock.Verdict) int64 {
	if v.Fault != clock.None && d.problems.Room() {
		d.problems.Addf("line %d: %v", d.row.line, v)
	}
	if v.Lost == 0 {
		return 0
	}
	if v.Lost/d.rate > MaxGap || (float64(2*d.filled-d.rows)+v.Lost)*float64(len(d.plan.inputs)) > MaxFill {
		if d.problems.Room() {
			d.problems.Addf("line %d: a gap of %.6g s is past the limit for filling, so the rows are joined", d.row.line, v.Lost/d.rate)
		}
		return 0
	}
	if d.problems.Room() {
		d.problems.Addf("line %d: a gap of %.6g s at %.6g s; rows lost: %.0f", d.row.line, v.Lost/d.rate, float64(d.rows)/d.rate, v.Lost)
	}
	d.filled += int64(v.Lost)
	return int64(v.Lost)
}

// startTime returns the time that a stamp gives if it has a date that is beyond
// doubt. A time without a zone is labelled as UTC.
func startTime(stamp []byte, mark byte) time.Time {
	if x, ok := number(stamp, mark); ok && epochUnit(x) > 0 {
		return time.UnixMicro(int64(x*(epochUnit(x)*1e6) + 0.5)).UTC()
	}
	for _, layout := range []string{time.DateTime, "2006-01-02T15:04:05", time.RFC3339, "2006-01-02 15:04:05Z07:00"} {
		if t, err := time.Parse(layout, string(stamp)); err == nil {
			return t
		}
	}
	return time.Time{}
}
