package vec

import "math"

// AdamRates holds the constants of one [Adam] step.
type AdamRates struct{ Beta1, Beta2, Step, Epsilon float64 }

// Adam is
//
//	for i, g := range grad {
//		mean[i] = r.Beta1*mean[i] + (1-r.Beta1)*g
//		square[i] = r.Beta2*square[i] + (1-r.Beta2)*g*g
//		w[i] -= r.Step * mean[i] / (math.Sqrt(square[i]) + r.Epsilon)
//	}
//
// It panics if the lengths differ.
func Adam(w, mean, square, grad []float64, r AdamRates) {
	if len(mean) != len(w) || len(square) != len(w) || len(grad) != len(w) {
		panic(badLength)
	}
	adam(w, mean, square, grad, r)
}

func adamGo(w, mean, square, grad []float64, r AdamRates) {
	w, mean, square = w[:len(grad)], mean[:len(grad)], square[:len(grad)]
	for i, g := range grad {
		m := r.Beta1*mean[i] + (1-r.Beta1)*g
		v := r.Beta2*square[i] + (1-r.Beta2)*g*g
		mean[i], square[i] = m, v
		w[i] -= r.Step * m / (math.Sqrt(v) + r.Epsilon)
	}
}
