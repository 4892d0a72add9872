//go:build !noasm

package vec

func taper(dst, x, w []float64, origin float64) {
	if n := len(x) &^ 7; active == neon && n > 0 {
		taperNEON(&dst[0], &x[0], &w[0], n, origin)
		dst, x, w = dst[n:], x[n:], w[n:]
	}
	taperGo(dst, x, w, origin)
}

func octetButterflies(y, x []Octet, w []complex128, radix, stride int) {
	if active == neon {
		octetButterfliesNEON(&y[0], &x[0], w, radix, len(x)/2/radix/stride, stride)
		return
	}
	octetButterfliesGo(y, x, w, radix, stride)
}

func octetPower(dst, x []Octet, w []complex128) {
	if active == neon {
		octetPowerNEON(&dst[0], &x[0], &w[0], len(dst))
		return
	}
	octetPowerGo(dst, x, w)
}

//go:noescape
func taperNEON(dst, x, w *float64, n int, origin float64)

//go:noescape
func octetButterfliesNEON(y, x *Octet, w []complex128, radix, groups, stride int)

//go:noescape
func octetPowerNEON(dst, x *Octet, w *complex128, n int)
