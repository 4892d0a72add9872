package regress_test

import (
	"encoding/json"
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/regress"
)

const (
	closedForm = 1e-10 // between two exact methods
	iterative  = 1e-6  // between two converged solvers
)

func TestAgainstSciPyAndScikitLearn(t *testing.T) {
	var ref struct {
		X, Y, Weights []float64
		Labels        map[int][]int
		Fits          []struct {
			Classes                         int
			L2                              float64
			Standardize, Weighted           bool
			Coefficients, Intercepts, First []float64
		}
		Slope, Intercept, MSE, R2, Correlation float64
		Pooled, Welch                          regress.TTest
	}
	data, err := os.ReadFile("testdata/reference.json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, &ref))
	x := mat.NewDense(len(ref.Y), len(ref.X)/len(ref.Y), ref.X)

	require.Len(t, ref.Fits, 15)
	for _, fit := range ref.Fits {
		t.Run(fmt.Sprint(fit.Classes, fit.L2, fit.Standardize, fit.Weighted), func(t *testing.T) {
			s := regress.Settings{L2: fit.L2, Standardize: fit.Standardize}
			if fit.Weighted {
				s.Weights = ref.Weights
			}
			if fit.Classes == 0 {
				r, err := regress.TrainRegressor(x, ref.Y, s)
				require.NoError(t, err)
				require.InDeltaSlice(t, fit.Coefficients, r.Coefficients(), closedForm)
				require.InDelta(t, fit.Intercepts[0], r.Intercept(), closedForm)
				require.InDelta(t, fit.First[0], r.Predict(x.RawRowView(0)), closedForm)
				return
			}
			c, err := regress.TrainClassifier(t.Context(), x, ref.Labels[fit.Classes], s)
			require.NoError(t, err)
			require.InDeltaSlice(t, fit.Coefficients, c.Coefficients().RawMatrix().Data, iterative)
			require.InDeltaSlice(t, fit.Intercepts, c.Intercepts(), iterative)
			require.InDeltaSlice(t, fit.First, c.Probabilities(nil, x.RawRowView(0)), iterative)
		})
	}

	column := mat.Col(nil, 0, x)
	slope, intercept, err := regress.FitLine(column, ref.Y)
	require.NoError(t, err)
	require.InDelta(t, ref.Slope, slope, closedForm)
	require.InDelta(t, ref.Intercept, intercept, closedForm)
	require.InDelta(t, ref.MSE, must(regress.MSE(ref.Y, column)), closedForm)
	require.InDelta(t, ref.R2, must(regress.R2(ref.Y, column)), closedForm)
	require.InDelta(t, ref.Correlation*ref.Correlation, must(regress.SquaredCorrelation(ref.Y, column)), closedForm)
	for want, got := range map[regress.TTest]regress.TTest{
		ref.Pooled: must(regress.PooledTTest(ref.Y, column[:15])),
		ref.Welch:  must(regress.WelchTTest(ref.Y, column[:15])),
	} {
		require.InDeltaSlice(t, []float64{want.T, want.DF, want.P}, []float64{got.T, got.DF, got.P}, closedForm)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
