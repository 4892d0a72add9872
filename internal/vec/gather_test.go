package vec

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGatherRows(t *testing.T) {
	require.Panics(t, func() { GatherRows(make([]float64, 8), 8, make([]float64, 15), 8, []int{1}) })
	require.Panics(t, func() { GatherRows(make([]float64, 7), 8, make([]float64, 16), 8, []int{1}) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		rows, stride := rng.Perm(4), n+rng.IntN(3)
		src, got := guarded(t, rng, 4*n, offset), guarded(t, rng, 3*stride+n, rng.IntN(maxOffset))
		want := slices.Clone(got)
		for i, row := range rows {
			copy(want[i*stride:], src[row*n:][:n])
		}
		GatherRows(got, stride, src, n, rows)
		require.Equal(t, want, got)
	})
}

func BenchmarkGatherRows(b *testing.B) {
	const rows, n, batch = 20000, 256, 32
	src, dst, order := random(rows*n), make([]float64, batch*n), rand.New(rand.NewPCG(1, 2)).Perm(rows)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(8 * rows * n)
		for b.Loop() {
			for chosen := range slices.Chunk(order, batch) {
				GatherRows(dst, n, src, n, chosen)
			}
		}
	})
}
