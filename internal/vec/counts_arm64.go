//go:build !noasm

package vec

func scaleCounts(dst []float64, src []byte, gain, offset float64) {
	if n := len(dst) &^ 7; n > 0 && active == neon {
		scaleCountsNEON(&dst[0], &src[0], n, gain, offset)
		dst, src = dst[n:], src[2*n:]
	}
	scaleCountsGo(dst, src, gain, offset)
}

//go:noescape
func scaleCountsNEON(dst *float64, src *byte, n int, gain, offset float64)
