//go:build !amd64 || noasm

package vec

func spill(dst, x []float64) { copy(dst, x) }

func fence() {}

func spillPays() bool { return false }
