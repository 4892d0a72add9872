//go:build !(amd64 || arm64) || noasm

package vec

func forwardPass(x, w []complex128) { forwardPassGo(x, w) }

func inversePass(x, w []complex128) { inversePassGo(x, w) }

func productPass(dst, a, b []complex128) { productPassGo(dst, a, b) }
