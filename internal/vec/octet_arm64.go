//go:build !noasm

package vec

func toOctets(dst []Octet, x []float64) {
	if active == neon && len(dst) >= 2 {
		toOctetsNEON(&dst[0], &x[0], len(dst))
		return
	}
	toOctetsGo(dst, x)
}

func fromOctets(dst []float64, x []Octet) {
	if active == neon && len(x) >= 2 {
		fromOctetsNEON(&dst[0], &x[0], len(x))
		return
	}
	fromOctetsGo(dst, x)
}

func analyzeOctets(lo, hi, x []Octet, g, h, _ []float64) {
	if active == neon && len(lo) > 0 {
		analyzeOctetsNEON(&lo[0], &hi[0], &x[0], &g[0], &h[0], len(lo), len(g))
		return
	}
	analyzeOctetsGo(lo, hi, x, g, h)
}

//go:noescape
func toOctetsNEON(dst *Octet, x *float64, n int)

//go:noescape
func fromOctetsNEON(dst *float64, x *Octet, n int)

//go:noescape
func analyzeOctetsNEON(lo, hi, x *Octet, gp, hp *float64, n, taps int)
