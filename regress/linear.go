package regress

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/vec"
)

// FitLine returns the line y = slope·x + intercept with the least squared error
// in y. It is an error for all of x to be equal to twelve digits.
func FitLine(x, y []float64) (slope, intercept float64, err error) {
	if len(x) == 0 {
		return 0, 0, errors.New("regress: no rows")
	}
	r, err := TrainRegressor(mat.NewVecDense(len(x), x), y, Settings{})
	if err != nil {
		return 0, 0, err
	}
	if s, _ := dataset.StandardizeVarying(mat.NewDense(len(x), 1, x)); s.Factor[0] == 0 {
		return 0, 0, fmt.Errorf("regress: every x is %v, so the slope is undefined", x[0])
	}
	return r.f.Coefficients[0], r.f.Intercept, nil
}

// An affine is the function Coefficients·x + Intercept.
type affine struct {
	Intercept    float64
	Coefficients []float64
}

func (f affine) at(x []float64) float64 {
	if len(x) != len(f.Coefficients) {
		panic(fmt.Sprintf("regress: %d values for a model of %d features", len(x), len(f.Coefficients)))
	}
	return vec.Dot(f.Coefficients, x) + f.Intercept
}

// A Regressor is a linear function fitted by least squares.
type Regressor struct{ f affine }

// TrainRegressor returns the coefficients β and the intercept b that minimise
//
//	Σ wᵢ (yᵢ - β·xᵢ - b)² + L2 ‖β‖²
//
// over the rows of x, which has at most 2048 columns. A column that is
// constant, to twelve digits, gets a coefficient of zero. Where columns are
// collinear, or outnumber the rows, the result is the solution of least norm for
// the standardised columns. Finding it is slow beyond a few hundred columns; a
// penalty avoids the need.
func TrainRegressor(x mat.Matrix, y []float64, s Settings) (*Regressor, error) {
	data, err := dataset.Copy(x)
	if err != nil {
		return nil, prefix(err)
	}
	if err := dataset.CheckTargets(y, data.RawMatrix().Rows); err != nil {
		return nil, prefix(err)
	}
	d, err := newDesign(data, s)
	if err != nil {
		return nil, prefix(err)
	}
	beta, err := leastSquares(d, y)
	if err != nil {
		return nil, prefix(err)
	}
	f, err := d.unscale(beta)
	if err != nil {
		return nil, prefix(err)
	}
	return &Regressor{f}, nil
}

// leastSquares returns the coefficients of the design's columns. It avoids the
// normal equations, which square the condition number.
func leastSquares(d *design, y []float64) ([]float64, error) {
	// Each row is multiplied by the root of its weight, the penalty becomes one
	// more row for each column, and y is the last column.
	p, rows := len(d.columns), len(d.source)
	a := table(p+1, rows+p)
	for i, w := range d.weights {
		w = math.Sqrt(w)
		for j, column := range d.columns {
			a[j][i] = w * column[i]
		}
		a[p][i] = w * y[d.source[i]]
	}
	// Columns of equal length keep a heavy penalty on one from hiding the others.
	scale := make([]float64, p)
	for j := range p {
		a[j][rows+j] = math.Sqrt(d.penalty[j])
		if norm := floats.Norm(a[j], 2); norm > 0 {
			scale[j] = 1 / norm
			floats.Scale(scale[j], a[j])
		}
	}
	r := triangle(a)
	if !dataset.Finite(mat.Norm(r, 1)) {
		return nil, errOverflow
	}

	// Below its first row, r describes centred columns, so the intercept takes
	// no part in the norm that is minimised.
	beta := make([]float64, p)
	copy(beta[1:], mat.Col(nil, p, r)[1:])
	if err := solveTriangle(beta[1:], r.Slice(1, p, 1, p).(*mat.Dense), d.rounding(scale)); err != nil {
		return nil, err
	}
	first := r.RawRowView(0)
	beta[0] = (first[p] - vec.Dot(first[1:p], beta[1:])) / first[0]
	floats.Mul(beta, scale)
	return beta, nil
}

// solveTriangle replaces b by the least-norm solution of r·x = b, where r is upper
// triangular and its singular values below cutoff times the greatest count as zero.
func solveTriangle(b []float64, r *mat.Dense, cutoff float64) error {
	// Back-substitution gives the same much sooner, if no value is near the cutoff.
	n, raw := len(b), r.RawMatrix()
	t := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Data: raw.Data, Stride: raw.Stride}
	if lapack64.Trcon(lapack.MaxColumnSum, t, make([]float64, 3*n), make([]int, n)) > 10*float64(n)*cutoff {
		blas64.Trsv(blas.NoTrans, t, blas64.Vector{N: n, Data: b, Inc: 1})
		return nil
	}
	var svd mat.SVD
	if !svd.Factorize(r, mat.SVDThin) {
		return errors.New("the singular value decomposition failed")
	}
	rhs := mat.NewDense(n, 1, slices.Clone(b))
	clear(b)
	if rank := svd.Rank(cutoff); rank > 0 {
		svd.SolveTo(mat.NewDense(n, 1, b), rhs, rank)
	}
	return nil
}

// rounding returns the singular value, relative to the greatest, below which the
// columns, times scale, are collinear. Beside the error of the factorisation, it
// allows for that of the input: centring a column that is far from zero magnifies
// its last digit.
func (d *design) rounding(scale []float64) float64 {
	const epsilon = 0x1p-52
	units := float64(len(d.source) + len(d.columns))
	for j, factor := range d.scaling.Factor {
		units += math.Abs(d.scaling.Offset[j]) * factor * scale[j+1] / scale[0]
	}
	// A column that varies only in its last digits must not silence the others.
	return min(epsilon*units, 1e-7)
}

// triangle returns R, without its last row, of the QR factorisation of the given
// columns, which it overwrites. It uses modified Gram-Schmidt, which is backward
// stable for least squares when the right-hand side is the last column.
func triangle(columns [][]float64) *mat.Dense {
	p := len(columns) - 1
	r := mat.NewDense(p, p+1, nil)
	for j, q := range columns[:p] {
		norm := math.Sqrt(vec.Dot(q, q))
		if norm < 1e-100 { // Nothing is left of a column of length one.
			continue
		}
		r.Set(j, j, norm)
		floats.Scale(1/norm, q)
		for k := j + 1; k <= p; k++ {
			along := vec.Dot(q, columns[k])
			r.Set(j, k, along)
			vec.AddScaled(columns[k], -along, q)
		}
	}
	return r
}

// Features returns the length of the rows that the model takes.
func (r *Regressor) Features() int { return len(r.f.Coefficients) }

// Coefficients returns a copy of β, in the units of the input.
func (r *Regressor) Coefficients() []float64 { return slices.Clone(r.f.Coefficients) }

// Intercept returns the prediction for a row of zeros.
func (r *Regressor) Intercept() float64 { return r.f.Intercept }

// Predict returns β·x + b. It allocates nothing, and panics if x does not have
// [Regressor.Features] values.
func (r *Regressor) Predict(x []float64) float64 { return r.f.at(x) }

// PredictBatch stores the prediction for each row of x in dst, which is
// allocated if nil, and returns it. If workers is above one, that many
// goroutines share the rows, with the same results.
func (r *Regressor) PredictBatch(dst []float64, x mat.Matrix, workers int) ([]float64, error) {
	dst, err := dataset.MapRows(dst, x, r.Features(), workers, r.Predict)
	return dst, prefix(err)
}
