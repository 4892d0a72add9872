//go:build !noasm

package vec

func fir(dst, x, taps []float64) {
	if active >= avx2 {
		firAVX2(dst, x, taps)
		return
	}
	firGo(dst, x, taps)
}

func bounded(x []float64, limit float64) (n int) {
	if active >= avx2 && len(x) >= 8 {
		n = boundedAVX2(x, limit)
	}
	return n + boundedGo(x[n:], limit)
}

//go:noescape
func firAVX2(dst, x, taps []float64)

// boundedAVX2 is Bounded, rounded down to a multiple of eight.
//
//go:noescape
func boundedAVX2(x []float64, limit float64) int
