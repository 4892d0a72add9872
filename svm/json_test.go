package svm

import (
	"encoding/json"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

// roundTrip returns m as it comes back from JSON.
func roundTrip[M any](t testing.TB, m *M) *M {
	data, err := json.Marshal(m)
	require.NoError(t, err)
	back := new(M)
	require.NoError(t, json.Unmarshal(data, back))
	return back
}

func TestSavedModelIsTheTrainedModel(t *testing.T) {
	x, y := blobs(1, 60, 3, 3)
	x.Set(0, 0, math.Pi)
	for _, k := range allKernels {
		s := Settings{Kernel: k, Gamma: 1.0 / 3, Coef0: 0.1}
		cal, err := TrainCalibrated(t.Context(), x, y, s)
		require.NoError(t, err)
		require.Equal(t, cal, roundTrip(t, cal))
		require.Equal(t, cal.Classifier(), roundTrip(t, cal.Classifier()))
		r := mustRegressor(t, x, mat.Col(nil, 1, x), s)
		require.Equal(t, r, roundTrip(t, r))

		// LIBSVM's format is exact too, where there is no scaling.
		s.Unscaled = true
		cal, err = TrainCalibrated(t.Context(), x, y, s)
		require.NoError(t, err)
		for _, m := range []anyModel{cal, cal.Classifier(), mustRegressor(t, x, mat.Col(nil, 1, x), s)} {
			var text strings.Builder
			require.NoError(t, m.WriteLIBSVM(&text, nil))
			back, err := readAny(text.String(), "")
			require.NoError(t, err)
			require.Equal(t, predictAll(m, x), predictAll(back, x))
		}
	}
}

func TestVersion1IsWrittenAsItWas(t *testing.T) {
	for name, m := range fixtures(t) {
		data, err := json.Marshal(m)
		require.NoError(t, err)
		require.JSONEq(t, testdata(t, name+"-v1.json"), string(data))
	}
}

// replace changes the first match of a pattern, which must have one.
func replace(t *testing.T, text, pattern, with string) string {
	at := regexp.MustCompile(pattern).FindStringIndex(text)
	require.NotNil(t, at, pattern)
	return text[:at[0]] + with + text[at[1]:]
}

func TestUnmarshalRefusesDamage(t *testing.T) {
	for _, tt := range []struct{ fixture, pattern, with, want string }{
		{"classifier", `"version":1`, `"version":2`, "has version 2"},
		{"classifier", `svm.Classifier`, `mlp.Classifier`, `type is "mlp.Classifier"`},
		{"classifier", `"bias".*`, ``, "reading a model"},
		{"classifier", `"bias"`, `"bais"`, `unknown field "bais"`},
		{"classifier", `"gamma":[^,]*,`, ``, "lacks one of gamma"},
		{"classifier", `"gamma":`, `"gamma":-`, "gamma is -"},
		{"classifier", `rbf`, `laplace`, `kernel "laplace"`},
		{"classifier", `"features":3`, `"features":0`, "has 0 features"},
		{"classifier", `"features":3`, `"features":4`, "for 4 features"},
		{"classifier", `"labels":\[-2,3,7`, `"labels":[3`, "has 1 classes"},
		{"classifier", `"labels":\[-2`, `"labels":[7`, "not all different"},
		{"classifier", `"sizes":\[`, `"sizes":[0,`, "3 labels but 4 class sizes"},
		{"classifier", `"sizes":\[`, `"sizes":[-`, "do not add up"},
		{"classifier", `"vectors":\[\[`, `"vectors":[[1,`, "row 0 of vectors has 4 values, not 3"},
		{"classifier", `"vectors":\[\[[^,]*`, `"vectors":[[null`, "null at byte"},
		{"classifier", `"coef":\[`, `"coef":[[],`, "coef has 3 rows, not 2"},
		{"classifier", `"bias":\[`, `"bias":[1,`, "bias has 4 values, not 3"},
		{"classifier", `"bias"`, `"curves":[{}],"bias"`, "1 probability curves"},
		{"calibrated", `"curves":\[`, `"curves":[{},`, "4 probability curves"},
		{"regressor", `"bias"`, `"labels":[1,2],"bias"`, "cannot have classes"},
	} {
		m := fixtures(t)[tt.fixture]
		err := m.UnmarshalJSON([]byte(replace(t, testdata(t, tt.fixture+"-v1.json"), tt.pattern, tt.with)))
		require.ErrorContains(t, err, "svm: ")
		require.ErrorContains(t, err, tt.want)
		require.Equal(t, fixtures(t)[tt.fixture], m)
	}
	_, err := new(Calibrated).MarshalJSON()
	require.ErrorIs(t, err, errEmptyModel)
}

// checkAccepted runs a model that a parser accepted, and saves it again.
func checkAccepted(t *testing.T, m anyModel) {
	if m.Features() > 1000 {
		return
	}
	predictAll(m, mat.NewDense(1, m.Features(), nil))
	first, err := m.MarshalJSON()
	require.NoError(t, err)
	require.NoError(t, m.UnmarshalJSON(first))
	second, err := m.MarshalJSON()
	require.NoError(t, err)
	require.Equal(t, string(first), string(second))
}

func FuzzUnmarshalJSON(f *testing.F) {
	for name := range fixtures(f) {
		f.Add([]byte(testdata(f, name+"-v1.json")))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, m := range []anyModel{new(Classifier), new(Calibrated), new(Regressor), new(OneClass)} {
			if m.UnmarshalJSON(data) == nil {
				checkAccepted(t, m)
			}
		}
	})
}
