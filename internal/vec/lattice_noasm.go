//go:build !(amd64 || arm64) || noasm

package vec

func lattice(lo, hi, x []Octet, l *Lattice, _ []float64) { latticeGo(lo, hi, x, l) }
