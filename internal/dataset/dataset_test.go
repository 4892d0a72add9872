package dataset

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

func TestCopy(t *testing.T) {
	for _, empty := range []mat.Matrix{nil, (*mat.Dense)(nil), &mat.Dense{}} {
		_, err := Copy(empty)
		require.EqualError(t, err, "no rows")
	}
	x := mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	got, err := Copy(x.T())
	require.NoError(t, err)
	require.Equal(t, []float64{1, 3, 2, 4}, got.RawMatrix().Data)
	x.Set(1, 0, math.NaN())
	_, err = Copy(x)
	require.EqualError(t, err, "row 1, column 0 is NaN")
}

func TestTargetsAndClasses(t *testing.T) {
	require.NoError(t, CheckTargets([]float64{1}, 1))
	require.EqualError(t, CheckTargets(nil, 1), "1 rows but 0 targets")
	require.EqualError(t, CheckTargets([]float64{math.Inf(1)}, 1), "the target of row 0 is +Inf")
	classes, err := Classes([]int{3, -1, 3}, 3)
	require.NoError(t, err)
	require.Equal(t, []int{-1, 3}, classes)
	_, err = Classes([]int{3, 3}, 2)
	require.ErrorContains(t, err, "of class 3")
}

func TestStandardize(t *testing.T) {
	x := mat.NewDense(2, 2, []float64{1, 0.1, 5, 0.1})
	s, err := Standardize(x)
	require.NoError(t, err)
	s.ApplyRows(x)
	require.Equal(t, []float64{-1, 0, 1, 0}, x.RawMatrix().Data)
	require.NoError(t, s.Check(2))
	require.Error(t, s.Check(3))
	_, err = Standardize(mat.NewDense(2, 1, []float64{1e300, -1e300}))
	require.EqualError(t, err, "column 0 is too large to scale")
}
