package dataset

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestMapRows(t *testing.T) {
	x := mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	sums, err := MapRows(nil, x, 2, 1, floats.Sum)
	require.NoError(t, err)
	require.Equal(t, []float64{3, 7}, sums)

	_, err = MapRows(sums, x.T(), 2, 1, floats.Sum)
	require.NoError(t, err)
	require.Equal(t, []float64{4, 6}, sums)

	_, err = MapRows(sums, x, 3, 1, floats.Sum)
	require.EqualError(t, err, "2 columns for a model of 3 features")
	_, err = MapRows(sums[:1], x, 2, 1, floats.Sum)
	require.EqualError(t, err, "2 rows but room for 1 results")
	x.Set(1, 0, math.NaN())
	_, err = MapRows(sums, x, 2, 1, floats.Sum)
	require.EqualError(t, err, "row 1, column 0 is NaN")
	require.Equal(t, []float64{4, 6}, sums)
}

func TestMapRowsWithWorkers(t *testing.T) {
	want := floats.Span(make([]float64, 201), 1, 201)
	for _, workers := range []int{-1, 0, 2, 3, math.MaxInt} {
		got, err := MapRows(nil, mat.NewVecDense(len(want), want), 1, workers, floats.Sum)
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
}
