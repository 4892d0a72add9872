//go:build !noasm

package vec

func forwardPass(x, w []complex128) {
	if active == neon {
		forwardPassNEON(x, w, len(w)/3)
		return
	}
	forwardPassGo(x, w)
}

func inversePass(x, w []complex128) {
	if active == neon {
		inversePassNEON(x, w, len(w)/3)
		return
	}
	inversePassGo(x, w)
}

func productPass(dst, a, b []complex128) {
	if active == neon {
		productPassNEON(dst, a, b)
		return
	}
	productPassGo(dst, a, b)
}

//go:noescape
func forwardPassNEON(x, w []complex128, q int)

//go:noescape
func inversePassNEON(x, w []complex128, q int)

//go:noescape
func productPassNEON(dst, a, b []complex128)
