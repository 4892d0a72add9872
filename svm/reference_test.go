package svm

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// sixDigits covers the rounding in the output of svm-scale.
	sixDigits = 2e-5
	// coupling covers LIBSVM's early stop when it joins pairwise probabilities.
	coupling = 5e-3
)

// reference is what internal/peers/reference/svm.py recorded.
type reference struct {
	Data                map[string]string
	Trained, Nu, Others []referenceRun
	Exported            map[string]referenceRun
}

type referenceRun struct {
	Data, Kernel, Options, Model, Ranges string
	Objective                            float64
	Predictions                          []float64
	Probabilities                        [][]float64
}

func testdata(t testing.TB, name string) string {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	return string(data)
}

func loadReference(t testing.TB) (ref reference) {
	require.NoError(t, json.Unmarshal([]byte(testdata(t, "reference.json")), &ref))
	return ref
}

func mustData[T int | float64](t testing.TB, text string) (*mat.Dense, []T) {
	x, y, err := ReadData[T](strings.NewReader(text), 0)
	require.NoError(t, err)
	return x, y
}

// An anyModel is a *Classifier, a *Calibrated, a *Regressor or a *OneClass.
type anyModel interface {
	json.Marshaler
	json.Unmarshaler
	Features() int
	WriteLIBSVM(model, ranges io.Writer) error
}

// predictAll runs any model on the rows of x.
func predictAll(m anyModel, x *mat.Dense) (run referenceRun) {
	for _, row := range rowViews(x) {
		switch m := m.(type) {
		case *Classifier:
			run.Predictions = append(run.Predictions, float64(m.Predict(row)))
		case *Calibrated:
			run.Predictions = append(run.Predictions, float64(m.Predict(row)))
			run.Probabilities = append(run.Probabilities, m.Probabilities(nil, row))
		case *OneClass:
			run.Predictions = append(run.Predictions, float64(m.Predict(row)))
		case *Regressor:
			run.Predictions = append(run.Predictions, m.Predict(row))
		}
	}
	return run
}

func requireSameRun(t *testing.T, want, got referenceRun, tolerance float64) {
	t.Helper()
	require.NotEmpty(t, want.Predictions)
	require.InDeltaSlice(t, want.Predictions, got.Predictions, tolerance)
	require.Len(t, got.Probabilities, len(want.Probabilities))
	for i, p := range want.Probabilities {
		require.InDeltaSlice(t, p, got.Probabilities[i], coupling)
	}
}

// readAny reads a LIBSVM model as the kind that its header names.
func readAny(model, ranges string) (anyModel, error) {
	var r io.Reader
	if ranges != "" {
		r = strings.NewReader(ranges)
	}
	switch {
	case strings.Contains(model, "_svr"):
		return ReadRegressor(strings.NewReader(model), r, 0)
	case strings.Contains(model, "one_class"):
		return ReadOneClass(strings.NewReader(model), r, 0)
	case strings.Contains(model, "probA"):
		return ReadCalibrated(strings.NewReader(model), r, 0)
	}
	return ReadClassifier(strings.NewReader(model), r, 0)
}

func TestTrainingReachesLIBSVMObjective(t *testing.T) {
	ref := loadReference(t)
	test, _ := mustData[int](t, ref.Data["test"])
	require.Len(t, ref.Trained, 12)
	for _, want := range ref.Trained {
		t.Run(want.Data+"/"+want.Kernel, func(t *testing.T) {
			kind, err := parseKernel(want.Kernel)
			require.NoError(t, err)
			s := Settings{Kernel: kind, Gamma: 0.125, Degree: 2, Coef0: 0.5, C: 2, Epsilon: 0.25, Unscaled: true}
			if want.Data == "two" {
				s.ClassWeights = map[int]float64{1: 2.5}
			}
			train := func() (anyModel, Report) {
				if want.Data == "target" {
					x, y := mustData[float64](t, ref.Data[want.Data])
					r := mustRegressor(t, x, y, s)
					return r, r.Report()
				}
				x, y := mustData[int](t, ref.Data[want.Data])
				c := mustClassifier(t, x, y, s)
				return c, c.Report()
			}
			_, report := train()
			require.True(t, report.Converged)
			require.InDelta(t, want.Objective, report.Objective, 1e-3)

			// What then remains is LIBSVM's single-precision kernel.
			s.Tolerance = 1e-6
			m, report := train()
			require.InEpsilon(t, want.Objective, report.Objective, 1e-6)
			for i, row := range rowViews(test) {
				// If each class wins once, LIBSVM takes the first in its file.
				if c, ok := m.(*Classifier); ok && want.Data == "three" {
					if d := c.Decision(nil, row); d[0]*d[2] > 0 && d[0]*d[1] < 0 {
						require.Equal(t, 7.0, want.Predictions[i])
						want.Predictions[i] = -2
					}
				}
			}
			requireSameRun(t, want, predictAll(m, test), 1e-4)
		})
	}
}

func TestImportGivesLIBSVMPredictions(t *testing.T) {
	ref := loadReference(t)
	test, _ := mustData[int](t, ref.Data["test"])
	for _, want := range slices.Concat(ref.Trained, ref.Nu, ref.Others) {
		t.Run(want.Data+"/"+want.Kernel+"/"+want.Options, func(t *testing.T) {
			m, err := readAny(want.Model, want.Ranges)
			require.NoError(t, err)
			tolerance := 1e-12
			if want.Ranges != "" {
				tolerance = sixDigits
			}
			requireSameRun(t, want, predictAll(m, test), tolerance)
		})
	}
}

// LIBSVM orders the labels by their first appearance, here 7, -2, 3.
func TestImportKeepsOrderAndSignOfDecisions(t *testing.T) {
	ref := loadReference(t)
	run := ref.Trained[6]
	require.Contains(t, run.Model, "kernel_type rbf")
	require.Contains(t, run.Model, "label 7 -2 3")
	theirs, err := ReadClassifier(strings.NewReader(run.Model), nil, 3)
	require.NoError(t, err)
	x, y := mustData[int](t, ref.Data["three"])
	ours := mustClassifier(t, x, y, Settings{Gamma: 0.125, C: 2, Unscaled: true, Tolerance: 1e-6})
	require.Equal(t, []int{-2, 3, 7}, theirs.Classes())
	for _, row := range rowViews(x) {
		require.True(t, floats.EqualApprox(ours.Decision(nil, row), theirs.Decision(nil, row), 1e-4))
	}
}

// fixtures returns the saved models of version 1, by name.
func fixtures(t testing.TB) map[string]anyModel {
	models := map[string]anyModel{"classifier": new(Classifier), "calibrated": new(Calibrated), "regressor": new(Regressor), "oneclass": new(OneClass)}
	for name, m := range models {
		require.NoError(t, json.Unmarshal([]byte(testdata(t, name+"-v1.json")), m))
	}
	return models
}

// The saved models must still export as the files that svm-scale and svm-predict
// were given, and predict what those programs did.
func TestExportGivesOurPredictions(t *testing.T) {
	ref := loadReference(t)
	test, _ := mustData[int](t, ref.Data["test"])
	for name, m := range fixtures(t) {
		t.Run(name, func(t *testing.T) {
			var model, ranges strings.Builder
			require.NoError(t, m.WriteLIBSVM(&model, &ranges))
			require.Equal(t, strings.Fields(testdata(t, name+".model")), strings.Fields(model.String()))
			require.Equal(t, strings.Fields(testdata(t, name+".ranges")), strings.Fields(ranges.String()))
			requireSameRun(t, ref.Exported[name], predictAll(m, test), sixDigits)
		})
	}
}
