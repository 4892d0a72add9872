//go:build !(amd64 || arm64) || noasm

package vec

func cascade(dst, src []float64, sections []Biquad) { cascadeGo(dst, src, sections) }
