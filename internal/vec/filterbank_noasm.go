//go:build !(amd64 || arm64) || noasm

package vec

func analyze(lo, hi, x, g, h []float64) { analyzeGo(lo, hi, x, g, h) }

func synthesize(dst, lo, hi, g, h []float64) { synthesizeGo(dst, lo, hi, g, h) }
