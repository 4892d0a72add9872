package svm

import "gonum.org/v1/gonum/mat"

// A Regressor estimates a number from a row. It is immutable, and safe for
// concurrent use.
type Regressor struct {
	m model
}

// Features returns the length of the rows that r takes.
func (r *Regressor) Features() int { return r.m.features }

// Vectors returns the number of vectors that a prediction visits, which sets its
// cost. They are the support vectors, except that a linear model keeps only their
// weighted sum.
func (r *Regressor) Vectors() int { return len(r.m.vectors) }

// Report says how training ended.
func (r *Regressor) Report() Report { return r.m.report }

// Predict returns the estimate for x, which is NaN if x holds a NaN and the model
// has any vectors. It allocates nothing, and panics if len(x) is not r.Features().
func (r *Regressor) Predict(x []float64) float64 {
	var out [1]float64
	r.m.outputs(out[:], x)
	return out[0]
}

// PredictBatch stores the estimate for each row of x in dst, which is allocated
// if nil, and returns it. If workers is above one, that many goroutines share the
// rows. The estimates are always exactly those that Predict gives.
func (r *Regressor) PredictBatch(dst []float64, x mat.Matrix, workers int) ([]float64, error) {
	return predictBatch(&r.m, dst, x, workers, func(out []float64) float64 { return out[0] })
}
