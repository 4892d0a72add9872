package regress

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

// maxCoefficients bounds the size of a fit, which factorises a square matrix of
// that order.
const maxCoefficients = 2048

// Settings control a fit. The zero value gives every row the same weight and
// has no penalty.
type Settings struct {
	// L2 penalises the sum of the squared coefficients, but not the intercept.
	// It is the alpha of scikit-learn's Ridge, and 1/C of its
	// LogisticRegression.
	L2 float64

	// Standardize applies the penalty to the coefficients of columns scaled to
	// unit variance, so that the fit does not depend on their units. The
	// variance counts each row of positive weight once.
	Standardize bool

	// Weights holds a weight for each row: two counts the row's error twice,
	// and zero leaves the row out. Nil means a weight of one for all.
	Weights []float64

	// MaxIterations caps the Newton steps of logistic regression. Zero means
	// 500; about ten are usual.
	MaxIterations int

	// Progress, if not nil, is called after each Newton step with its number,
	// from 1, and the objective divided by the sum of the weights.
	Progress func(iteration int, loss float64)
}

// A design is the table that a fit works on. Its columns are always
// standardised, for the sake of conditioning; Settings.Standardize only
// chooses the penalty.
type design struct {
	columns [][]float64 // a column of ones, then the features
	penalty []float64   // of each column's squared coefficient
	weights []float64   // positive
	source  []int       // the row of the input that each row came from
	scaling dataset.Scaling
}

// newDesign takes ownership of x, whose values must be finite.
func newDesign(x *mat.Dense, s Settings) (*design, error) {
	rows, cols := x.Dims()
	switch {
	case s.L2 < 0 || !dataset.Finite(s.L2):
		return nil, fmt.Errorf("L2 is %v; it must be finite and not negative", s.L2)
	case s.MaxIterations < 0:
		return nil, fmt.Errorf("MaxIterations is %d; it must not be negative", s.MaxIterations)
	case s.Weights != nil && len(s.Weights) != rows:
		return nil, fmt.Errorf("%d rows but %d weights", rows, len(s.Weights))
	case cols > maxCoefficients:
		return nil, fmt.Errorf("%d columns are more than the limit of %d", cols, maxCoefficients)
	}
	d := &design{weights: make([]float64, 0, rows), source: make([]int, 0, rows)}
	for i := range rows {
		w := 1.0
		if s.Weights != nil {
			w = s.Weights[i]
		}
		if w < 0 || !dataset.Finite(w) {
			return nil, fmt.Errorf("the weight of row %d is %v", i, w)
		}
		if w > 0 {
			x.SetRow(len(d.source), x.RawRowView(i))
			d.weights, d.source = append(d.weights, w), append(d.source, i)
		}
	}
	if rows = len(d.source); rows == 0 {
		return nil, errors.New("every weight is zero")
	}
	if total := floats.Sum(d.weights); !dataset.Finite(total) {
		return nil, fmt.Errorf("the sum of the weights is %v", total)
	}
	x = x.Slice(0, rows, 0, cols).(*mat.Dense)
	var err error
	if d.scaling, err = dataset.StandardizeVarying(x); err != nil {
		return nil, err
	}
	d.scaling.ApplyRows(x)

	d.columns = table(cols+1, rows)
	for i := range rows {
		d.columns[0][i] = 1
		for j, v := range x.RawRowView(i) {
			d.columns[j+1][i] = v
		}
	}
	d.penalty = make([]float64, cols+1)
	for j, f := range d.scaling.Factor {
		// Any penalty holds a constant column at zero, and keeps the fit regular.
		if f == 0 {
			d.penalty[j+1] = 1
			continue
		}
		if s.Standardize {
			f = 1
		}
		if d.penalty[j+1] = s.L2 * f * f; !dataset.Finite(d.penalty[j+1]) {
			return nil, fmt.Errorf("column %d varies too little for an L2 of %v", j, s.L2)
		}
	}
	return d, nil
}

// centreOnMedians moves each feature's origin to about its median. A wild value
// drags the mean away from all the other rows, and among those the column is then
// hard to tell from the column of ones.
func (d *design) centreOnMedians() {
	sample := make([]float64, min(len(d.source), 101))
	for j, column := range d.columns[1:] {
		if d.scaling.Factor[j] == 0 {
			continue
		}
		for i := range sample {
			sample[i] = column[i*(len(column)/len(sample))]
		}
		slices.Sort(sample)
		median := sample[len(sample)/2]
		floats.AddConst(-median, column)
		d.scaling.Offset[j] += median / d.scaling.Factor[j]
	}
}

// unscale turns the coefficients of the design's columns into a function of
// the input.
func (d *design) unscale(beta []float64) (affine, error) {
	f := affine{Intercept: beta[0], Coefficients: make([]float64, len(beta)-1)}
	for j, b := range beta[1:] {
		f.Coefficients[j] = b * d.scaling.Factor[j]
		f.Intercept -= f.Coefficients[j] * d.scaling.Offset[j]
	}
	if !dataset.Finite(f.Intercept) {
		return affine{}, errOverflow
	}
	return f, nil
}

var errOverflow = errors.New("the values or their weights are too large")

// table returns m zeroed slices of length n.
func table(m, n int) [][]float64 {
	t, data := make([][]float64, m), make([]float64, m*n)
	for i := range t {
		t[i] = data[i*n : (i+1)*n : (i+1)*n]
	}
	return t
}

// prefix adds the package's name to an error that is not nil.
func prefix(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("regress: %w", err)
}
