package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestExpShapes(t *testing.T) {
	require.Panics(t, func() { Exp(make([]float64, 1), nil) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		got, x := guarded(t, rng, n, offset), guarded(t, rng, n, rng.IntN(maxOffset))
		want := make([]float64, n)
		expScaledGo(want, -0.3, x)
		ExpScaled(got, -0.3, x)
		require.InDeltaSlice(t, want, got, rounding)

		// In place and one at a time, the bits are the same.
		for i := range x {
			ExpScaled(x[i:i+1], -0.3, x[i:i+1])
		}
		require.Equal(t, got, x)
	})
}

func TestExpAccuracy(t *testing.T) {
	const ulps = 3 // ours and those of package math together
	x := random(20000)
	for i := range x[:10000] {
		x[i] = -700 + 0.14*float64(i)
	}
	eachLevel(t, func(t *testing.T) {
		got := make([]float64, len(x))
		Exp(got, x)
		for i, v := range x {
			if d := int64(math.Float64bits(got[i]) - math.Float64bits(math.Exp(v))); max(d, -d) > ulps {
				t.Fatalf("Exp(%v) = %v, want %v", v, got[i], math.Exp(v))
			}
		}
	})
}

func TestExpExtremes(t *testing.T) {
	inf := math.Inf(1)
	eachLevel(t, func(t *testing.T) {
		exp := func(v float64) float64 {
			x := slices.Repeat([]float64{v}, 32)
			Exp(x, x)
			return x[31]
		}
		for v, want := range map[float64]float64{
			0: 1, 1e-300: 1, 709.79: inf, 1e300: inf, inf: inf, -745: 5e-324, -745.2: 0, -1e300: 0, -inf: 0,
		} {
			require.Equal(t, want, exp(v), "Exp(%v)", v)
		}
		require.InEpsilon(t, 1.7928227943945155e308, exp(709.78), 1e-15)
		require.InEpsilon(t, 2.0322308024e-313, exp(-720), 1e-10)
		require.True(t, math.IsNaN(exp(math.NaN())))
	})
}

func BenchmarkExp(b *testing.B) {
	dst, x := make([]float64, 1024), random(1024)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(2 * 8 * 1024)
		for b.Loop() {
			Exp(dst, x)
		}
	})
}

func TestTanh(t *testing.T) {
	x := []float64{math.Inf(-1), -400, -3, -0.5, 0, 1e-20, 0.01, 1, 19, 400, math.Inf(1)}
	got := slices.Clone(x)
	Tanh(got)
	for i, v := range x {
		require.InDelta(t, math.Tanh(v), got[i], 1e-15, "tanh(%g)", v)
	}
}
