package vec

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestFIR(t *testing.T) {
	dst := make([]float64, 2)
	FIR(dst, []float64{1, 2, 3}, []float64{10, 1})
	require.Equal(t, []float64{12, 23}, dst)
	require.Panics(t, func() { FIR(dst, dst, dst) })
	require.Panics(t, func() { FIR(dst, dst[:1], nil) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		taps := guarded(t, rng, 1+rng.IntN(20), rng.IntN(maxOffset))
		x, got := guarded(t, rng, n+len(taps)-1, rng.IntN(maxOffset)), guarded(t, rng, n, offset)
		want := make([]float64, n)
		firGo(want, x, taps)
		FIR(got, x, taps)
		require.InDeltaSlice(t, want, got, rounding)
		for i := range want {
			FIR(want[i:i+1], x[i:i+len(taps)], taps)
		}
		require.Equal(t, want, got, "an output depends on its place")
	})
}

func TestBounded(t *testing.T) {
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		x := guarded(t, rng, n, offset)
		require.Equal(t, n, Bounded(x, 100))
		for i := n - 1; i >= 0; i -= 1 + rng.IntN(8) {
			x[i] = []float64{math.NaN(), math.Inf(1), -101}[rng.IntN(3)]
			require.Equal(t, i, Bounded(x, 100))
		}
	})
}

func BenchmarkFIR(b *testing.B) {
	dst, x, taps := make([]float64, 512), random(512+128), random(129)
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			FIR(dst, x, taps)
		}
		b.ReportMetric(2*512*129*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}

func BenchmarkBounded(b *testing.B) {
	x := random(1024)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(8 * 1024)
		for b.Loop() {
			Bounded(x, 100)
		}
	})
}
