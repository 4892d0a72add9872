package vec

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAnalyze(t *testing.T) {
	two, three := make([]float64, 2), make([]float64, 3)
	require.Panics(t, func() { Analyze(two, two, three, two, two) }, "short x")
	require.Panics(t, func() { Analyze(nil, nil, three, three, three) }, "odd taps")
	require.Panics(t, func() { Analyze(nil, two, three, two, two) }, "unequal outputs")
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		taps := 2 + 2*rng.IntN(6)
		lo, hi, x := guarded(t, rng, n, offset), guarded(t, rng, n, 1), guarded(t, rng, 2*n+taps-2, rng.IntN(maxOffset))
		g, h := guarded(t, rng, taps, 0), guarded(t, rng, taps, 3)
		Analyze(lo, hi, x, g, h)
		for i := range lo {
			require.InDelta(t, dotGo(g, x[2*i:][:taps]), lo[i], rounding)
			require.InDelta(t, dotGo(h, x[2*i:][:taps]), hi[i], rounding)
		}
	})
}

func TestSynthesize(t *testing.T) {
	two, five := make([]float64, 2), make([]float64, 5)
	require.Panics(t, func() { Synthesize(five, two, two, two, two) }, "short inputs")
	require.Panics(t, func() { Synthesize(two, two, two, nil, nil) }, "no taps")
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		pairs := 1 + rng.IntN(6)
		m := (n+1)/2 + pairs - 1
		dst, lo, hi := guarded(t, rng, n, offset), guarded(t, rng, m, rng.IntN(maxOffset)), guarded(t, rng, m, 1)
		g, h := guarded(t, rng, 2*pairs, 0), guarded(t, rng, 2*pairs, 3)
		Synthesize(dst, lo, hi, g, h)
		for i, got := range dst {
			var want float64
			for k := range pairs {
				want += g[2*k+i%2]*lo[i/2+k] + h[2*k+i%2]*hi[i/2+k]
			}
			require.InDelta(t, want, got, rounding)
		}
	})
}

func BenchmarkAnalyze(b *testing.B) {
	const n, taps = 1024, 8
	lo, hi, x, g := random(n), random(n), random(2*n+taps), random(taps)
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			Analyze(lo, hi, x, g, g)
		}
		b.ReportMetric(4*n*taps*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}

func BenchmarkSynthesize(b *testing.B) {
	const n, taps = 1024, 8
	dst, c, g := random(2*n), random(n+taps), random(taps)
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			Synthesize(dst, c, c, g, g)
		}
		b.ReportMetric(4*n*taps*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}
