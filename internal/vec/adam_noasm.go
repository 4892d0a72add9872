//go:build !(amd64 || arm64) || noasm

package vec

func adam(w, mean, square, grad []float64, r AdamRates) { adamGo(w, mean, square, grad, r) }
