//go:build !noasm

package vec

// Go fuses the multiply-adds of firGo on arm64, so the two give the same bits.
func fir(dst, x, taps []float64) {
	if active == neon && len(dst) >= 16 {
		firNEON(dst, x, taps)
		return
	}
	firGo(dst, x, taps)
}

func bounded(x []float64, limit float64) (n int) {
	if active == neon && len(x) >= 16 && limit >= 0 {
		n = boundedNEON(x, limit)
	}
	return n + boundedGo(x[n:], limit)
}

//go:noescape
func firNEON(dst, x, taps []float64)

//go:noescape
func boundedNEON(x []float64, limit float64) int
