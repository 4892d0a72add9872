//go:build !noasm

package vec

import "math"

// expConstants is in the order that the assembly expects.
//
//nolint:unused // Only the assembly reads it.
var expConstants = [...]float64{
	-746, 710, math.Log2E, expRounder, ln2High, ln2Low,
	exp11, exp10, exp9, exp8, exp7, exp6, exp5, exp4, exp3, exp2, 1,
}

// The two versions give the same bits, so either may do any part of a slice.
func expScaled(dst []float64, a float64, x []float64) {
	if active < avx2 {
		expScaledGo(dst, a, x)
		return
	}
	if n := len(x) &^ 31; n > 0 && active >= avx512 {
		expScaledAVX512(dst[:n], a, x)
		dst, x = dst[n:], x[n:]
	}
	if n := len(x) &^ 15; n > 0 {
		expScaledAVX2(dst[:n], a, x)
		dst, x = dst[n:], x[n:]
	}
	if len(x) > 0 {
		var tail [16]float64
		copy(tail[:], x)
		expScaledAVX2(tail[:], a, tail[:])
		copy(dst, tail[:])
	}
}

// len(dst) is a positive multiple of 16.
//
//go:noescape
func expScaledAVX2(dst []float64, a float64, x []float64)

// len(dst) is a positive multiple of 32.
//
//go:noescape
func expScaledAVX512(dst []float64, a float64, x []float64)
