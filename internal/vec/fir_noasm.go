//go:build !(amd64 || arm64) || noasm

package vec

func fir(dst, x, taps []float64) { firGo(dst, x, taps) }

func bounded(x []float64, limit float64) int { return boundedGo(x, limit) }
