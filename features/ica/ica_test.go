package ica

import (
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// patterns has a row for each of Fp1, Fp2, Cz and O2, and a column for each of
// blinks, alpha, sideways gaze and background.
var patterns = mat.NewDense(4, 4, []float64{
	150, 2, 30, 6,
	140, 3, -30, 7,
	30, 8, 1, 12,
	5, 25, -2, 5,
})

// recording returns n samples at 128 Hz of the sources and of the channels.
func recording(seed uint64, n int, blink float64) (sources, x *mat.Dense) {
	rng := rand.New(rand.NewPCG(seed, 0))
	sources, x = mat.NewDense(n, 4, nil), new(mat.Dense)
	for i := range n {
		since := float64(i%400-200) / 10
		gaze := float64(i / 173 % 2)
		sources.SetRow(i, []float64{blink * math.Exp(-since*since/2), math.Sin(0.49 * float64(i)), gaze, rng.NormFloat64()})
	}
	x.Mul(sources, patterns.T())
	x.Apply(func(_, c int, v float64) float64 { return v + 1000*float64(c) }, x)
	return sources, x
}

func fit(t testing.TB, x mat.Matrix, s Settings) *Model {
	m, err := Fit(t.Context(), x, s)
	require.NoError(t, err)
	return m
}

func TestFitRecoversTheSources(t *testing.T) {
	for seed := range uint64(5) {
		sources, x := recording(seed, 8000, 1)
		m := fit(t, x, Settings{Seed: seed})
		require.True(t, m.Converged())
		require.Equal(t, m, fit(t, x, Settings{Seed: seed}))
		found := mat.NewDense(8000, m.Components(), nil)
		for i := range 8000 {
			m.Sources(found.RawRowView(i), x.RawRowView(i))
		}
		for k := range 4 {
			mean, variance := stat.PopMeanVariance(mat.Col(nil, k, found), nil)
			require.InDelta(t, 0, mean, 1e-10)
			require.InDelta(t, 1, variance, 1e-10)
			var best float64
			for j := range 4 {
				best = max(best, math.Abs(stat.Correlation(mat.Col(nil, k, sources), mat.Col(nil, j, found), nil)))
			}
			require.Greater(t, best, 0.99, "seed %d, source %d", seed, k)
		}
		var product mat.Dense
		product.Mul(m.Unmixing(), m.Mixing())
		require.True(t, mat.EqualApprox(&product, mat.NewDiagDense(4, []float64{1, 1, 1, 1}), 1e-10))
	}
}

// The values are those that internal/peers/reference/features.py wrote.
func TestAgreesWithScikitLearn(t *testing.T) {
	var r struct{ X, Mixing []float64 }
	data, err := os.ReadFile("testdata/reference.json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, &r))
	// A change of 1e-15 in the cosine is an angle of 4e-8, which bounds the agreement.
	m := fit(t, mat.NewDense(len(r.X)/3, 3, r.X), Settings{Tolerance: 1e-15})
	require.InDeltaSlice(t, r.Mixing, m.Mixing().RawMatrix().Data, 1e-6)
}

func TestCleanRemovesBlinksFromLaterSignal(t *testing.T) {
	_, train := recording(1, 8000, 1)
	m := fit(t, train, Settings{})
	k, err := m.Blink(0, 1)
	require.NoError(t, err)
	cleaner, err := m.Without(k)
	require.NoError(t, err)
	require.Equal(t, []int{k}, cleaner.Removed())
	require.Empty(t, m.Removed())

	_, x := recording(2, 2000, 1)
	_, want := recording(2, 2000, 0)
	got, err := cleaner.CleanRows(x)
	require.NoError(t, err)
	got.Sub(got, want)
	for c := range 4 {
		require.Less(t, stat.StdDev(mat.Col(nil, c, got), nil), 2.0, "µV left of blinks of 150")
	}
	sample := x.RawRowView(200)
	require.Equal(t, sample, m.Clean(nil, sample))
	require.Zero(t, testing.AllocsPerRun(10, func() { cleaner.Clean(sample, sample) }))
	require.True(t, math.IsNaN(cleaner.Clean(nil, []float64{0, math.NaN(), 0, 0})[3]))

	none, err := cleaner.Without(0, 1, 2, 3)
	require.NoError(t, err)
	require.InDeltaSlice(t, m.mean, none.Clean(nil, sample), 1e-9)
}

func TestBlinkRefusesOtherComponents(t *testing.T) {
	_, x := recording(1, 8000, 0)
	_, err := fit(t, x, Settings{}).Blink(0, 1)
	require.ErrorIs(t, err, ErrNoBlink)
	_, x = recording(1, 8000, 1)
	_, err = fit(t, x, Settings{}).Blink(3)
	require.ErrorIs(t, err, ErrNoBlink)
}

func TestBlinkIsNotAGlitch(t *testing.T) {
	_, four := recording(1, 8000, 1)
	x := four.Grow(0, 1).(*mat.Dense) // a fifth channel, to make room for a fifth source
	x.SetRow(100, []float64{9000, 15000, 2000, 3000, 5000})
	m := fit(t, x, Settings{})
	k, err := m.Blink(0, 1)
	require.NoError(t, err)
	require.Greater(t, m.components[0].Kurtosis, 5000.0)
	require.Greater(t, stat.Correlation(mat.Col(nil, 0, patterns), m.components[k].Pattern[:4], nil), 0.98)
}

func TestRankAndLostRows(t *testing.T) {
	_, x := recording(1, 4000, 1)
	require.Equal(t, 2, fit(t, x, Settings{Components: 2}).Components())
	rest := fit(t, x.Slice(1, 4000, 0, 4), Settings{})
	x.Set(0, 2, math.NaN())
	require.Equal(t, rest, fit(t, x, Settings{}))

	for i := range 4000 {
		x.Set(i, 3, -x.At(i, 0)-x.At(i, 1)-x.At(i, 2)) // an average reference
	}
	require.Equal(t, 3, fit(t, x, Settings{}).Components())
}

func TestFitSurvivesAHugeSpike(t *testing.T) {
	x := mat.NewDense(200000, 1, nil)
	x.Set(7, 0, 1) // 447 σ, whose exponential overflows
	require.InDelta(t, math.Sqrt(200000), fit(t, x, Settings{}).Sources(nil, []float64{1})[0], 0.01)
}

func TestProgressAndCancellation(t *testing.T) {
	_, x := recording(1, 2000, 1)
	var calls []int
	m := fit(t, x, Settings{MaxIterations: 2, Tolerance: 1e-15, Progress: func(i int, _ float64) { calls = append(calls, i) }})
	require.Equal(t, []int{1, 2}, calls)
	require.False(t, m.Converged())

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for range 2 { // during the search, then before the start
		_, err := Fit(ctx, x, Settings{Progress: func(int, float64) { cancel() }})
		require.ErrorIs(t, err, context.Canceled)
	}
}

func TestErrors(t *testing.T) {
	_, x := recording(1, 500, 1)
	m := fit(t, x, Settings{})
	try := func(x mat.Matrix, s Settings) error { return second(Fit(t.Context(), x, s)) }
	for want, err := range map[string]error{
		"ica: no rows":                   try(nil, Settings{}),
		"no rows":                        second(m.CleanRows((*mat.Dense)(nil))),
		"must be zero or more":           try(x, Settings{Tolerance: math.NaN()}),
		"4 channels have rank 4":         try(x, Settings{Components: 5}),
		"4 rows are too few for 500":     try(x.T(), Settings{}),
		"each row must be a sample":      try(mat.NewDense(2, 513, nil), Settings{}),
		"every channel is flat":          try(mat.NewDense(9, 2, nil), Settings{}),
		"row 1, column 0 is +Inf":        try(mat.NewDense(2, 1, []float64{0, math.Inf(1)}), Settings{}),
		"column 1 lost 1 samples":        try(mat.NewDense(1, 2, []float64{0, math.NaN()}), Settings{}),
		"no component 4 among 4":         second(m.Without(4)),
		"needs a frontal channel":        second(m.Blink()),
		"no channel -1":                  second(m.Blink(-1)),
		"channel 1 is given twice":       second(m.Blink(1, 1)),
		"2 channels but the model has 4": second(m.CleanRows(mat.NewDense(1, 2, nil))),
	} {
		require.ErrorContains(t, err, want)
	}
	require.Panics(t, func() { m.Clean(nil, make([]float64, 3)) })
	require.Panics(t, func() { m.Sources(make([]float64, 3), make([]float64, 4)) })
}

func second[T any](_ T, err error) error { return err }

func TestJSON(t *testing.T) {
	_, x := recording(1, 2000, 1)
	m, err := fit(t, x, Settings{}).Without(0)
	require.NoError(t, err)
	data, err := json.Marshal(m)
	require.NoError(t, err)
	var back Model
	require.NoError(t, json.Unmarshal(data, &back))
	require.Equal(t, m, &back)

	data, err = os.ReadFile("testdata/model-v1.json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, &back))
	for want, edit := range map[string][2]string{
		"version 2":                   {`"version": 1`, `"version": 2`},
		"2 components for 1 channels": {"[10, 20]", "[10]"},
		"component 1 has 1 weights":   {"[-1, 2]", "[-1]"},
		"do not fit":                  {"[-1, 2]", "[-1, 3]"},
		"kurtosis of -9":              {"9", "-9"},
		"cannot unmarshal":            {"true", "1"},
	} {
		require.ErrorContains(t, back.UnmarshalJSON([]byte(strings.Replace(string(data), edit[0], edit[1], 1))), want)
	}
	require.Equal(t, []float64{11, 21}, back.Clean(nil, []float64{17, 24}))
}

func FuzzUnmarshalJSON(f *testing.F) {
	data, err := os.ReadFile("testdata/model-v1.json")
	require.NoError(f, err)
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		var m, back Model
		if m.UnmarshalJSON(data) != nil {
			return
		}
		require.Len(t, m.Sources(nil, m.Clean(nil, make([]float64, m.Channels()))), m.Components())
		data, err := m.MarshalJSON()
		require.NoError(t, err)
		require.NoError(t, back.UnmarshalJSON(data))
		require.Equal(t, m, back)
	})
}

func BenchmarkFit(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	x := mat.NewDense(60*128, 14, nil)
	x.Apply(func(int, int, float64) float64 { return rng.ExpFloat64() }, x)
	b.ReportAllocs()
	for b.Loop() {
		fit(b, x, Settings{})
	}
}

func BenchmarkClean(b *testing.B) {
	_, x := recording(1, 2000, 1)
	m, err := fit(b, x, Settings{}).Without(0)
	require.NoError(b, err)
	dst := make([]float64, 4)
	b.ReportAllocs()
	for b.Loop() {
		m.Clean(dst, x.RawRowView(0))
	}
}
