package vec

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

func TestAdam(t *testing.T) {
	w, mean, square := []float64{10}, []float64{4}, []float64{11}
	Adam(w, mean, square, []float64{2}, AdamRates{0.5, 0, 2, 1})
	require.Equal(t, []float64{8, 3, 4}, slices.Concat(w, mean, square))
	require.Panics(t, func() { Adam(w, mean, square, nil, AdamRates{}) })

	r := AdamRates{0.9, 0.99, 0.01, 1e-3}
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		var got, want [4][]float64
		for i := range got {
			got[i] = guarded(t, rng, n, (offset+i)%maxOffset)
		}
		floats.Mul(got[2], got[2])
		for i := range got {
			want[i] = slices.Clone(got[i])
		}
		adamGo(want[0], want[1], want[2], want[3], r)
		Adam(got[0], got[1], got[2], got[3], r)
		require.InDeltaSlice(t, slices.Concat(want[:]...), slices.Concat(got[:]...), rounding)
	})
}

func BenchmarkAdam(b *testing.B) {
	const n = 1024
	w, mean, square, grad := random(n), random(n), make([]float64, n), random(n)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(7 * 8 * n)
		for b.Loop() {
			Adam(w, mean, square, grad, AdamRates{0.9, 0.999, 1e-3, 1e-8})
		}
	})
}
