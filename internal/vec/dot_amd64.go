//go:build !noasm

package vec

func dot(x, y []float64) float64 {
	if active >= avx2 {
		return dotAVX2(x, y)
	}
	return dotGo(x, y)
}

func addScaled(dst []float64, a float64, x []float64) {
	if active >= avx2 {
		addScaledAVX2(dst, a, x)
		return
	}
	addScaledGo(dst, a, x)
}

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func addScaledAVX2(dst []float64, a float64, x []float64)
