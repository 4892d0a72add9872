package svm

import (
	"math"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

func TestClassifierLearns(t *testing.T) {
	x, y := blobs(1, 400, 4, 4)
	testX, testY := blobs(2, 400, 4, 4)
	for _, k := range allKernels {
		c := mustClassifier(t, x, y, Settings{Kernel: k, Gamma: 0.1, Balanced: true})
		require.Greater(t, accuracy(c.Predict, testX, testY), 0.75, k)
		require.Equal(t, 4, c.Features())
		if k == Linear {
			require.Equal(t, 6, c.Vectors())
			require.Greater(t, c.Report().SupportVectors, 100)
		} else {
			require.Equal(t, c.Report().SupportVectors, c.Vectors())
		}
	}
}

func TestRegressorLearns(t *testing.T) {
	x, y := wave(1, 400, 2)
	r := mustRegressor(t, x, y, Settings{})
	require.InDelta(t, math.Sin(2)+0.5, r.Predict([]float64{2, 1}), 0.15)
	require.True(t, math.IsNaN(r.Predict([]float64{math.NaN(), 1})))
}

func TestSignDoesNotDependOnRowOrder(t *testing.T) {
	for _, order := range [][]int{{0, 1, 2, 3}, {3, 2, 1, 0}} {
		x := mat.NewDense(4, 1, pick([]float64{-3, -1, 1, 3}, order))
		c := mustClassifier(t, x, pick([]int{0, 0, 1, 1}, order), Settings{Kernel: Linear, C: 100})
		require.Equal(t, []int{0, 1}, c.Classes())
		require.InDelta(t, 1, c.Decision(nil, []float64{1})[0], 1e-3)
		require.InDelta(t, -2, c.Decision(nil, []float64{-2})[0], 1e-3)
	}
}

// Each decision value is that of a classifier trained on its pair alone.
func TestDecisionOrder(t *testing.T) {
	x, y := blobs(1, 120, 4, 4)
	s := Settings{Unscaled: true}
	row := []float64{0.5, 1, -1, 2}
	got := mustClassifier(t, x, y, s).Decision(nil, row)
	for p, pair := range [][2]int{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}} {
		var data []float64
		var labels []int
		for i, label := range y {
			if label == pair[0] || label == pair[1] {
				data, labels = append(data, x.RawRowView(i)...), append(labels, label)
			}
		}
		require.InDelta(t, mustClassifier(t, mat.NewDense(60, 4, data), labels, s).Decision(nil, row)[0], got[p], 1e-12)
	}
}

func TestBatchEqualsPredict(t *testing.T) {
	x, y := blobs(1, 700, 3, 3)
	_, targets := wave(1, 700, 3)
	for _, k := range []Kernel{RBF, Linear} {
		c, r := mustClassifier(t, x, y, Settings{Kernel: k}), mustRegressor(t, x, targets, Settings{Kernel: k})
		cal, err := c.Calibrate(x, y)
		require.NoError(t, err)
		for _, workers := range []int{math.MinInt, 0, 3} {
			labels, err := c.PredictBatch(nil, x, workers)
			require.NoError(t, err)
			likeliest, err := cal.PredictBatch(nil, x.T().T(), workers)
			require.NoError(t, err)
			estimates := make([]float64, 700)
			_, err = r.PredictBatch(estimates, x, workers)
			require.NoError(t, err)
			for i, row := range rowViews(x) {
				require.Equal(t, c.Predict(row), labels[i])
				require.Equal(t, cal.Predict(row), likeliest[i])
				require.Equal(t, r.Predict(row), estimates[i])
			}
		}
	}
}

func TestPredictionRefusesBadInput(t *testing.T) {
	x, y := blobs(1, 20, 2, 2)
	c := mustClassifier(t, x, y, Settings{Kernel: Polynomial})
	for want, x := range map[string]mat.Matrix{
		"svm: no rows": nil,
		"svm: the rows have 3 columns but the model has 2 features": mat.NewDense(1, 3, nil),
		"svm: row 0, column 1 is NaN":                               mat.NewDense(1, 2, []float64{0, math.NaN()}),
		"svm: row 1 is too large":                                   mat.NewDense(2, 2, []float64{0, 0, 1e200, 0}),
	} {
		_, err := c.PredictBatch(nil, x, 1)
		require.ErrorContains(t, err, want)
	}
	_, err := c.PredictBatch(make([]int, 3), x, 1)
	require.EqualError(t, err, "svm: 20 rows but dst has length 3")
	_, err = new(Regressor).PredictBatch(nil, x, 1)
	require.ErrorIs(t, err, errEmptyModel)

	require.PanicsWithValue(t, badRow, func() { c.Predict([]float64{1}) })
	require.PanicsWithValue(t, badRow, func() { new(Regressor).Predict(nil) })
	require.PanicsWithValue(t, badDst, func() { c.Decision(make([]float64, 2), []float64{1, 2}) })
}

func TestPredictionAllocatesNothing(t *testing.T) {
	x, y := blobs(1, 100, stackFeatures, stackClasses)
	for _, k := range allKernels {
		c, r := mustClassifier(t, x, y, Settings{Kernel: k}), mustRegressor(t, x, mat.Col(nil, 0, x), Settings{Kernel: k})
		cal, err := c.Calibrate(x, y)
		require.NoError(t, err)
		row, decisions, p := x.RawRowView(0), make([]float64, stackOutputs), make([]float64, stackClasses)
		require.Zero(t, testing.AllocsPerRun(5, func() {
			c.Predict(row)
			c.Decision(decisions, row)
			cal.Predict(row)
			cal.Probabilities(p, row)
			r.Predict(row)
		}))
	}
}

// The model is large enough to take its working memory from the pool.
func TestConcurrentPrediction(t *testing.T) {
	x, y := blobs(1, 120, stackFeatures+1, stackClasses+2)
	c, err := mustClassifier(t, x, y, Settings{}).Calibrate(x, y)
	require.NoError(t, err)
	want := predictAll(c, x)
	require.Equal(t, 1.0, accuracy(c.Predict, x, y))
	var wg sync.WaitGroup
	for range 3 {
		wg.Go(func() { assert.Equal(t, want, predictAll(c, x)) })
	}
	wg.Wait()
}
