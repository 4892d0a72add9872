package svm

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/mat"
)

// A OneClass tells rows that resemble those it was trained on from outliers. It is
// immutable, and safe for concurrent use.
type OneClass struct {
	m model
}

// TrainOneClass fits a one-class SVM: a region that holds the rows of x, but for a
// share of about s.Nu. It ignores C, Epsilon and the weights of classes. If ctx ends
// first, the error wraps ctx.Err().
//
// The method separates the rows from the origin of the kernel's space. With any
// kernel but RBF, set [Settings.Unscaled], since standardised rows surround it.
func TrainOneClass(ctx context.Context, x mat.Matrix, s Settings) (*OneClass, error) {
	t, err := newTrainer(x, s)
	if err != nil {
		return nil, wrap(err)
	}
	m, err := t.function(ctx, oneClass(t.rows, cmp.Or(t.Nu, 0.5)))
	if err != nil {
		return nil, wrap(err)
	}
	return &OneClass{m: m}, nil
}

// Features returns the length of the rows that o takes.
func (o *OneClass) Features() int { return o.m.features }

// Vectors is like [Regressor.Vectors].
func (o *OneClass) Vectors() int { return len(o.m.vectors) }

// Report says how training ended.
func (o *OneClass) Report() Report { return o.m.report }

// Decision returns LIBSVM's decision value of x, which is positive inside the
// region. It allocates nothing, and panics if len(x) is not o.Features().
func (o *OneClass) Decision(x []float64) float64 {
	var out [1]float64
	o.m.outputs(out[:], x)
	return out[0]
}

// Predict returns 1 if x is inside the region, and -1 if it is an outlier or holds a
// NaN. It allocates nothing, and panics if len(x) is not o.Features().
func (o *OneClass) Predict(x []float64) int { return inlierLabel(o.Decision(x)) }

// PredictBatch is like [Classifier.PredictBatch].
func (o *OneClass) PredictBatch(dst []int, x mat.Matrix, workers int) ([]int, error) {
	return predictBatch(&o.m, dst, x, workers, func(out []float64) int { return inlierLabel(out[0]) })
}

func inlierLabel(decision float64) int {
	if decision > 0 {
		return 1
	}
	return -1
}
