package svm

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

// decisions returns the values that m bases its prediction for row on.
func decisions(m anyModel, row []float64) []float64 {
	switch m := m.(type) {
	case *Classifier:
		return m.Decision(nil, row)
	case *OneClass:
		return []float64{m.Decision(row)}
	}
	return []float64{m.(*Regressor).Predict(row)}
}

func TestNuFormsReachLIBSVMSolution(t *testing.T) {
	ref := loadReference(t)
	test, _ := mustData[int](t, ref.Data["test"])
	require.Len(t, ref.Nu, 12)
	for _, want := range ref.Nu {
		t.Run(want.Data+"/"+want.Kernel+"/"+want.Options, func(t *testing.T) {
			kind, err := parseKernel(want.Kernel)
			require.NoError(t, err)
			s := Settings{Kernel: kind, Gamma: 0.125, Degree: 2, Coef0: 0.5, Nu: 0.625, Tolerance: 1e-6, Unscaled: true}
			x, targets := mustData[float64](t, ref.Data[want.Data])
			var ours interface {
				anyModel
				Report() Report
			}
			switch {
			case strings.Contains(want.Options, "-s 1"):
				_, y := mustData[int](t, ref.Data[want.Data])
				ours = mustClassifier(t, x, y, s)
			case strings.Contains(want.Options, "-s 2"):
				ours = mustOneClass(t, x, s)
			default:
				s.C = 2
				ours = mustRegressor(t, x, targets, s)
			}
			require.InDelta(t, want.Objective, ours.Report().Objective, 1e-5*(1+math.Abs(want.Objective)))
			theirs, err := readAny(want.Model, "")
			require.NoError(t, err)
			for _, row := range rowViews(test) {
				require.InDeltaSlice(t, decisions(theirs, row), decisions(ours, row), 1e-4)
			}
		})
	}
}

// These problems are large enough for variables to be set aside, and rows guessed.
func TestNuBoundsErrorsAndSupportVectors(t *testing.T) {
	const n = 1600
	x, y := blobs(1, n, 48, 2)
	targets := mat.Col(nil, 0, x)
	for _, nu := range []float64{0.35, 0.8} {
		s := Settings{Nu: nu, Tolerance: 1e-4}
		c, o, r := mustClassifier(t, x, y, s), mustOneClass(t, x, s), mustRegressor(t, x, targets, s)
		var inMargin, outside float64
		for i, row := range rowViews(x) {
			if float64(2*y[i]-1)*c.Decision(nil, row)[0] < 0.999 {
				inMargin++
			}
			if o.Decision(row) < -1e-3 {
				outside++
			}
		}
		require.LessOrEqual(t, inMargin, nu*n)
		require.InDelta(t, nu-0.03, outside/n, 0.03)
		for _, report := range []Report{c.Report(), o.Report(), r.Report()} {
			require.True(t, report.Converged)
			require.GreaterOrEqual(t, float64(report.SupportVectors), nu*n)
		}
		if testing.Short() {
			break
		}
		s.CacheBytes = 1
		require.Equal(t, o, mustOneClass(t, x, s))
		require.Equal(t, c, mustClassifier(t, x, y, s))
	}
}

func TestNuAtItsLimits(t *testing.T) {
	x, y := blobs(1, 40, 2, 2)
	for _, k := range allKernels {
		s := Settings{Kernel: k, Nu: 1}
		require.True(t, mustClassifier(t, x, y, s).Report().Converged, k)
		require.Equal(t, 40, mustOneClass(t, x, s).Report().SupportVectors)
		require.True(t, mustRegressor(t, x, mat.Col(nil, 0, x), s).Report().Converged)
		require.True(t, mustOneClass(t, x.Slice(0, 1, 0, 2), Settings{Kernel: k, Nu: 1e-9}).Report().Converged)
	}
	cal, err := TrainCalibrated(t.Context(), x, y, Settings{Nu: 0.5})
	require.NoError(t, err)
	require.Greater(t, accuracy(cal.Predict, x, y), 0.75)
}

func TestNuRefusals(t *testing.T) {
	x, y := mat.NewDense(4, 1, []float64{1, 1, 1, 1}), []int{3, 5, 5, 5}
	for want, s := range map[string]Settings{
		"Nu is 1.5":     {Nu: 1.5},
		"Nu is NaN":     {Nu: math.NaN()},
		"Nu replaces C": {Nu: 0.5, Balanced: true},
		"classes 3 and 5, of 1 and 3 rows, allow a Nu of at most 0.5, not 0.6": {Nu: 0.6},
		"classes 3 and 5: a Nu of 0.25 leaves no margin":                       {Nu: 0.25},
	} {
		_, err := TrainClassifier(t.Context(), x, y, s)
		require.ErrorContains(t, err, want)
	}
	_, err := TrainRegressor(t.Context(), x, make([]float64, 4), Settings{Nu: 0.5, Epsilon: 1})
	require.ErrorContains(t, err, "Nu replaces Epsilon")
	_, err = TrainOneClass(t.Context(), x, Settings{Nu: -1})
	require.ErrorContains(t, err, "Nu is -1")
}

func TestOneClass(t *testing.T) {
	x, _ := blobs(1, 200, 3, 1)
	o := mustOneClass(t, x, Settings{Nu: 0.1, Gamma: 0.1})
	require.Equal(t, []int{1, -1, -1}, []int{o.Predict([]float64{2, 0, 0}), o.Predict([]float64{2, 0, 9}), o.Predict([]float64{2, 0, math.NaN()})})
	require.Equal(t, o.Report().SupportVectors, o.Vectors())
	require.Equal(t, o, roundTrip(t, o))
	labels, err := o.PredictBatch(nil, x, 2)
	require.NoError(t, err)
	require.Equal(t, 1.0, accuracy(o.Predict, x, labels))
	require.InDelta(t, 0.9, accuracy(o.Predict, x, slices.Repeat([]int{1}, 200)), 0.02)
}
