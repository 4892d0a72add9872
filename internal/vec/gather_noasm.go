//go:build !amd64 || noasm

package vec

func copyFetching(dst, src, _ []float64) { copy(dst, src) }
