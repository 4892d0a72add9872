package svm

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

func TestReduceKeepsAccuracy(t *testing.T) {
	for _, classes := range []int{2, 4} {
		x, y := blobs(1, 400, 6, classes)
		testX, testY := blobs(2, 1000, 6, classes)
		for _, k := range []Kernel{RBF, Polynomial, Sigmoid} {
			c := mustClassifier(t, x, y, Settings{Kernel: k, Degree: 2})
			before := roundTrip(t, c)
			small, err := c.Reduce(t.Context(), x, 0.3)
			require.NoError(t, err)
			require.Equal(t, before, c)
			require.LessOrEqual(t, float64(small.Vectors()), math.Ceil(0.3*float64(c.Vectors())))
			require.Greater(t, accuracy(small.Predict, testX, testY), accuracy(c.Predict, testX, testY)-0.015, "%v, %d classes", k, classes)
			require.Equal(t, small, roundTrip(t, small))
		}
	}
}

// A quadratic in two variables has five terms and a constant, however many
// vectors it was written with.
func TestReduceIsExactAtLowRank(t *testing.T) {
	x, y := wave(1, 500, 2)
	r := mustRegressor(t, x, y, Settings{Kernel: Polynomial, Degree: 2, Coef0: 1})
	require.Greater(t, r.Vectors(), chunk)
	small, err := r.Reduce(t.Context(), x, 0.5)
	require.NoError(t, err)
	require.Less(t, small.Vectors(), 12)
	require.InDeltaSlice(t, predictAll(r, x).Predictions, predictAll(small, x).Predictions, 1e-3)
}

func TestReduceEdges(t *testing.T) {
	x, y := blobs(1, 60, 2, 3)
	c, linear := mustClassifier(t, x, y, Settings{}), mustClassifier(t, x, y, Settings{Kernel: Linear})
	reduce := func(c *Classifier, share float64) *Classifier {
		small, err := c.Reduce(t.Context(), x, share)
		require.NoError(t, err)
		return small
	}
	require.Equal(t, c, reduce(c, 1))
	require.Equal(t, linear, reduce(linear, 0.1))
	require.Equal(t, 1, reduce(c, 1e-9).Vectors())
	// A reduced model, in which some classes have no vectors, can be reduced again.
	require.Equal(t, 1, reduce(reduce(c, 1.5/float64(c.Vectors())), 0.5).Vectors())

	for _, share := range []float64{0, -1, 30, math.NaN()} {
		_, err := c.Reduce(t.Context(), x, share)
		require.ErrorContains(t, err, "above 0 and at most 1")
	}
	_, err := new(Regressor).Reduce(t.Context(), x, 0.5)
	require.ErrorIs(t, err, errEmptyModel)
	_, err = mustClassifier(t, x, y, Settings{Kernel: Polynomial}).Reduce(t.Context(), mat.NewDense(1, 2, []float64{1e100, 0}), 0.5)
	require.ErrorIs(t, err, errReduceOverflow)

	const n = 20000
	huge := Regressor{model{expansion: newExpansion(kernel{}, 2, matrix(n, 2), []int{n, 0}, matrix(1, n), []float64{0})}}
	_, err = huge.Reduce(t.Context(), x, 0.5)
	require.ErrorContains(t, err, "more than 1 GiB")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = c.Reduce(ctx, x, 0.5)
	require.ErrorIs(t, err, context.Canceled)
}
