//go:build !noasm

package vec

func extremes(x []float64) (lo, hi float64) {
	if active == neon && len(x) >= 8 {
		return extremesNEON(x)
	}
	return extremesGo(x)
}

//go:noescape
func extremesNEON(x []float64) (lo, hi float64)
