package regress_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/regress"
)

func TestR2PunishesWhatCorrelationForgives(t *testing.T) {
	truth, estimate := []float64{1, 2, 3}, []float64{3, 2, 1}
	require.InDelta(t, 8.0/3, must(regress.MSE(truth, estimate)), closedForm)
	require.InDelta(t, -3, must(regress.R2(truth, estimate)), closedForm)
	require.InDelta(t, 1, must(regress.SquaredCorrelation(truth, estimate)), closedForm)
	require.InDelta(t, 1, must(regress.SquaredCorrelation([]float64{1e-200, 2e-200, 3e-200}, []float64{1e200, 0, -1e200})), closedForm)
	require.Zero(t, must(regress.SquaredCorrelation(truth, []float64{0.1, 0.1, 0.1})))
}

func TestBlandAltman(t *testing.T) {
	// The differences have a mean of 1 and a sample variance of 9.
	truth, estimate := []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}, []float64{1, 2, 3, 4, 5, 6, 7, 8, 18}
	a := must(regress.BlandAltman(truth, estimate))
	require.InDeltaSlice(t, []float64{1, 3, -4.88, 6.88, 8.0 / 9}, []float64{a.Bias, a.SD, a.Lower, a.Upper, a.Within}, closedForm)

	a = must(regress.BlandAltman(make([]float64, 3), []float64{0.1, 0.1, 0.1}))
	require.Equal(t, regress.Agreement{Bias: 0.1, Lower: 0.1, Upper: 0.1, Within: 1}, a)
}

func TestTTestLimits(t *testing.T) {
	a := []float64{1, 2, 3}
	require.Equal(t, regress.TTest{T: 0, DF: 4, P: 1}, must(regress.PooledTTest(a, a)))

	// With two degrees of freedom, p = 1 - |t| / √(2 + t²), which tends to 1/t².
	got := must(regress.WelchTTest(a, []float64{4, 4}))
	require.InDeltaSlice(t, []float64{-math.Sqrt(12), 2, 1 - math.Sqrt(12.0/14)}, []float64{got.T, got.DF, got.P}, closedForm)
	got = must(regress.WelchTTest(a, []float64{1e10, 1e10}))
	require.InEpsilon(t, 1/(got.T*got.T), got.P, closedForm)
}

func TestBadSamples(t *testing.T) {
	good, flat, lost, huge := []float64{1, 2}, []float64{3, 3}, []float64{1, math.NaN()}, []float64{1e200, -1e200}
	for _, c := range []struct {
		want string
		err  error
	}{
		{"the truth has 0 values; it needs at least 1", errorOf(regress.MSE(nil, nil))},
		{"2 true values but 1 estimates", errorOf(regress.R2(good, good[1:]))},
		{"row 1 of the truth is NaN", errorOf(regress.SquaredCorrelation(lost, good))},
		{"row 1 of the estimate is NaN", errorOf(regress.BlandAltman(good, lost))},
		{"every true value is 3", errorOf(regress.R2(flat, good))},
		{"limits of agreement need at least 2 pairs", errorOf(regress.BlandAltman(good[1:], good[1:]))},
		{"the first group has 1 values", errorOf(regress.PooledTTest(good[1:], good))},
		{"row 1 of the second group is NaN", errorOf(regress.WelchTTest(good, lost))},
		{"both groups are constant", errorOf(regress.WelchTTest(flat, flat))},
		{"the values are too large", errorOf(regress.MSE(huge, good))},
		{"the values are too large", errorOf(regress.R2(huge, huge))},
		{"the values are too large", errorOf(regress.BlandAltman(huge, good))},
		{"the values are too large", errorOf(regress.PooledTTest(huge, good))},
	} {
		require.ErrorContains(t, c.err, "regress: "+c.want)
	}
}
