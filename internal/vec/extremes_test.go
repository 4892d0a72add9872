package vec

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestExtremes(t *testing.T) {
	require.Panics(t, func() { Extremes(nil) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		if n == 0 {
			return
		}
		x := guarded(t, rng, n, offset)
		lo, hi := Extremes(x)
		require.Equal(t, []float64{slices.Min(x), slices.Max(x)}, []float64{lo, hi})
	})
}

func BenchmarkExtremes(b *testing.B) {
	x := random(1024)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(8 * 1024)
		for b.Loop() {
			Extremes(x)
		}
	})
}
