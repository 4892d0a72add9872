package text

import (
	"math"
	"slices"
	"strconv"
)

// commonRates are those to which a measured rate is rounded, if it is near.
var commonRates = []float64{50, 64, 100, 125, 128, 160, 200, 220, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 1200, 2000, 2048, 4000, 4096}

var timeUnits = []float64{1, 1e-3, 1e-6, 1e-9}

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

// unitForRate returns the unit in which a step is about one sample, or zero.
func unitForRate(step, rate float64) float64 {
	for _, unit := range timeUnits {
		if math.Abs(step*unit*rate-1) < 0.15 {
			return unit
		}
	}
	return 0
}

// A pace is how the stamps of a time column advance, in their own unit.
type pace struct {
	step  float64 // from row to row; zero if they do not advance
	doubt float64 // by how much the step may be wrong
	even  bool    // the stamps were computed, or taken on time
}

// measurePace measures the stamps of consecutive rows, NaN where there is none.
// It passes over gaps and jumps.
func measurePace(stamps []float64) pace {
	var steps []float64
	for i := 1; i < len(stamps); i++ {
		if d := stamps[i] - stamps[i-1]; !math.IsNaN(d) {
			steps = append(steps, d)
		}
	}
	if len(steps) == 0 {
		return pace{}
	}
	if p := evenPace(steps); p.even {
		return p
	}

	// Rows arrive in bursts, or their stamps are coarse. Going from the start
	// of one burst to that of the next keeps the ends from biasing the result.
	type leap struct{ time, rows float64 }
	var leaps []leap
	var forward []float64
	rows := 0.0
	for _, d := range steps {
		if rows++; d != 0 {
			leaps, rows = append(leaps, leap{d, rows}), 0
		}
		if d > 0 {
			forward = append(forward, d)
		}
	}
	if len(forward) == 0 {
		return pace{}
	}
	if len(leaps) > 1 && len(leaps) < len(steps) {
		leaps = leaps[1:]
	}
	slices.Sort(forward)
	longest := 8 * forward[(len(forward)-1)*99/100]
	var sum leap
	for _, l := range leaps {
		if math.Abs(l.time) <= longest {
			sum.time, sum.rows = sum.time+l.time, sum.rows+l.rows
		}
	}
	if !(sum.time > 0) {
		return pace{}
	}
	return pace{step: sum.time / sum.rows, doubt: 0.012 * sum.time / sum.rows}
}

// evenPace returns the pace of steps that are nearly all alike, but for rounding.
func evenPace(steps []float64) pace {
	median := slices.Sorted(slices.Values(steps))[(len(steps)-1)/2]
	var sum float64
	usual, short, twice, runs := 0, 0, 0, 1
	lo, hi := math.Inf(1), 0.0
	for _, d := range steps {
		switch ratio := d / median; {
		case ratio > 0.55 && ratio < 1.55:
			sum, usual, lo, hi = sum+d, usual+1, min(lo, d), max(hi, d)
			continue
		case ratio <= 0.55:
			short++
		case ratio < 2.5:
			twice++
		}
		runs++
	}
	// Steps of one and two milliseconds are a rate between 500 and 1000 Hz.
	rounded := (median == 1 || math.Abs(median-1e-3) < 1e-6) && twice > 1+len(steps)/100
	if !(median > 0) || len(steps)-usual > 2+len(steps)/5 || short > 1+len(steps)/100 || rounded {
		return pace{}
	}
	return pace{step: sum / float64(usual), doubt: (hi - lo) * math.Sqrt(float64(runs)) / float64(usual), even: true}
}

// rate returns the simplest rate that agrees with p, given the unit of its stamps.
func (p pace) rate(unit float64) float64 {
	rate := 1 / (p.step * unit)
	doubt := rate * max(p.doubt/p.step, 1e-6)
	if common := nearest(commonRates, rate); math.Abs(common-rate) <= doubt {
		return common
	}
	if whole := math.Round(rate); math.Abs(whole-rate) <= doubt && whole > 0 {
		return whole
	}
	if period := significant(p.step*unit, 3); p.even && math.Abs(1/period-rate) <= doubt {
		return 1 / period
	}
	if p.even {
		return significant(rate, 7)
	}
	return significant(rate, 4)
}

func nearest(values []float64, x float64) float64 {
	best := values[0]
	for _, v := range values {
		if math.Abs(v-x) < math.Abs(best-x) {
			best = v
		}
	}
	return best
}

// significant rounds x to the given number of digits.
func significant(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}
