package svm

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

var allKernels = []Kernel{RBF, Linear, Polynomial, Sigmoid}

// blobs returns overlapping classes 0, 1, ..., in turn, each shifted along its
// own axis.
func blobs(seed uint64, rows, features, classes int) (*mat.Dense, []int) {
	rng := rand.New(rand.NewPCG(seed, 0))
	x, y := mat.NewDense(rows, features, nil), make([]int, rows)
	for i := range y {
		y[i] = i % classes
		row := x.RawRowView(i)
		for j := range row {
			row[j] = rng.NormFloat64()
		}
		row[y[i]%features] += 2 * float64(1+y[i]/features)
	}
	return x, y
}

// wave returns a smooth target with noise of deviation 0.2.
func wave(seed uint64, rows, features int) (*mat.Dense, []float64) {
	x, _ := blobs(seed, rows, features, 1)
	rng := rand.New(rand.NewPCG(seed, 1))
	y := make([]float64, rows)
	for i := range y {
		y[i] = math.Sin(x.At(i, 0)) + 0.5*x.At(i, features-1) + 0.2*rng.NormFloat64()
	}
	return x, y
}

func mustClassifier(t testing.TB, x mat.Matrix, y []int, s Settings) *Classifier {
	t.Helper()
	c, err := TrainClassifier(t.Context(), x, y, s)
	require.NoError(t, err)
	return c
}

func mustRegressor(t testing.TB, x mat.Matrix, y []float64, s Settings) *Regressor {
	t.Helper()
	r, err := TrainRegressor(t.Context(), x, y, s)
	require.NoError(t, err)
	return r
}

func mustOneClass(t testing.TB, x mat.Matrix, s Settings) *OneClass {
	t.Helper()
	o, err := TrainOneClass(t.Context(), x, s)
	require.NoError(t, err)
	return o
}

// accuracy returns the share of the rows for which predict gives y.
func accuracy(predict func([]float64) int, x *mat.Dense, y []int) float64 {
	right := 0
	for i, label := range y {
		if predict(x.RawRowView(i)) == label {
			right++
		}
	}
	return float64(right) / float64(len(y))
}
