package vec

import "math"

// FIR is
//
//	for i := range dst {
//		dst[i] = 0
//		for j, h := range taps {
//			dst[i] += h * x[i+j]
//		}
//	}
//
// The sum is always taken in that order, so an output does not depend on its
// place in dst. FIR panics unless there is a tap and len(x) is
// len(dst)+len(taps)-1. dst must not overlap x.
func FIR(dst, x, taps []float64) {
	if len(taps) == 0 || len(x) != len(dst)+len(taps)-1 {
		panic(badLength)
	}
	fir(dst, x, taps)
}

// Bounded returns the number of leading values v of x with |v| <= limit, which
// NaN never satisfies.
func Bounded(x []float64, limit float64) int { return bounded(x, limit) }

func firGo(dst, x, taps []float64) {
	for ; len(dst) >= 4; dst, x = dst[4:], x[4:] {
		var s0, s1, s2, s3 float64
		x0, x1, x2, x3 := x[:len(taps)], x[1:][:len(taps)], x[2:][:len(taps)], x[3:][:len(taps)]
		for j, h := range taps {
			s0 += h * x0[j]
			s1 += h * x1[j]
			s2 += h * x2[j]
			s3 += h * x3[j]
		}
		dst[0], dst[1], dst[2], dst[3] = s0, s1, s2, s3
	}
	for i := range dst {
		var sum float64
		for j, h := range taps {
			sum += h * x[i+j]
		}
		dst[i] = sum
	}
}

func boundedGo(x []float64, limit float64) int {
	for i, v := range x {
		if !(math.Abs(v) <= limit) {
			return i
		}
	}
	return len(x)
}
