//go:build !noasm

package vec

// The assembly works on whole blocks, and ends with one that overlaps the block
// before it. Each kernel therefore needs at least one block of outputs.

func analyze(lo, hi, x, g, h []float64) {
	switch n := len(lo); {
	case active >= avx512 && n >= 16:
		analyzeAVX512(&lo[0], &hi[0], &x[0], &g[0], &h[0], n, len(g))
	case active >= avx2 && n >= 8:
		analyzeAVX2(&lo[0], &hi[0], &x[0], &g[0], &h[0], n, len(g))
	default:
		analyzeGo(lo, hi, x, g, h)
	}
}

func synthesize(dst, lo, hi, g, h []float64) {
	if n := len(dst) / 2; active >= avx2 && n >= 8 {
		synthesizeAVX2(&dst[0], &lo[0], &hi[0], &g[0], &h[0], n, len(g))
		return
	}
	synthesizeGo(dst, lo, hi, g, h)
}

//go:noescape
func analyzeAVX2(lo, hi, x, gp, hp *float64, n, taps int)

//go:noescape
func analyzeAVX512(lo, hi, x, gp, hp *float64, n, taps int)

//go:noescape
func synthesizeAVX2(dst, lo, hi, gp, hp *float64, pairs, taps int)
