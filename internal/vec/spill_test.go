package vec

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSpill(t *testing.T) {
	require.Panics(t, func() { Spill(make([]float64, 1), nil) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		dst, x := guarded(t, rng, n, offset), guarded(t, rng, n, rng.IntN(maxOffset))
		Spill(dst, x)
		EndSpills()
		require.Equal(t, x, dst)
	})
}

func BenchmarkSpill(b *testing.B) {
	dst, x := random(1<<23), random(1024)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(8 * 1024)
		for i := 0; b.Loop(); i++ {
			Spill(dst[i*len(x)%len(dst):][:len(x)], x)
		}
	})
}
