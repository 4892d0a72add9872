//go:build !(amd64 || arm64) || noasm

package vec

func toOctets(dst []Octet, x []float64) { toOctetsGo(dst, x) }

func fromOctets(dst []float64, x []Octet) { fromOctetsGo(dst, x) }

func analyzeOctets(lo, hi, x []Octet, g, h, _ []float64) { analyzeOctetsGo(lo, hi, x, g, h) }
