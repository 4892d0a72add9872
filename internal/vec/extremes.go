package vec

// Extremes returns the least and the greatest value of x, which must hold no NaN.
// It panics if x is empty.
func Extremes(x []float64) (lo, hi float64) {
	if len(x) == 0 {
		panic(badLength)
	}
	return extremes(x)
}

func extremesGo(x []float64) (lo, hi float64) {
	lo, hi = x[0], x[0]
	for _, v := range x {
		// The built-in min and max would spend most of the time looking for NaN.
		if v < lo {
			lo = v
		}
		if v > hi {
			hi = v
		}
	}
	return lo, hi
}
