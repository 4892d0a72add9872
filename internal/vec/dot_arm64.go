//go:build !noasm

package vec

func dot(x, y []float64) float64 {
	if active == neon {
		return dotNEON(x, y)
	}
	return dotGo(x, y)
}

func addScaled(dst []float64, a float64, x []float64) {
	if active == neon {
		addScaledNEON(dst, a, x)
		return
	}
	addScaledGo(dst, a, x)
}

//go:noescape
func dotNEON(x, y []float64) float64

//go:noescape
func addScaledNEON(dst []float64, a float64, x []float64)
