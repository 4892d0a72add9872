package vec

import "math"

// Exp is
//
//	for i, v := range x {
//		dst[i] = math.Exp(v)
//	}
//
// to within a few units in the last place, for every v: NaN, the infinities,
// overflow and underflow included. dst may be x itself. It panics if the lengths
// differ.
func Exp(dst, x []float64) { ExpScaled(dst, 1, x) }

// ExpScaled is Exp of a*x[i].
func ExpScaled(dst []float64, a float64, x []float64) {
	if len(dst) != len(x) {
		panic(badLength)
	}
	expScaled(dst, a, x)
}

// Tanh replaces each of x by its hyperbolic tangent, by way of [ExpScaled]. The
// result is exact to rounding against 1, so a tiny one has few correct digits.
func Tanh(x []float64) {
	ExpScaled(x, 2, x)
	for i, e := range x {
		x[i] = 1 - 2/(e+1)
	}
}

// Every path splits x into n ln 2 + r, with n whole and |r| at most ln(2)/2, and
// returns 2ⁿ times a polynomial in r.
const (
	// ln2High has 32 bits, so that its product with n is exact.
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High

	// Adding expRounder rounds a number to a whole one, and leaves that, plus
	// twice the exponent bias, in the lowest bits of the sum.
	expRounder = 3<<51 + 2*1023

	// The polynomial is 1 + r + r² q(r), where q interpolates (eʳ-1-r)/r² at ten
	// Chebyshev nodes. expK multiplies the Kth power of r.
	exp2  = 0.5000000000000001
	exp3  = 0.16666666666666669
	exp4  = 0.04166666666662413
	exp5  = 0.008333333333330062
	exp6  = 0.0013888888917213717
	exp7  = 0.00019841269863053618
	exp8  = 2.4801521295954376e-05
	exp9  = 2.7557268459997064e-06
	exp10 = 2.7620088445409746e-07
	exp11 = 2.510038549551032e-08
)

func expScaledGo(dst []float64, a float64, x []float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		v = float64(a * v)
		if !(math.Abs(v) < 700) {
			// Squaring reaches the very ends of the range on every platform.
			half := math.Exp(v / 2)
			dst[i] = half * half
			continue
		}
		t := v*math.Log2E + expRounder
		n := t - expRounder
		r := v - n*ln2High - n*ln2Low
		// Even and odd powers make two chains that run side by side.
		r2 := r * r
		even := exp2 + r2*(exp4+r2*(exp6+r2*(exp8+r2*exp10)))
		odd := exp3 + r2*(exp5+r2*(exp7+r2*(exp9+r2*exp11)))
		dst[i] = (1 + (r + r2*(even+r*odd))) * math.Float64frombits((math.Float64bits(t)-1023)<<52)
	}
}
