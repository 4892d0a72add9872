//go:build !(amd64 || arm64) || noasm

package vec

func expScaled(dst []float64, a float64, x []float64) { expScaledGo(dst, a, x) }
