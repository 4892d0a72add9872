//go:build !noasm

package vec

// NEON's multiply-add overwrites an operand that a rotation still needs, and the
// copies would cost nearly all that the lattice saves.
func lattice(lo, hi, x []Octet, l *Lattice, _ []float64) {
	if active == neon {
		analyzeOctets(lo, hi, x, l.g[:], l.h[:], nil)
		return
	}
	latticeGo(lo, hi, x, l)
}
