//go:build !noasm

package vec

// As in the plain filter bank, each kernel needs at least one block of outputs.

func toOctets(dst []Octet, x []float64) {
	switch n := len(dst); {
	case active >= avx512 && n >= 8:
		toOctetsAVX512(&dst[0], &x[0], n)
	case active >= avx2 && n >= 4:
		toOctetsAVX2(&dst[0], &x[0], n)
	default:
		toOctetsGo(dst, x)
	}
}

func fromOctets(dst []float64, x []Octet) {
	switch n := len(x); {
	case active >= avx512 && n >= 8:
		fromOctetsAVX512(&dst[0], &x[0], n)
	case active >= avx2 && n >= 4:
		fromOctetsAVX2(&dst[0], &x[0], n)
	default:
		fromOctetsGo(dst, x)
	}
}

func analyzeOctets(lo, hi, x []Octet, g, h, ahead []float64) {
	if len(ahead) == 0 {
		ahead = g // any valid address will do
	}
	switch n := len(lo); {
	case active >= avx512 && n >= 4:
		analyzeOctetsAVX512(&lo[0], &hi[0], &x[0], &g[0], &h[0], &ahead[0], n, len(g))
	case active >= avx2 && n >= 2:
		analyzeOctetsAVX2(&lo[0], &hi[0], &x[0], &g[0], &h[0], &ahead[0], n, len(g))
	default:
		analyzeOctetsGo(lo, hi, x, g, h)
	}
}

//go:noescape
func toOctetsAVX2(dst *Octet, x *float64, n int)

//go:noescape
func toOctetsAVX512(dst *Octet, x *float64, n int)

//go:noescape
func fromOctetsAVX2(dst *float64, x *Octet, n int)

//go:noescape
func fromOctetsAVX512(dst *float64, x *Octet, n int)

//go:noescape
func analyzeOctetsAVX2(lo, hi, x *Octet, gp, hp, ahead *float64, n, taps int)

//go:noescape
func analyzeOctetsAVX512(lo, hi, x *Octet, gp, hp, ahead *float64, n, taps int)
