package regress_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/regress"
)

// The normal equations would lose every digit of this fit.
func TestIllConditionedPolynomial(t *testing.T) {
	const rows, degree = 50, 10
	x, y := mat.NewDense(rows, degree, nil), make([]float64, rows)
	for i := range y {
		for j := range degree {
			x.Set(i, j, math.Pow(0.5+float64(i)/rows, float64(j+1)))
		}
		y[i] = 1 + floats.Sum(x.RawRowView(i))
	}
	r := must(regress.TrainRegressor(x, y, regress.Settings{}))
	require.InDeltaSlice(t, slices.Repeat([]float64{1}, degree), r.Coefficients(), 1e-4)
}

// At the optimum, for any shape, each column's weighted residuals balance its penalty.
func TestRegressorIsStationary(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		rows, cols := 1+rng.IntN(20), 1+rng.IntN(12)
		x, _ := blobs(rows, cols, 2, 3)
		y, s := make([]float64, rows), regress.Settings{L2: float64(rng.IntN(2))}
		for i := range y {
			y[i] = rng.NormFloat64()
			s.Weights = append(s.Weights, 0.1+rng.Float64())
		}
		r := must(regress.TrainRegressor(x, y, s))
		grad, bias := r.Coefficients(), 0.0
		floats.Scale(s.L2, grad)
		for i, estimate := range must(r.PredictBatch(nil, x, 1)) {
			residual := s.Weights[i] * (estimate - y[i])
			floats.AddScaled(grad, residual, x.RawRowView(i))
			bias += residual
		}
		require.InDelta(t, 0, floats.Norm(append(grad, bias), 2), closedForm, "%d by %d", rows, cols)
	}
}

func TestDegenerateColumns(t *testing.T) {
	x := mat.NewDense(4, 3, []float64{
		0.1, 1, 10,
		math.Nextafter(0.1, 1), 2, 20,
		0.1, 4, 40,
		0.1, 7, 70,
	})
	r := must(regress.TrainRegressor(x, []float64{5, 7, 11, 17}, regress.Settings{}))
	require.InDeltaSlice(t, []float64{0, 1, 0.1}, r.Coefficients(), closedForm)
	require.Zero(t, r.Coefficients()[0])
	require.InDelta(t, 3, r.Intercept(), closedForm)
	require.Zero(t, testing.AllocsPerRun(10, func() { r.Predict(x.RawRowView(0)) }))

	r = must(regress.TrainRegressor(x.Slice(0, 1, 0, 3), []float64{5}, regress.Settings{}))
	require.Equal(t, 5.0, r.Predict([]float64{1, 2, 3}))
}

// A column that is the sum of two others, up to the rounding of a large offset,
// holds nothing more to fit.
func TestCollinearFarFromZero(t *testing.T) {
	x, _ := blobs(20, 3, 2, 0)
	y := mat.Col(nil, 2, x)
	for i := range y {
		a, b := x.At(i, 0)+4000, x.At(i, 1)+4000
		x.SetRow(i, []float64{a, b, a + b})
	}
	full := must(regress.TrainRegressor(x, y, regress.Settings{}))
	two := must(regress.TrainRegressor(x.Slice(0, 20, 0, 2), y, regress.Settings{}))
	require.Less(t, floats.Norm(full.Coefficients(), 2), 1.0)
	require.InDelta(t, two.Predict(x.RawRowView(0)[:2]), full.Predict(x.RawRowView(0)), closedForm)
}

func TestLineInAnyUnits(t *testing.T) {
	for _, c := range []struct{ unit, offset float64 }{{1, 1.7e9}, {1e-100, 0}, {1e100, 0}} {
		x := []float64{c.offset, c.offset + c.unit, c.offset + 3*c.unit}
		slope, _, err := regress.FitLine(x, []float64{1, 3, 7})
		require.NoError(t, err)
		require.InEpsilon(t, 2/c.unit, slope, closedForm)
	}
}

func TestWeightsCountRows(t *testing.T) {
	x, y := mat.NewVecDense(4, []float64{0, 1, 1e9, 3}), []float64{1, 0, 1e9, 4}
	weighted := must(regress.TrainRegressor(x, y, regress.Settings{L2: 1, Weights: []float64{1, 2, 0, 1}}))
	require.Equal(t, []float64{0, 1, 1e9, 3}, x.RawVector().Data)
	x, y = mat.NewVecDense(4, []float64{0, 1, 1, 3}), []float64{1, 0, 0, 4}
	repeated := must(regress.TrainRegressor(x, y, regress.Settings{L2: 1}))
	require.InDelta(t, repeated.Predict([]float64{9}), weighted.Predict([]float64{9}), closedForm)
}

func TestBadTrainingInput(t *testing.T) {
	x, values, labels := mat.NewDense(2, 1, []float64{1, 2}), []float64{0, 1}, []int{0, 1}
	fit := func(x mat.Matrix, y []float64, s regress.Settings) error {
		return errorOf(regress.TrainRegressor(x, y, s))
	}
	classify := func(x mat.Matrix, y []int, s regress.Settings) error {
		return errorOf(regress.TrainClassifier(t.Context(), x, y, s))
	}
	line := func(x, y []float64) error {
		_, _, err := regress.FitLine(x, y)
		return err
	}
	var none regress.Settings
	for want, c := range map[string]struct {
		x mat.Matrix
		s regress.Settings
	}{
		"no rows":                          {nil, none},
		"row 1, column 0 is NaN":           {mat.NewDense(2, 1, []float64{1, math.NaN()}), none},
		"3 rows but 2 ":                    {mat.NewDense(3, 1, nil), none},
		"column 0 is too large to scale":   {mat.NewDense(2, 1, []float64{1, 1e300}), none},
		"column 0 varies too little":       {mat.NewDense(2, 1, []float64{0, 1e-149}), regress.Settings{L2: 1e20}},
		"column 0 varies too little to":    {mat.NewDense(2, 1, []float64{0, 1e-200}), none},
		"2049 columns are more than the l": {mat.NewDense(2, 2049, nil), none},
		"L2 is -1":                         {x, regress.Settings{L2: -1}},
		"MaxIterations is -1":              {x, regress.Settings{MaxIterations: -1}},
		"2 rows but 1 weights":             {x, regress.Settings{Weights: []float64{1}}},
		"the weight of row 1 is -2":        {x, regress.Settings{Weights: []float64{1, -2}}},
		"every weight is zero":             {x, regress.Settings{Weights: []float64{0, 0}}},
		"the sum of the weights is +Inf":   {x, regress.Settings{Weights: []float64{1e308, 1e308}}},
	} {
		require.ErrorContains(t, fit(c.x, values, c.s), "regress: "+want)
		require.ErrorContains(t, classify(c.x, labels, c.s), "regress: "+want)
	}
	for want, err := range map[string]error{
		"no rows":                          line(nil, nil),
		"2 rows but 1 targets":             line(values, values[1:]),
		"every x is 3, so the slope":       line([]float64{3, 3}, values),
		"the values or their weights":      line([]float64{0, 1e-100}, []float64{0, 1e300}),
		"the target of row 0 is -Inf":      fit(x, []float64{math.Inf(-1), 0}, none),
		"all 2 rows are of class 1":        classify(x, []int{1, 1}, none),
		"every row of class 0 has a":       classify(x, labels, regress.Settings{Weights: values}),
		"3 classes and 700 columns":        classify(mat.NewDense(3, 700, nil), []int{0, 1, 2}, none),
		"2 columns for a model of 1 featu": errorOf(must(regress.TrainRegressor(x, values, none)).PredictBatch(nil, x.T(), 1)),
	} {
		require.ErrorContains(t, err, "regress: "+want)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func BenchmarkTrainRegressor(b *testing.B) {
	for _, rows := range []int{5000, 50000} {
		x, _ := blobs(rows, 60, 2, 2)
		y := mat.Col(nil, 0, x)
		b.Run(fmt.Sprintf("%dx60", rows), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(regress.TrainRegressor(x, y, regress.Settings{L2: 1}))
			}
		})
	}
}
