//go:build !noasm

package vec

// exp2Table is in the order that the assembly, in exp_arm64.s, expects.
var exp2Table = repeated(append(exp2Series[:], 1, exp2Rounder, exp2Least)...)

func powersOfTwo(x []float64, shift float64) {
	if active == neon {
		powersOfTwoNEON(x, shift, &exp2Table[0])
		return
	}
	powersOfTwoGo(x, shift)
}
