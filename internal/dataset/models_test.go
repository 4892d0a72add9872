package dataset_test

import (
	"encoding/json"
	"io"
	"os"
	"reflect"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/ica"
	"github.com/vigil/vigil/mlp"
	"github.com/vigil/vigil/regress"
	"github.com/vigil/vigil/svm"
)

// eachModel runs f on the zero value and a saved form of every model type of the
// numeric packages.
func eachModel(t *testing.T, f func(t *testing.T, model any, saved []byte)) {
	for fixture, model := range map[string]any{
		"svm/testdata/classifier-v1.json":     new(svm.Classifier),
		"svm/testdata/calibrated-v1.json":     new(svm.Calibrated),
		"svm/testdata/regressor-v1.json":      new(svm.Regressor),
		"svm/testdata/oneclass-v1.json":       new(svm.OneClass),
		"mlp/testdata/classifier-v1.json":     new(mlp.Classifier),
		"mlp/testdata/regressor-v1.json":      new(mlp.Regressor),
		"regress/testdata/classifier-v1.json": new(regress.Classifier),
		"regress/testdata/regressor-v1.json":  new(regress.Regressor),
		"features/testdata/scaler-v1.json":    new(features.Scaler),
		"features/ica/testdata/model-v1.json": new(ica.Model),
	} {
		saved, err := os.ReadFile("../../" + fixture)
		require.NoError(t, err)
		t.Run(reflect.TypeOf(model).Elem().String(), func(t *testing.T) { f(t, model, saved) })
	}
}

func TestModelHeldByValueIsSaved(t *testing.T) {
	eachModel(t, func(t *testing.T, model any, saved []byte) {
		require.NoError(t, json.Unmarshal(saved, model))
		got, err := json.Marshal(reflect.ValueOf(model).Elem().Interface())
		require.NoError(t, err)
		require.JSONEq(t, string(saved), string(got))
	})
}

func TestNullIsNoNumber(t *testing.T) {
	number := regexp.MustCompile(`[:,\[]\s*(-?\d[\d.e+-]*)`)
	eachModel(t, func(t *testing.T, model any, saved []byte) {
		places := number.FindAllSubmatchIndex(saved, -1)
		require.NotEmpty(t, places)
		for _, at := range places {
			spoilt := slices.Concat(saved[:at[2]], []byte("null"), saved[at[3]:])
			require.Error(t, json.Unmarshal(spoilt, model), "null at byte %d", at[2])
		}
	})
}

// Every method that can return an error does so, and those that take no
// arguments do not panic.
func TestZeroModelsReturnErrors(t *testing.T) {
	arguments := map[reflect.Type]any{
		reflect.TypeFor[mat.Matrix](): mat.NewDense(1, 1, nil),
		reflect.TypeFor[io.Writer]():  io.Discard,
		reflect.TypeFor[float64]():    0.5,
	}
	eachModel(t, func(t *testing.T, model any, _ []byte) {
		for method, call := range reflect.ValueOf(model).Methods() {
			typ := call.Type()
			fallible := slices.Contains(slices.Collect(typ.Outs()), reflect.TypeFor[error]())
			if method.Name == "UnmarshalJSON" || !fallible && typ.NumIn() > 0 {
				continue
			}
			var in []reflect.Value
			for param := range typ.Ins() {
				if v, ok := arguments[param]; ok {
					in = append(in, reflect.ValueOf(v))
				} else if !typ.IsVariadic() {
					in = append(in, reflect.Zero(param))
				}
			}
			var out []reflect.Value
			require.NotPanics(t, func() { out = call.Call(in) }, method.Name)
			if fallible {
				err, _ := out[len(out)-1].Interface().(error)
				require.Error(t, err, method.Name)
				require.Regexp(t, "never trained|never fitted|is empty", err.Error(), method.Name)
			}
		}
	})
}
