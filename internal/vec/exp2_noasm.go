//go:build !(amd64 || arm64) || noasm

package vec

func powersOfTwo(x []float64, shift float64) { powersOfTwoGo(x, shift) }
