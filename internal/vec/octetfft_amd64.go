//go:build !noasm

package vec

func taper(dst, x, w []float64, origin float64) {
	n := len(x) &^ 7
	switch {
	case n == 0 || active < avx2:
		n = 0
	case active >= avx512:
		taperAVX512(&dst[0], &x[0], &w[0], n, origin)
	default:
		taperAVX2(&dst[0], &x[0], &w[0], n, origin)
	}
	taperGo(dst[n:], x[n:], w[n:], origin)
}

func octetButterflies(y, x []Octet, w []complex128, radix, stride int) {
	switch groups := len(x) / 2 / radix / stride; active {
	case avx512:
		octetButterfliesAVX512(&y[0], &x[0], w, radix, groups, stride)
	case avx2:
		octetButterfliesAVX2(&y[0], &x[0], w, radix, groups, stride)
	default:
		octetButterfliesGo(y, x, w, radix, stride)
	}
}

func octetPower(dst, x []Octet, w []complex128) {
	switch active {
	case avx512:
		octetPowerAVX512(&dst[0], &x[0], &w[0], len(dst))
	case avx2:
		octetPowerAVX2(&dst[0], &x[0], &w[0], len(dst))
	default:
		octetPowerGo(dst, x, w)
	}
}

//go:noescape
func taperAVX2(dst, x, w *float64, n int, origin float64)

//go:noescape
func taperAVX512(dst, x, w *float64, n int, origin float64)

//go:noescape
func octetButterfliesAVX2(y, x *Octet, w []complex128, radix, groups, stride int)

//go:noescape
func octetButterfliesAVX512(y, x *Octet, w []complex128, radix, groups, stride int)

//go:noescape
func octetPowerAVX2(dst, x *Octet, w *complex128, n int)

//go:noescape
func octetPowerAVX512(dst, x *Octet, w *complex128, n int)
