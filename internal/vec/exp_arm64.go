//go:build !noasm

package vec

import "math"

// repeated returns each value four times. The multiply-add of Horner's rule overwrites
// its constant, and loading that afresh leaves the arithmetic units free.
func repeated(values ...float64) [][4]float64 {
	table := make([][4]float64, len(values))
	for i, v := range values {
		table[i] = [4]float64{v, v, v, v}
	}
	return table
}

// expTable is in the order that the assembly expects.
var expTable = repeated(
	exp11, exp10, exp9, exp8, exp7, exp6, exp5, exp4, exp3, exp2, 1, 1,
	expRounder, -746, 710, math.Log2E, ln2High, ln2Low,
)

func expScaled(dst []float64, a float64, x []float64) {
	if active != neon {
		expScaledGo(dst, a, x)
		return
	}
	n := len(x) &^ 15
	if n > 0 {
		expScaledNEON(&dst[0], &x[0], n, a, &expTable[0])
	}
	if n < len(x) {
		var tail [16]float64
		copy(tail[:], x[n:])
		expScaledNEON(&tail[0], &tail[0], len(tail), a, &expTable[0])
		copy(dst[n:], tail[:])
	}
}

//go:noescape
func expScaledNEON(dst, x *float64, n int, a float64, table *[4]float64)

//go:noescape
func powersOfTwoNEON(x []float64, shift float64, table *[4]float64)
