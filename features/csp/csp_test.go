package csp_test

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/features/csp"
)

// requireParallel allows for the sign and the length of a vector.
func requireParallel(t *testing.T, want, got []float64) {
	t.Helper()
	require.InDelta(t, 1, math.Abs(floats.Dot(want, got))/floats.Norm(want, 2)/floats.Norm(got, 2), 1e-10)
}

func TestMatchesMNE(t *testing.T) {
	data, err := os.ReadFile("testdata/mne.json")
	require.NoError(t, err)
	var reference struct {
		Y      []int
		Trials [][]float64
		Cases  []struct {
			Shrinkage                   float64
			Filters, Patterns, Features [][]float64
		}
	}
	require.NoError(t, json.Unmarshal(data, &reference))
	require.Len(t, reference.Cases, 2)
	var trials []mat.Matrix
	for _, x := range reference.Trials {
		trials = append(trials, mat.NewDense(len(x)/4, 4, x))
	}
	for _, c := range reference.Cases {
		m, err := csp.Fit(trials, reference.Y, csp.Settings{Shrinkage: c.Shrinkage})
		require.NoError(t, err)
		for k := range 4 {
			requireParallel(t, c.Filters[k], m.Filters()[k])
			requireParallel(t, c.Patterns[k], m.Patterns()[k])
		}
		for i, trial := range trials {
			floats.AddConst(math.Log(16.0/15), c.Features[i]) // MNE divides by the 16 samples, not by 15
			require.InDeltaSlice(t, c.Features[i], m.LogVariance(nil, trial), 1e-9)
		}
		dst := make([]float64, 4)
		require.Zero(t, testing.AllocsPerRun(5, func() { m.LogVariance(dst, trials[0]) }))
	}
}

// Independent sources come back as the patterns, each with its second class's share of variance.
func TestKnownSources(t *testing.T) {
	mixing := mat.NewDense(3, 3, []float64{1, 2, 0, -1, 1, 3, 0.5, 0, 1})
	mixed := func(variances ...float64) mat.Symmetric {
		var c mat.Dense
		c.Product(mixing, mat.NewDiagDense(3, variances), mixing.T())
		return mat.NewSymDense(3, c.RawMatrix().Data)
	}
	m, err := csp.FromCovariances(mixed(1, 1, 4), mixed(9, 1, 1), csp.Settings{Pairs: 1})
	require.NoError(t, err)
	require.InDeltaSlice(t, []float64{0.2, 0.9}, m.Eigenvalues(), 1e-12)
	requireParallel(t, mat.Col(nil, 2, mixing), m.Patterns()[0])
	requireParallel(t, mat.Col(nil, 0, mixing), m.Patterns()[1])
	require.Panics(t, func() { m.LogVariance(nil, mat.NewDense(5, 2, nil)) })
	require.Panics(t, func() { m.LogVariance(make([]float64, 3), mixing) })

	data, err := json.Marshal(m)
	require.NoError(t, err)
	loaded := new(csp.Model)
	require.NoError(t, json.Unmarshal(data, loaded))
	require.Equal(t, m, loaded)
	for from, to := range map[string]string{"csp.": "ica.", `"version":1`: `"version":2`, `"filters":[[`: `"filters":[[1,`, `"eigenvalues":[`: `"eigenvalues":[1,`} {
		require.ErrorContains(t, json.Unmarshal([]byte(strings.Replace(string(data), from, to, 1)), loaded), "csp: reading model")
	}
	_, err = json.Marshal(csp.Model{})
	require.ErrorContains(t, err, "empty")
}

func TestErrors(t *testing.T) {
	good := mat.NewDense(3, 2, []float64{1, 0, 0, 2, -1, 1})
	copies := mat.NewDense(3, 2, []float64{1, 0.3, 2, 0.6, 7, 2.1})
	for want, c := range map[string]struct {
		trials []mat.Matrix
		y      []int
		s      csp.Settings
	}{
		"no rows":                  {},
		"3 classes":                {trials: []mat.Matrix{good, good, good}, y: []int{0, 1, 2}},
		"trial 1: no rows":         {trials: []mat.Matrix{good, nil}, y: []int{0, 1}},
		"column 0 is NaN":          {trials: []mat.Matrix{good, mat.NewDense(1, 1, []float64{math.NaN()})}, y: []int{0, 1}},
		"2 samples of 3 channels":  {trials: []mat.Matrix{good, good.T()}, y: []int{0, 1}},
		"1 samples of 2 channels":  {trials: []mat.Matrix{good, good.Slice(0, 1, 0, 2)}, y: []int{0, 1}},
		"not vary independently":   {trials: []mat.Matrix{copies, copies}, y: []int{0, 1}},
		"cannot keep -1 pairs":     {[]mat.Matrix{good, good}, []int{0, 1}, csp.Settings{Pairs: -1}},
		"a shrinkage of 2 is not ": {[]mat.Matrix{good, good}, []int{0, 1}, csp.Settings{Shrinkage: 2}},
	} {
		_, err := csp.Fit(c.trials, c.y, c.s)
		require.ErrorContains(t, err, want)
	}
	_, err := csp.Fit([]mat.Matrix{copies, copies}, []int{0, 1}, csp.Settings{Shrinkage: 0.01})
	require.NoError(t, err)
	for _, second := range []mat.Symmetric{nil, (*mat.SymDense)(nil), new(mat.SymDense), mat.NewSymDense(3, nil)} {
		_, err = csp.FromCovariances(mat.NewSymDense(2, nil), second, csp.Settings{})
		require.ErrorContains(t, err, "covariance")
	}
}
