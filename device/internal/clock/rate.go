package clock

import (
	"fmt"
	"math"
	"strconv"
)

const (
	// agreement is the share by which two rates may differ without a conflict.
	agreement = 0.01

	// crystal is the share by which an oscillator may be off.
	crystal = 2e-4

	// arrival is the share by which times of arrival may miss a common rate: half the
	// way from 250 to 256 Hz.
	arrival = 0.012

	// family is the share by which they may miss a rate that the device is known to have.
	family = 0.05
)

// commonRates are those to which a measured rate is rounded, if it is near.
var commonRates = []float64{50, 64, 100, 125, 128, 160, 200, 220, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 1200, 1600, 2000, 2048, 4000, 4096, 8000, 16000}

// Rate returns the rate by which to count time, or zero if nothing tells it. A stated
// rate comes first, if it is not zero; then the one of the device's usual rates that the
// stamps bear out; then the stamps alone; and last the first usual rate. The remark, if
// any, tells of a conflict or a guess.
func (f Fit) Rate(stated float64, usual []float64) (rate float64, remark string) {
	switch {
	case stated > 0 && f.Conflicts(stated):
		return stated, fmt.Sprintf("the time stamps give a rate of %.4g Hz, which does not agree with the stated %g Hz by which time is counted", 1/f.Period, stated)
	case stated > 0:
		return stated, ""
	case f.Period == 0 && len(usual) == 0:
		return 0, ""
	case f.Period == 0:
		return usual[0], fmt.Sprintf("the rate is neither stated nor measurable, so the device's usual %g Hz is assumed", usual[0])
	}
	rate = f.simplest()
	if len(usual) > 0 {
		near := nearest(usual, 1/f.Period)
		if math.Abs(near*f.Period-1) > family+f.Doubt {
			return rate, fmt.Sprintf("the time stamps give a rate of %g Hz, which is used, though such a device usually has %g Hz", rate, near)
		}
		if rate = near; len(usual) == 1 {
			return rate, ""
		}
	}
	if f.Doubt > 2*arrival {
		remark = fmt.Sprintf("the time stamps give a rate of %.4g Hz only to within %.0f%%, and %g Hz is assumed", 1/f.Period, 100*f.Doubt, rate)
	}
	return rate, remark
}

// Conflicts reports whether the stamps rule out a rate.
func (f Fit) Conflicts(rate float64) bool {
	return f.Period > 0 && math.Abs(f.Period*rate-1) > agreement+f.Doubt
}

// simplest returns the simplest rate that agrees with the stamps.
func (f Fit) simplest() float64 {
	rate, doubt, slack := 1/f.Period, max(f.Doubt, 1e-6), crystal
	if !f.Even {
		doubt, slack = max(doubt, arrival), arrival
	}
	agrees := func(r float64) bool { return math.Abs(r/rate-1) <= doubt }
	if common := nearest(commonRates, rate); math.Abs(common/rate-1) <= f.Doubt+slack {
		return common
	}
	if whole := math.Round(rate); agrees(whole) {
		return whole
	}
	if !f.Even {
		return significant(rate, 4)
	}
	if period := significant(f.Period, 3); agrees(1 / period) {
		return 1 / period
	}
	return significant(rate, 7)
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
