package mlp

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func saved(name string) string { return string(must(os.ReadFile("testdata/" + name + "-v1.json"))) }

// reloaded returns what saving and reading make of a model.
func reloaded[T any](t *testing.T, model *T) (again *T) {
	require.NoError(t, json.Unmarshal(must(json.Marshal(model)), &again))
	return again
}

func TestRoundTrip(t *testing.T) {
	x, values := wave(20, 1)
	_, labels := checkerboard(20, 1)
	for _, hidden := range [][]int{{}, {9, 3}} {
		s := Settings{Hidden: hidden, Activation: Sigmoid, Epochs: 2}
		c, r := must(TrainClassifier(t.Context(), x, labels, s)), must(TrainRegressor(t.Context(), x, values, s))
		require.Equal(t, c, reloaded(t, c))
		require.Equal(t, r, reloaded(t, r))
	}
	_, err := json.Marshal(new(Classifier))
	require.ErrorContains(t, err, "mlp: the model was never trained")
}

func TestVersion1(t *testing.T) {
	var r Regressor
	require.NoError(t, r.UnmarshalJSON([]byte(saved("regressor"))))
	require.InDelta(t, 3+1.0/3, r.Predict([]float64{2, 5}), rounding)
	require.ErrorContains(t, r.UnmarshalJSON([]byte(saved("classifier"))), `kind is "mlp.Classifier", not "mlp.Regressor"`)

	var c Classifier
	require.NoError(t, c.UnmarshalJSON([]byte(saved("classifier"))))
	require.Equal(t, -1, c.Predict([]float64{1, 1}))
	require.InDelta(t, 1/(1+math.Exp(3*math.Tanh(2.5-math.Pi)+1)), c.Probabilities(nil, []float64{1, 1})[0], rounding)

	for want, edit := range map[string]*strings.Replacer{
		"version is 2; only 1 is known":              strings.NewReplacer(`"version":1`, `"version":2`),
		`unknown activation among "gelu"`:            strings.NewReplacer(`tanh`, `gelu`),
		"hidden layers cannot be softmax":            strings.NewReplacer(`tanh`, `softmax`),
		"outputs cannot be relu":                     strings.NewReplacer(`softmax`, `relu`),
		"1 classes in a mlp.Classifier":              strings.NewReplacer(`[-1,4]`, `[4]`),
		"class 4 follows class 4":                    strings.NewReplacer(`[-1,4]`, `[4,4]`),
		"2 outputs, not 3":                           strings.NewReplacer(`[-1,4]`, `[-1,4,5]`),
		"0 layers":                                   strings.NewReplacer(`layers`, `other`),
		"no inputs":                                  strings.NewReplacer(`2,-3.141592653589793`, ``),
		"layer 1 has 2 rows of weights but 1 biases": strings.NewReplacer(`[0,1]`, `[0]`),
		"unit 1 of layer 1 has 2 weights, not 1":     strings.NewReplacer(`[2]`, `[2,2]`),
		"null":                                       strings.NewReplacer(`0.5`, `null`),
		"unexpected end":                             strings.NewReplacer(`]}]}`, ``),
	} {
		require.ErrorContains(t, c.UnmarshalJSON([]byte(edit.Replace(saved("classifier")))), want)
	}
	require.JSONEq(t, saved("classifier"), string(must(json.Marshal(&c))), "errors leave the model alone")
}

func FuzzUnmarshal(f *testing.F) {
	f.Add(saved("regressor"))
	f.Add(saved("classifier"))
	f.Fuzz(func(t *testing.T, text string) {
		var r Regressor
		if r.UnmarshalJSON([]byte(text)) == nil {
			r.Predict(make([]float64, r.Features()))
			require.Equal(t, &r, reloaded(t, &r))
		}
		var c Classifier
		if c.UnmarshalJSON([]byte(text)) == nil {
			require.Len(t, c.Probabilities(nil, make([]float64, c.Features())), len(c.Classes()))
			require.Equal(t, &c, reloaded(t, &c))
		}
	})
}
