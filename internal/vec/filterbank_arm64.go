//go:build !noasm

package vec

// As on amd64, each kernel needs at least one block of outputs.

func analyze(lo, hi, x, g, h []float64) {
	if active == neon && len(lo) >= 8 {
		analyzeNEON(&lo[0], &hi[0], &x[0], &g[0], &h[0], len(lo), len(g))
		return
	}
	analyzeGo(lo, hi, x, g, h)
}

func synthesize(dst, lo, hi, g, h []float64) {
	if n := len(dst) / 2; active == neon && n >= 8 {
		synthesizeNEON(&dst[0], &lo[0], &hi[0], &g[0], &h[0], n, len(g))
		return
	}
	synthesizeGo(dst, lo, hi, g, h)
}

//go:noescape
func analyzeNEON(lo, hi, x, gp, hp *float64, n, taps int)

//go:noescape
func synthesizeNEON(dst, lo, hi, gp, hp *float64, n, taps int)
