package edf

import (
	"math"
	"slices"
	"strconv"

	"github.com/vigil/vigil/device"
)

// A scale maps values from lo to hi onto counts from dmin to dmax.
type scale struct {
	lo, hi     float64
	dmin, dmax int
}

// newScale covers lo to hi, or a little more where the header's eight characters
// require it, with counts from -top to at most top.
func newScale(lo, hi float64, top int) scale {
	s := scale{lo: shorten(lo, math.Floor), hi: shorten(hi, math.Ceil), dmin: -top, dmax: top}
	if width := s.hi - s.lo; width == math.Trunc(width) && width <= float64(2*top) {
		// Whole numbers, such as a counter's, then come back exactly.
		s.dmax -= 2 * top % int(width)
	}
	return s
}

func (s scale) step() float64 { return (s.hi - s.lo) / float64(s.dmax-s.dmin) }

// shorten rounds x to the nearest number of eight characters that round allows.
func shorten(x float64, round func(float64) float64) float64 {
	if len(formatNumber(x)) <= 8 {
		return x
	}
	for e := -6; ; e++ {
		y, _ := number(strconv.FormatFloat(round(x/math.Pow10(e)), 'f', 0, 64) + "e" + strconv.Itoa(e))
		if len(formatNumber(y)) <= 8 {
			return y
		}
	}
}

// formatNumber writes x exactly, without an exponent if eight characters allow.
func formatNumber(x float64) string {
	if s := strconv.FormatFloat(x, 'f', -1, 64); len(s) <= 8 {
		return s
	}
	return strconv.FormatFloat(x, 'e', -1, 64)
}

// maxValue bounds the values that a scale is made to cover.
const maxValue = 1e30

// fineStep is that of a voltage in BDF, in µV.
const fineStep = 1.0 / 32

// chooseScale returns the scale for channel c, of which x are the first samples,
// and whether it is final: it is not if it needs samples and all are lost.
func chooseScale(c device.Channel, x []float64, top int) (s scale, final bool) {
	lo, hi := min(c.Min, c.Max), max(c.Min, c.Max)
	known := lo < hi && max(-lo, hi) <= maxValue
	voltage := c.Unit == device.Microvolts
	if known && (!voltage || hi-lo <= float64(top)) {
		return newScale(lo, hi, top), true
	}
	x = slices.DeleteFunc(slices.Clone(x), func(v float64) bool { return !(math.Abs(v) <= maxValue) })
	if len(x) == 0 {
		return newScale(-float64(top), float64(top), top), false
	}

	// Quantiles keep a glitch from deciding the scale.
	slices.Sort(x)
	centre, spread := x[len(x)/2], x[len(x)-1-len(x)/10]-x[len(x)/10]
	step := 1.0
	switch {
	case voltage && top > math.MaxInt16:
		step = fineStep
	case voltage && !known && math.Abs(centre) < 8000:
		step = 1.0 / 4 // a larger offset means a DC-coupled amplifier, which drifts
	case !voltage && slices.ContainsFunc(x, func(v float64) bool { return v != math.Trunc(v) }):
		step = math.Exp2(math.Ceil(math.Log2(16 * max(-x[0], x[len(x)-1], 1e-3) / float64(top))))
	case !voltage && c.Unit != "":
		step = 1.0 / 64
	}
	for step*float64(top) < 4*spread {
		step *= 2
	}
	half := step * float64(top)
	if half >= 1 {
		half, centre = math.Floor(half), math.Round(centre)
	}
	if math.Abs(centre) < half/8 {
		centre = 0
	}
	half = max(half, math.Abs(centre)*1e-9) // or rounding would leave no range
	if known {
		// Range beyond the converter's would be wasted.
		half = min(half, (hi-lo)/2)
		centre = min(max(centre, lo+half), hi-half)
	}
	return newScale(centre-half, centre+half, top), true
}

// encode appends the counts of x to dst, and returns how many were clipped. NaN
// takes the count below the range.
func (s scale) encode(dst []byte, x []float64, width int) (_ []byte, clipped int) {
	steps := float64(s.dmax - s.dmin)
	gain := steps / (s.hi - s.lo)
	for _, v := range x {
		count := s.dmin - 1
		if k := math.RoundToEven((v - s.lo) * gain); !math.IsNaN(k) {
			if k < 0 || k > steps {
				k = min(max(k, 0), steps)
				clipped++
			}
			count = s.dmin + int(k)
		}
		dst = append(dst, byte(count), byte(count>>8))
		if width == 3 {
			dst = append(dst, byte(count>>16))
		}
	}
	return dst, clipped
}

// decode is the inverse of encode.
func (s scale) decode(dst []float64, data []byte, width int) []float64 {
	step := s.step()
	for sample := range slices.Chunk(data, width) {
		count := int(int8(sample[width-1]))
		for i := width - 2; i >= 0; i-- {
			count = count<<8 | int(sample[i])
		}
		if count < s.dmin {
			dst = append(dst, math.NaN())
		} else {
			dst = append(dst, s.lo+float64(count-s.dmin)*step)
		}
	}
	return dst
}

// recordDuration returns a duration of eight characters in which each channel
// takes a whole number of samples, or zero if there is none. It prefers one
// second, and gives up exactness before it takes a long record, since a killed
// process loses the record in hand.
func recordDuration(channels []device.Channel) float64 {
	rates := make([]float64, len(channels))
	for i, c := range channels {
		rates[i] = c.Rate
	}
	slices.Sort(rates)
	if rates = slices.Compact(rates); len(rates) == 0 {
		return 1
	}
	fastest := rates[len(rates)-1]
	for _, try := range []struct{ longest, tolerance float64 }{{5, 1e-12}, {5, 1e-7}, {60, 1e-12}, {60, 1e-6}, {60, 1e-4}, {3600, 1e-6}} {
		fits := func(d float64) bool {
			return !slices.ContainsFunc(rates, func(r float64) bool { return math.Abs(math.Round(r*d)-r*d) > try.tolerance*r*d })
		}
		for n := math.Ceil(fastest - 1e-9); n <= fastest*try.longest && n < fastest+1e5; n++ {
			unit := 1e6
			for n/fastest*unit >= 1e7 {
				unit /= 10
			}
			if d := math.Round(n/fastest*unit) / unit; fits(d) {
				return d
			}
		}
	}
	return 0
}
