package regress_test

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/regress"
)

func fixture(name string) []byte { return must(os.ReadFile("testdata/" + name + "-v1.json")) }

func requireRoundTrip[T any](t *testing.T, model *T) {
	var again T
	require.NoError(t, json.Unmarshal(must(json.Marshal(model)), &again))
	require.Equal(t, model, &again)
}

func TestRoundTrip(t *testing.T) {
	eachClassCount(t, func(t *testing.T, classes int) {
		x, y := blobs(50, 3, classes, 1)
		s := regress.Settings{L2: 1.0 / 3, Standardize: true}
		requireRoundTrip(t, must(regress.TrainClassifier(t.Context(), x, y, s)))
		requireRoundTrip(t, must(regress.TrainRegressor(x, mat.Col(nil, 0, x), s)))
	})
	require.ErrorContains(t, errorOf(json.Marshal(new(regress.Regressor))), "never trained")
	require.ErrorContains(t, errorOf(json.Marshal(new(regress.Classifier))), "never trained")
}

func TestVersion1(t *testing.T) {
	var r regress.Regressor
	require.NoError(t, json.Unmarshal(fixture("regressor"), &r))
	require.InDelta(t, 1.0/3+2-2*math.Pi, r.Predict([]float64{1, 2}), closedForm)

	var c regress.Classifier
	require.NoError(t, json.Unmarshal(fixture("classifier"), &c))
	require.Equal(t, 4, c.Predict([]float64{0, 2}))
	require.InDelta(t, -3-math.Log(math.E+math.E*math.E), c.LogOdds([]float64{0, 2}), closedForm)

	require.ErrorContains(t, r.UnmarshalJSON(fixture("classifier")), `kind is "regress.Classifier", not "regress.Regressor"`)
	for _, edit := range [][3]string{
		{`"version":1`, `"version":2`, "version is 2; only 1 is known"},
		{`[-1,4,9]`, `[4]`, "1 classes in a regress.Classifier"},
		{`[-1,4,9]`, `[4,9]`, "3 scores, not 1"},
		{`[-1,4,9]`, `[-1,9,4]`, "class 4 follows class 9"},
		{`[2,0]`, `[]`, "no coefficients"},
		{`[-1,-1]`, `[-1]`, "score 2 has 1 coefficients, not 2"},
		{`[2,0]`, `[2,1e999]`, "1e999"},
		{`[2,0]`, `[2,null]`, "null"},
		{`"intercept":0,`, ``, "score 1 has no intercept"},
		{`]}]}`, ``, "unexpected end"},
	} {
		err := c.UnmarshalJSON([]byte(strings.Replace(string(fixture("classifier")), edit[0], edit[1], 1)))
		require.ErrorContains(t, err, "regress: reading model: ")
		require.ErrorContains(t, err, edit[2])
		require.JSONEq(t, string(fixture("classifier")), string(must(json.Marshal(&c))))
	}
}

func FuzzUnmarshal(f *testing.F) {
	f.Add(fixture("regressor"))
	f.Add(fixture("classifier"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if r := new(regress.Regressor); r.UnmarshalJSON(data) == nil {
			require.Equal(t, r.Intercept(), r.Predict(make([]float64, r.Features())))
			require.NoError(t, errorOf(json.Marshal(r)))
		}
		if c := new(regress.Classifier); c.UnmarshalJSON(data) == nil {
			x := make([]float64, c.Features())
			require.Contains(t, c.Classes(), c.Predict(x))
			require.Len(t, c.Probabilities(nil, x), len(c.Classes()))
			requireRoundTrip(t, c)
		}
	})
}
