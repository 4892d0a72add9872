package features

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

func TestInformationOfRareLabels(t *testing.T) {
	const rows, positives = 1_000_000, 100
	x, y := make([]float64, rows), make([]int, rows)
	for i := range positives {
		y[i] = 1
	}
	require.Zero(t, must(MutualInformation(x, y, MISettings{})), "a constant")
	for i := range positives {
		x[i] = float64(1 + i)
	}
	const p = float64(positives) / rows
	require.InDelta(t, -p*math.Log2(p)-(1-p)*math.Log2(1-p), must(MutualInformation(x, y, MISettings{})), agreement)
}

func TestInformationOfOneClassIsZero(t *testing.T) {
	require.Zero(t, must(MutualInformation(noise(1, 6), make([]int, 6), MISettings{})))
}

func TestInformationStaysWithinTheLabelEntropy(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 100; n++ {
		x, y, counts := mat.NewDense(n, 3, noise(uint64(n), 3*n)), make([]int, n), map[int]float64{}
		for i := range y {
			y[i] = rng.IntN(1+n%7) - 3
			x.Set(i, 1, float64(y[i]))
			x.Set(i, 2, math.Exp(x.At(i, 0)))
			counts[y[i]]++
		}
		var limit float64
		for _, c := range counts {
			limit -= c / float64(n) * math.Log2(c/float64(n))
		}
		s := MISettings{Bins: 7 + rng.IntN(250)}
		ranked := must(RankByMI(x, y, s))
		for _, score := range slices.Concat(ranked, must(SelectByJMI(x, y, 3, s))) {
			require.GreaterOrEqual(t, score.Bits, 0.0)
			require.LessOrEqual(t, score.Bits, limit+1e-14)
		}
		require.InDelta(t, limit, ranked[0].Bits, agreement)
		// An increasing change of scale ties, and the earlier column wins.
		ranked = slices.DeleteFunc(ranked, func(s Score) bool { return s.Column == 1 })
		require.Equal(t, []Score{{0, ranked[0].Bits}, {2, ranked[0].Bits}}, ranked)
	}
}

func TestScalerJSON(t *testing.T) {
	s := must(FitStandard(mat.NewDense(5, 3, noise(1, 15))))
	var back Scaler
	require.NoError(t, json.Unmarshal(must(json.Marshal(s)), &back))
	require.Equal(t, s, &back)

	require.NoError(t, json.Unmarshal(must(os.ReadFile("testdata/scaler-v1.json")), &back))
	for text, want := range map[string]string{
		`[]`: "cannot unmarshal",
		`{"version":1,"offset":[null],"factor":[1]}`: "null",
		`{"version":2}`:                           "version 2",
		`{"version":1}`:                           "no columns",
		`{"version":1,"offset":[1]}`:              "1 offsets and 0 factors",
		`{"version":1,"offset":[1],"factor":[0]}`: "column 0 is 0",
	} {
		require.ErrorContains(t, back.UnmarshalJSON([]byte(text)), want)
	}
	require.Equal(t, []float64{1, 20}, back.Apply(nil, []float64{3, 3}))
}

func FuzzScalerUnmarshalJSON(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/scaler-v1.json")))
	f.Fuzz(func(t *testing.T, data []byte) {
		var s, back Scaler
		if s.UnmarshalJSON(data) == nil {
			require.NotEmpty(t, s.Apply(nil, make([]float64, s.Features())))
			require.NoError(t, back.UnmarshalJSON(must(s.MarshalJSON())))
			require.Equal(t, s, back)
		}
	})
}

func TestScalersShiftConstantColumns(t *testing.T) {
	x := mat.NewDense(3, 1, []float64{1, 1, 1 + 1e-15})
	for _, s := range []*Scaler{must(FitStandard(x)), must(FitMinMax(x))} {
		require.InDelta(t, 2, s.Apply(nil, []float64{3})[0], agreement)
	}
}

func TestBadTables(t *testing.T) {
	x, y := mat.NewDense(2, 1, []float64{-math.MaxFloat64, math.MaxFloat64}), []int{0, 1}
	lost, s := mat.NewDense(2, 1, []float64{0, math.NaN()}), must(FitMinMax(mat.NewDense(1, 2, nil)))
	for want, err := range map[string]error{
		"features: no rows":              second(MutualInformation(nil, nil, MISettings{})),
		"no rows":                        second(FitStandard(nil)),
		"2 rows but 1 labels":            second(MutualInformation([]float64{1, 2}, y[:1], MISettings{})),
		"row 1, column 0 is NaN":         second(SelectByJMI(lost, y, 1, MISettings{})),
		"column 0 is NaN":                second(s.ApplyRows(lost)),
		"1 bins":                         second(RankByMI(x, y, MISettings{Bins: 1})),
		"cannot select 2 of 1":           second(SelectByJMI(x, y, 2, MISettings{})),
		"cannot be scaled":               second(FitMinMax(x)),
		"1 columns but the scaler has 2": second(s.ApplyRows(x)),
	} {
		require.ErrorContains(t, err, want)
	}
}
