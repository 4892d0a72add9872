//go:build !(amd64 || arm64) || noasm

package vec

func matMulAdd(c []float64, a Strided, b []float64, m, k, n int) { matMulAddGo(c, a, b, m, k, n) }
