//go:build !noasm

package vec

func adam(w, mean, square, grad []float64, r AdamRates) {
	if n := len(w) &^ 7; n > 0 && active == neon {
		adamNEON(&w[0], &mean[0], &square[0], &grad[0], n, &[6]float64{r.Beta1, 1 - r.Beta1, r.Beta2, 1 - r.Beta2, r.Step, r.Epsilon})
		w, mean, square, grad = w[n:], mean[n:], square[n:], grad[n:]
	}
	adamGo(w, mean, square, grad, r)
}

//go:noescape
func adamNEON(w, mean, square, grad *float64, n int, k *[6]float64)
