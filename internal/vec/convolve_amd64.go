//go:build !noasm

package vec

func forwardPass(x, w []complex128) {
	if active >= avx2 {
		forwardPassAVX2(x, w, len(w)/3)
		return
	}
	forwardPassGo(x, w)
}

func inversePass(x, w []complex128) {
	switch q := len(w) / 3; {
	case active >= avx512 && q >= 4:
		inversePassAVX512(x, w, q)
	case active >= avx2:
		inversePassAVX2(x, w, q)
	default:
		inversePassGo(x, w)
	}
}

func productPass(dst, a, b []complex128) {
	if active >= avx2 {
		productPassAVX2(dst, a, b)
		return
	}
	productPassGo(dst, a, b)
}

//go:noescape
func forwardPassAVX2(x, w []complex128, q int)

//go:noescape
func inversePassAVX2(x, w []complex128, q int)

//go:noescape
func inversePassAVX512(x, w []complex128, q int)

//go:noescape
func productPassAVX2(dst, a, b []complex128)
