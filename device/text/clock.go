package text

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
)

const (
	// evenRows and unevenRows are the numbers of rows from which a rate is
	// measured, if the stamps are even and if not.
	evenRows, unevenRows = 1024, 16384

	// liveSeconds is the time after which a device's rate is settled.
	liveSeconds = 2
)

// stamps returns the stamps of the rows among the first n lines, reading ahead as
// far as that takes, and the text of the first stamp.
func (d *Reader) stamps(n int) (stamps []float64, first []byte) {
	for more := true; more; {
		more = len(d.held) < n && d.hold()
	}
	for _, l := range d.held {
		if d.parse(d.row, l); d.row.kind != sample && d.row.kind != unreadable {
			continue
		}
		if stamps = append(stamps, d.row.stamp); first == nil && !math.IsNaN(d.row.stamp) {
			first = d.cells[d.plan.clock]
		}
	}
	return stamps, first
}

// findRate settles the rate, and how far the time column can be trusted.
func (d *Reader) findRate(s Settings) error {
	stated := statedRate(d.table.preamble)
	if stated > 0 && s.Rate > 0 && math.Abs(stated/s.Rate-1) > 1e-3 {
		d.problems.Addf("the rate of %g Hz that the file states is used, not the %g Hz given", stated, s.Rate)
	}
	if d.rate = cmp.Or(stated, s.Rate); d.rate == 0 && len(d.export.rates) == 1 {
		if d.rate = d.export.rates[0]; d.export.assumed {
			d.problems.Addf("the file does not state its rate, so the device's usual %g Hz is assumed", d.rate)
		}
	}
	why := "the table has no time column"
	if d.plan.clock >= 0 {
		why = d.readClock()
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
	if d.export.format == "mindmonitor" && d.rate < 50 {
		d.problems.Addf("at %.3g rows a second the raw values are not a usable waveform; set Mind Monitor's recording interval to constant", d.rate)
	}
	return nil
}

// measureClock returns the pace of the time column and its first stamp. It reads
// ahead only if the rate is unknown.
func (d *Reader) measureClock() (pace, []byte) {
	for n := 0; ; {
		stamps, first := d.stamps(n)
		p := measurePace(stamps)
		enough := evenRows
		if !p.even || d.export.uneven {
			enough = unevenRows
		}
		if unit, _ := d.clockUnit(first, p.step); d.live && d.export.format == "text" && unit*p.step > 0 {
			enough = int(min(float64(enough), liveSeconds/(unit*p.step)))
		} else if d.live && p.even && unit == 0 {
			enough = 0 // More rows would not tell the unit.
		}
		if d.rate > 0 || len(d.held) >= enough || len(d.held) < n {
			return p, first
		}
		n = min(enough, 4*len(d.held)+1)
	}
}

// clockUnit returns the unit of the stamps in seconds, or zero, and whether only
// the size of their step suggests it.
func (d *Reader) clockUnit(first []byte, step float64) (unit float64, guessed bool) {
	origin, _ := number(first, d.table.mark)
	switch unit = cmp.Or(seconds(d.columns[d.plan.clock].unit), epochUnit(origin)); {
	case bytes.ContainsRune(first, ':'):
		return 1, false
	case unit > 0:
		return unit, false
	case d.rate > 0:
		return unitForRate(step, d.rate), false
	case step <= 0.1 || d.export.format != "text":
		return 1, false
	case step > 1.05 && step <= 100:
		return 1e-3, true
	case step > 100 && step <= 1e5:
		return 1e-6, true
	}
	return 0, false
}

// readClock measures the time column. It sets the rate if that is still unknown,
// or says why it cannot.
func (d *Reader) readClock() (why string) {
	name := describeColumn(d.plan.clock, d.columns[d.plan.clock])
	p, first := d.measureClock()
	d.info.Start = startTime(first, d.table.mark)
	unit, guessed := d.clockUnit(first, p.step)
	if guessed {
		d.problems.Addf("%s has no unit, and is taken to be in %s", name, map[float64]string{1e-3: "milliseconds", 1e-6: "microseconds"}[unit])
	} else if unit == 0 && d.rate == 0 {
		return fmt.Sprintf("%s has no unit, and its step of %.4g could be in several", name, p.step)
	}
	if p.even = p.even && !d.export.uneven; d.export.uneven {
		p.doubt = 0.012 * p.step
	}
	switch {
	case d.rate == 0 && p.step == 0:
		return name + " does not advance"
	case d.rate == 0 && d.export.rates != nil:
		d.rate = nearest(d.export.rates, p.rate(unit))
	case d.rate == 0:
		d.rate = p.rate(unit)
	case p.even && math.Abs(p.step*cmp.Or(unit, 1)*d.rate-1) > 0.01+p.doubt/p.step:
		if unit > 0 || p.step != 1 {
			d.problems.Addf("%s advances by %.4g a row, which does not agree with the rate of %g Hz", name, p.step, d.rate)
		}
		return ""
	}
	d.clock = clockTrack{unit: unit, even: p.even, last: math.NaN()}
	return ""
}
