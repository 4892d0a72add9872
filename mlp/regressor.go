package mlp

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

// A Regressor is a trained network with one linear output.
type Regressor struct{ net network }

// TrainRegressor trains a network to give y[i] for row i of x. It returns an
// error that wraps [ErrDiverged] if the steps are too long, or the context's if
// that ends first.
func TrainRegressor(ctx context.Context, x mat.Matrix, y []float64, s Settings) (*Regressor, error) {
	r, err := trainRegressor(ctx, x, y, s)
	return r, prefix(err)
}

func trainRegressor(ctx context.Context, x mat.Matrix, y []float64, s Settings) (*Regressor, error) {
	data, err := dataset.Copy(x)
	if err != nil {
		return nil, err
	}
	rows, cols := data.Dims()
	if err := dataset.CheckTargets(y, rows); err != nil {
		return nil, err
	}
	s.Output = cmp.Or(s.Output, Linear)
	if err := checkOutput(s.Output, regressorKind); err != nil {
		return nil, err
	}
	if s, err = s.resolve(cols, 1); err != nil {
		return nil, err
	}
	mean, factor := 0.0, 1.0
	if !s.Unscaled {
		scaling, err := dataset.StandardizeVarying(mat.NewDense(rows, 1, y))
		if err != nil {
			return nil, errors.New("the targets are too large or too small to scale")
		}
		mean, factor = scaling.Offset[0], scaling.Factor[0]
	}
	scaled := func(x *mat.Dense, y []float64) samples {
		y = slices.Clone(y)
		for i, v := range y {
			y[i] = (v - mean) * factor
		}
		return samples{x: x, value: y}
	}
	p := problem{outputs: 1, train: scaled(data, y)}
	p.validation, err = s.Validation.samples(cols, func(x *mat.Dense) (samples, error) {
		return scaled(x, s.Validation.Targets), dataset.CheckTargets(s.Validation.Targets, x.RawMatrix().Rows)
	})
	if err != nil {
		return nil, err
	}
	net, err := p.solve(ctx, s)
	if err != nil {
		return nil, err
	}

	sd := 0.0 // A constant target is predicted exactly.
	if factor > 0 {
		sd = 1 / factor
	}
	last := net.layers[len(net.layers)-1]
	for j := range last.Weights[0] {
		last.Weights[0][j] *= sd
	}
	last.Biases[0] = last.Biases[0]*sd + mean
	if !last.finite() {
		return nil, errors.New("the targets are too large for the size of the columns")
	}
	return &Regressor{net}, nil
}

// Features returns the length of the rows that the model takes.
func (r *Regressor) Features() int { return r.net.features() }

// Predict returns the network's output, which is NaN if x holds one. It
// allocates nothing, and panics if x does not have [Regressor.Features] values.
func (r *Regressor) Predict(x []float64) float64 {
	_, y := r.net.run(nil, x)
	return y
}

// PredictBatch stores the prediction for each row of x in dst, which is
// allocated if nil, and returns it. If workers is above one, that many
// goroutines share the rows, with the same results.
func (r *Regressor) PredictBatch(dst []float64, x mat.Matrix, workers int) ([]float64, error) {
	dst, err := dataset.MapRows(dst, x, r.Features(), workers, r.Predict)
	return dst, prefix(err)
}
