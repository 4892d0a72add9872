//go:build !noasm

package vec

func extremes(x []float64) (lo, hi float64) {
	if active >= avx2 && len(x) >= 8 {
		return extremesAVX2(x)
	}
	return extremesGo(x)
}

//go:noescape
func extremesAVX2(x []float64) (lo, hi float64)
