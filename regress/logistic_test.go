package regress_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/regress"
)

// blobs returns normal rows, with class k moved by gap along column k.
func blobs(rows, cols, classes int, gap float64) (*mat.Dense, []int) {
	rng := rand.New(rand.NewPCG(1, 2))
	x, y := mat.NewDense(rows, cols, nil), make([]int, rows)
	for i := range y {
		row := x.RawRowView(i)
		for j := range row {
			row[j] = rng.NormFloat64()
		}
		y[i] = i % classes
		row[y[i]%cols] += gap
	}
	return x, y
}

// eachClassCount runs f for the two-class and the multinomial model.
func eachClassCount(t *testing.T, f func(t *testing.T, classes int)) {
	for _, classes := range []int{2, 4} {
		t.Run(fmt.Sprint(classes, " classes"), func(t *testing.T) { f(t, classes) })
	}
}

func TestWorkersDoNotChangePredictions(t *testing.T) {
	x, y := blobs(3000, 4, 3, 1)
	c := must(regress.TrainClassifier(t.Context(), x, y, regress.Settings{}))
	require.Equal(t, must(c.PredictBatch(nil, x, 1)), must(c.PredictBatch(nil, x, 3)))
	r := must(regress.TrainRegressor(x, mat.Col(nil, 0, x), regress.Settings{L2: 1}))
	require.Equal(t, must(r.PredictBatch(nil, x, 1)), must(r.PredictBatch(nil, x, 3)))
}

func TestSeparableClasses(t *testing.T) {
	eachClassCount(t, func(t *testing.T, classes int) {
		for _, shape := range [][2]int{{300, 5}, {8, 30}} {
			x, y := blobs(shape[0], shape[1], classes, 12)
			c, err := regress.TrainClassifier(t.Context(), x, y, regress.Settings{})
			require.NoError(t, err)
			require.Equal(t, y, must(c.PredictBatch(nil, x, 1)))
			require.Less(t, mat.Max(c.Coefficients()), 100.0)
		}
	})
}

// At the optimum, each column's weighted residuals balance its penalty.
func TestClassifierIsStationary(t *testing.T) {
	eachClassCount(t, func(t *testing.T, classes int) {
		x, y := blobs(600, 6, classes, 1)
		s := regress.Settings{L2: 3}
		for i := range y {
			s.Weights = append(s.Weights, float64(i%3))
			x.Set(i, 4, 7)            // constant
			x.Set(i, 5, 2*x.At(i, 0)) // collinear
		}
		for _, s.L2 = range []float64{0, 3} {
			c := must(regress.TrainClassifier(t.Context(), x, y, s))
			grad := c.Coefficients()
			require.Zero(t, grad.At(0, 4))
			grad.Scale(s.L2, grad)
			scores, _ := grad.Dims()
			for i, label := range y {
				p := c.Probabilities(nil, x.RawRowView(i))
				p[label]--
				for k, residual := range p[classes-scores:] {
					floats.AddScaled(grad.RawRowView(k), s.Weights[i]*residual, x.RawRowView(i))
				}
			}
			require.InDelta(t, 0, mat.Norm(grad, 2), iterative)
		}
	})
}

// Powers of normal deviates have outliers like those of raw EEG band powers,
// which leave most rows crowded together and the curvature tiny.
func TestHeavyTailsConverge(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		classes := 2 + rng.IntN(4)
		x, y := blobs(classes+rng.IntN(80), 1+rng.IntN(6), classes, 8*rng.Float64())
		x.Apply(func(_, _ int, v float64) float64 { return math.Pow(v, 7) }, x)
		_, err := regress.TrainClassifier(t.Context(), x, y, regress.Settings{L2: float64(rng.IntN(2))})
		require.NoError(t, err)
	}
}

func TestStandardizeIgnoresUnits(t *testing.T) {
	x, y := blobs(200, 3, 2, 1)
	var scaled mat.Dense
	scaled.Mul(x, mat.NewDiagDense(3, []float64{1e-9, 1, 1e12}))
	s := regress.Settings{L2: 5, Standardize: true}
	a := must(regress.TrainClassifier(t.Context(), x, y, s))
	b := must(regress.TrainClassifier(t.Context(), &scaled, y, s))
	require.InDelta(t, a.LogOdds(x.RawRowView(0)), b.LogOdds(scaled.RawRowView(0)), closedForm)
}

func TestClassifierOutputsAgree(t *testing.T) {
	eachClassCount(t, func(t *testing.T, classes int) {
		x, y := blobs(200, 4, classes, 1)
		for i := range y {
			y[i] = 5 - 10*y[i]
		}
		c := must(regress.TrainClassifier(t.Context(), x, y, regress.Settings{L2: 1}))
		require.IsIncreasing(t, c.Classes())
		p := make([]float64, classes)
		for i := range y {
			row := x.RawRowView(i)
			last := c.Probabilities(p, row)[classes-1]
			require.InDelta(t, 1, floats.Sum(p), closedForm)
			require.InDelta(t, math.Log(last/(1-last)), c.LogOdds(row), closedForm)
			require.Equal(t, c.Classes()[floats.MaxIdx(p)], c.Predict(row))
		}

		far := []float64{1e6, 0, 0, 0}
		require.Equal(t, 1.0, c.Probabilities(p, far)[classes-1])
		require.InDelta(t, 1e6, c.LogOdds(far), 0.9e6)
		lost := []float64{math.NaN(), 0, 0, 0}
		require.Equal(t, c.Classes()[0], c.Predict(lost))
		require.True(t, math.IsNaN(c.LogOdds(lost)))

		require.Zero(t, testing.AllocsPerRun(10, func() { c.Predict(far); c.LogOdds(far); c.Probabilities(p, far) }))
		require.PanicsWithValue(t, "regress: 3 values for a model of 4 features", func() { c.Predict(far[1:]) })
		require.Panics(t, func() { c.Probabilities(p[1:], far) })
	})
}

func TestClassifierStops(t *testing.T) {
	x, y := blobs(100, 2, 2, 2)
	var losses []float64
	s := regress.Settings{MaxIterations: 3, Progress: func(_ int, loss float64) { losses = append(losses, loss) }}
	c, err := regress.TrainClassifier(t.Context(), x, y, s)
	require.ErrorIs(t, err, regress.ErrNotConverged)
	require.EqualError(t, err, "regress: not converged after 3 iterations")
	require.Equal(t, 1, c.Predict([]float64{0, 2}))
	require.Len(t, losses, 3)
	require.IsDecreasing(t, losses)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = regress.TrainClassifier(ctx, x, y, regress.Settings{Progress: func(int, float64) { cancel() }})
	require.ErrorIs(t, err, context.Canceled)
}

func BenchmarkTrainClassifier(b *testing.B) {
	for _, size := range [][3]int{{5000, 60, 2}, {50000, 60, 2}, {10000, 60, 6}} {
		x, y := blobs(size[0], size[1], size[2], 2)
		b.Run(fmt.Sprintf("%dx%d/classes=%d", size[0], size[1], size[2]), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(regress.TrainClassifier(b.Context(), x, y, regress.Settings{L2: 1}))
			}
		})
	}
}

func BenchmarkLogOdds(b *testing.B) {
	x, y := blobs(200, 60, 2, 2)
	c := must(regress.TrainClassifier(b.Context(), x, y, regress.Settings{L2: 1}))
	b.ReportAllocs()
	for b.Loop() {
		c.LogOdds(x.RawRowView(0))
	}
}
