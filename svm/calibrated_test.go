package svm

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// For unit normal classes shifted by 2 along their own axes, the true posterior
// is the softmax of 2x.
func TestProbabilitiesApproachTheTruth(t *testing.T) {
	for _, classes := range []int{2, 4} {
		x, y := blobs(1, 200*classes, 4, classes)
		c, err := TrainCalibrated(t.Context(), x, y, Settings{Kernel: Linear})
		require.NoError(t, err)
		require.Equal(t, upTo(classes), c.Classes())
		require.Equal(t, mustClassifier(t, x, y, Settings{Kernel: Linear}), c.Classifier())

		test, _ := blobs(2, 200, 4, classes)
		var meanError float64
		for _, row := range rowViews(test) {
			p := c.Probabilities(nil, row)
			require.InDelta(t, 1, floats.Sum(p), 1e-12)
			require.Equal(t, floats.MaxIdx(p), c.Predict(row))
			logits := floats.ScaleTo(make([]float64, classes), 2, row[:classes])
			for k := range p {
				meanError += math.Abs(p[k]-math.Exp(logits[k]-floats.LogSumExp(logits))) / float64(200*classes)
			}
		}
		require.Less(t, meanError, 0.03)
		require.True(t, math.IsNaN(c.Probabilities(nil, []float64{math.NaN(), 0, 0, 0})[0]))
		require.InDelta(t, 1, c.Probabilities(nil, []float64{1e6, 0, 0, 0})[0], 1e-6)
		require.PanicsWithValue(t, badDst, func() { c.Probabilities(make([]float64, 3), x.RawRowView(0)) })
	}
}

func TestCalibrationIsSeeded(t *testing.T) {
	x, y := blobs(1, 60, 2, 2)
	train := func(seed uint64) *Calibrated {
		c, err := TrainCalibrated(t.Context(), x, y, Settings{Seed: seed})
		require.NoError(t, err)
		return c
	}
	require.Equal(t, train(1), train(1))
	require.NotEqual(t, train(1).curves, train(2).curves)
	require.Equal(t, train(1).Classifier(), train(2).Classifier())
}

func TestTinySetsCannotInvertProbabilities(t *testing.T) {
	corners := func(n int) (*mat.Dense, []int) {
		x, y := mat.NewDense(n, 2, nil), make([]int, n)
		for i := range y {
			y[i] = i % 2
			x.SetRow(i, []float64{float64(2*y[i] - 1), float64(2*y[i] - 1)})
		}
		return x, y
	}
	x, y := corners(4)
	_, err := TrainCalibrated(t.Context(), x, y, Settings{})
	require.EqualError(t, err, "svm: class 0 has 2 rows; probabilities need at least 10 of each class")

	x, y = corners(20)
	c, err := TrainCalibrated(t.Context(), x, y, Settings{})
	require.NoError(t, err)
	require.Equal(t, 1.0, accuracy(c.Predict, x, y))
	require.InDeltaSlice(t, []float64{1.0 / 12, 11.0 / 12}, c.Probabilities(nil, []float64{1, 1}), 1e-6)

	// Labels that contradict the classifier leave it without an opinion.
	c, err = c.Classifier().Calibrate(x, append(y[1:], 0))
	require.NoError(t, err)
	require.InDeltaSlice(t, []float64{0.5, 0.5}, c.Probabilities(nil, []float64{1, 1}), 1e-12)
}

func TestCurveFitsLogisticData(t *testing.T) {
	rng, want := rand.New(rand.NewPCG(1, 2)), curve{Slope: 0.02, Intercept: -1}
	var outputs [2][]float64
	for range 5000 {
		out, side := 100*rng.NormFloat64(), 0
		if rng.Float64() < want.at(out) {
			side = 1
		}
		outputs[side] = append(outputs[side], out)
	}
	got := fitCurve(outputs)
	require.InEpsilon(t, want.Slope, got.Slope, 0.1)
	require.InEpsilon(t, want.Intercept, got.Intercept, 0.1)
	require.InDelta(t, 0.75, fitCurve([2][]float64{make([]float64, 100), make([]float64, 300)}).at(0), 1e-3)
}

func TestCalibrateRefusesBadInput(t *testing.T) {
	x, y := blobs(1, 30, 2, 2)
	c := mustClassifier(t, x, y, Settings{Kernel: Polynomial})
	_, err := c.Calibrate(nil, nil)
	require.EqualError(t, err, "svm: no rows")
	_, err = c.Calibrate(x, y[1:])
	require.EqualError(t, err, "svm: 30 rows but 29 labels")
	_, err = c.Calibrate(x, upTo(30))
	require.EqualError(t, err, "svm: row 2 is of class 2, which the model does not have")
	_, err = c.Calibrate(x.Slice(0, 19, 0, 2), y[:19])
	require.ErrorContains(t, err, "class 1 has 9 rows")
	x.Set(4, 0, 1e200)
	_, err = c.Calibrate(x, y)
	require.ErrorContains(t, err, "row 4 is too large")
}
