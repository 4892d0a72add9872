//go:build !noasm

package vec

func adam(w, mean, square, grad []float64, r AdamRates) {
	n := len(w) &^ 7
	k := [6]float64{r.Beta1, 1 - r.Beta1, r.Beta2, 1 - r.Beta2, r.Step, r.Epsilon}
	switch {
	case n == 0 || active < avx2:
		n = 0
	case active >= avx512:
		adamAVX512(&w[0], &mean[0], &square[0], &grad[0], n, &k)
	default:
		adamAVX2(&w[0], &mean[0], &square[0], &grad[0], n, &k)
	}
	adamGo(w[n:], mean[n:], square[n:], grad[n:], r)
}

//go:noescape
func adamAVX2(w, mean, square, grad *float64, n int, k *[6]float64)

//go:noescape
func adamAVX512(w, mean, square, grad *float64, n int, k *[6]float64)
