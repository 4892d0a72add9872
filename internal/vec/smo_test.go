package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// smoInput returns four guarded slices, with barred in about half of the second.
// At odd offsets the values are whole, which makes ties.
func smoInput(t *testing.T, rng *rand.Rand, n, offset int, barred float64) (s [4][]float64) {
	for k := range s {
		s[k] = guarded(t, rng, n/SMOWidth*SMOWidth, (offset+k)%maxOffset)
		for i, v := range s[k] {
			if k == 1 && rng.IntN(2) == 0 {
				s[k][i] = barred
			} else if offset%2 == 1 {
				s[k][i] = math.Round(v)
			}
		}
	}
	return s
}

func TestSMOUpdate(t *testing.T) {
	require.Panics(t, func() { SMOUpdate(random(8), random(8), random(8), nil, 1) })
	require.Panics(t, func() { SMOUpdate(random(7), random(7), random(7), random(7), 1) })
	eachLevel(t, func(t *testing.T) {
		g, up := []float64{9, 1, 2, math.NaN(), 0, 3, 3, 0}, []float64{math.Inf(-1), 0, 0, 0, 0, 0, 0, 0}
		ki, kj := []float64{7: 1}, []float64{7: 2}
		require.Equal(t, 5, SMOUpdate(g, up, ki, kj, 2))
		require.Equal(t, 7, SMOUpdate(g, up, ki, kj, 2))
		require.Equal(t, 4.0, g[7])
		require.Equal(t, -1, SMOUpdate(g, slices.Repeat(up[:1], 8), ki, kj, 0))
	})
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		s := smoInput(t, rng, n, offset, math.Inf(-1))
		want := slices.Clone(s[0])
		require.Equal(t, smoUpdateGo(want, s[1], s[2], s[3], 0.5), SMOUpdate(s[0], s[1], s[2], s[3], 0.5))
		require.InDeltaSlice(t, want, s[0], rounding)
	})
}

func TestSMOPartner(t *testing.T) {
	require.Panics(t, func() { SMOPartner(random(8), nil, random(8), random(8), 1, 1) })
	eachLevel(t, func(t *testing.T) {
		// Variable 1 is steeper, but variable 2 has less curvature.
		g, down := []float64{-9, -3, -2, math.NaN(), 7: 0}, []float64{math.Inf(1), 7: 0}
		diag, ki := slices.Repeat([]float64{1}, 8), []float64{2: 0.9, 7: 0}
		j, gap := SMOPartner(g, down, diag, ki, 0, 1)
		require.Equal(t, []any{2, 3.0}, []any{j, gap})
		j, gap = SMOPartner(g, down, diag, ki, -3, 1)
		require.Equal(t, []any{-1, 0.0}, []any{j, gap})
	})
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		s, kii := smoInput(t, rng, n, offset, math.Inf(1)), float64(rng.IntN(10))
		wantJ, wantGap := smoPartnerGo(s[0], s[1], s[2], s[3], 1, kii)
		j, gap := SMOPartner(s[0], s[1], s[2], s[3], 1, kii)
		require.Equal(t, wantJ, j)
		require.Equal(t, wantGap, gap)
	})
}

func benchmarkSMO(b *testing.B, streams int, f func(a, b, c, d []float64)) {
	const n = 1024
	s := random(4 * n)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(int64(streams * 8 * n))
		for b.Loop() {
			f(s[:n], s[n:2*n], s[2*n:3*n], s[3*n:])
		}
	})
}

func BenchmarkSMOUpdate(b *testing.B) {
	benchmarkSMO(b, 5, func(g, up, ki, kj []float64) { SMOUpdate(g, up, ki, kj, 1e-9) })
}

func BenchmarkSMOPartner(b *testing.B) {
	benchmarkSMO(b, 4, func(g, down, diag, ki []float64) { SMOPartner(g, down, diag, ki, 1, 9) })
}
