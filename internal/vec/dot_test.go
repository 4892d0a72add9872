package vec

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestDot(t *testing.T) {
	require.Equal(t, 70.0, Dot([]float64{1, 2, 3, 4, 5}, []float64{1, 2, 3, 4, 8}))
	require.Panics(t, func() { Dot(make([]float64, 1), nil) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		x, y := guarded(t, rng, n, offset), guarded(t, rng, n, rng.IntN(maxOffset))
		require.InDelta(t, dotGo(x, y), Dot(x, y), rounding)
	})
}

func TestAddScaled(t *testing.T) {
	dst := []float64{1, 2}
	AddScaled(dst, 2, []float64{3, 4})
	require.Equal(t, []float64{7, 10}, dst)
	require.Panics(t, func() { AddScaled(dst, 1, nil) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		got, x := guarded(t, rng, n, offset), guarded(t, rng, n, rng.IntN(maxOffset))
		want := slices.Clone(got)
		addScaledGo(want, 0.3, x)
		AddScaled(got, 0.3, x)
		require.InDeltaSlice(t, want, got, rounding)
	})
}

func BenchmarkDot(b *testing.B) {
	x, y := random(1024), random(1024)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(2 * 8 * 1024)
		for b.Loop() {
			Dot(x, y)
		}
	})
}

func BenchmarkAddScaled(b *testing.B) {
	x, y := random(1024), random(1024)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(3 * 8 * 1024)
		for b.Loop() {
			AddScaled(x, 1e-9, y)
		}
	})
}
