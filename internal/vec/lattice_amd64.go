//go:build !noasm

package vec

func lattice(lo, hi, x []Octet, l *Lattice, ahead []float64) {
	if len(ahead) == 0 {
		ahead = l.tan[:] // any valid address will do
	}
	switch n := len(lo); {
	case active >= avx512 && n > 0:
		latticeAVX512(&lo[0], &hi[0], &x[0], l, &ahead[0], n)
	case active >= avx2 && n > 0:
		latticeAVX2(&lo[0], &hi[0], &x[0], l, &ahead[0], n)
	default:
		latticeGo(lo, hi, x, l)
	}
}

//go:noescape
func latticeAVX2(lo, hi, x *Octet, l *Lattice, ahead *float64, n int)

//go:noescape
func latticeAVX512(lo, hi, x *Octet, l *Lattice, ahead *float64, n int)
