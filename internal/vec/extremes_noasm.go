//go:build !(amd64 || arm64) || noasm

package vec

func extremes(x []float64) (lo, hi float64) { return extremesGo(x) }
