package vec

import "math"

// Exp2 is
//
//	for i, v := range x {
//		x[i] = math.Exp2(v + shift)
//	}
//
// to within a few units in the last place, except that a result below 2⁻¹⁰²¹ may
// become zero. It serves the RBF kernel, which needs less than [Exp] gives: v + shift
// must be below 1023, or NaN. It panics unless x covers whole panels.
func Exp2(x []float64, shift float64) {
	if len(x)%PanelWidth != 0 {
		panic(badLength)
	}
	if len(x) > 0 {
		powersOfTwo(x, shift)
	}
}

// The argument is split into a whole n and an r of at most ½. The result is 2ⁿ times
// 1 + r q(r), where q interpolates (2ʳ-1)/r at eleven Chebyshev nodes.
const (
	// exp2Least is the n whose power has the bits of zero.
	exp2Least = -1023
	// Adding exp2Rounder leaves n, plus the exponent bias, in the lowest bits.
	exp2Rounder = 3<<51 + 1023
)

// exp2Series has the coefficients of q, highest first.
var exp2Series = [...]float64{
	4.4549605981865186e-10, 7.072585949269223e-09, 1.0178062445845774e-07, 1.321544258792169e-06,
	1.525273382983612e-05, 0.0001540353044173605, 0.0013333558146416936, 0.009618129107606888,
	0.0555041086648216, 0.24022650695910097, 0.6931471805599453,
}

func powersOfTwoGo(x []float64, shift float64) {
	c := &exp2Series
	for i, v := range x {
		if v += shift; v < exp2Least {
			v = exp2Least
		}
		t := v + exp2Rounder
		r := v - (t - exp2Rounder)
		r2 := r * r
		even := c[10] + r2*(c[8]+r2*(c[6]+r2*(c[4]+r2*(c[2]+r2*c[0]))))
		odd := c[9] + r2*(c[7]+r2*(c[5]+r2*(c[3]+r2*c[1])))
		x[i] = (1 + r*(even+r*odd)) * math.Float64frombits(math.Float64bits(t)<<52)
	}
}
