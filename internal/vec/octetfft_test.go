package vec

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/dsp/fourier"
)

func TestOctetFFT(t *testing.T) {
	for _, n := range []int{0, 1, 15, 14, 44} {
		require.Nil(t, NewOctetFFT(n), n)
	}
	require.Panics(t, func() { NewOctetFFT(2).Powers(random(2), [][]float64{random(3)}, random(1), [][]float64{random(2)}) })
	eachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for i, n := range []int{2, 4, 6, 8, 10, 12, 16, 18, 20, 32, 50, 60, 64, 96, 200, 256, 360, 500} {
			f, count, bins := NewOctetFFT(n), 8-i%2*rng.IntN(8), n/2+1
			f.rows = guarded(t, rng, 8*n, i%maxOffset)
			tapers, origins := [][]float64{guarded(t, rng, n, 1), guarded(t, rng, n, 0)}, random(count)
			signals, want, y := make([][]float64, count), make([]float64, count*bins), make([]float64, n)
			for r := range signals {
				signals[r] = guarded(t, rng, n, r)
				for _, w := range tapers {
					taperGo(y, signals[r], w, origins[r])
					for k, c := range fourier.NewFFT(n).Coefficients(nil, y) {
						want[r*bins+k] += real(c)*real(c) + imag(c)*imag(c)
					}
				}
			}
			got := guarded(t, rng, count*bins, i%maxOffset)
			f.Powers(got, signals, origins, tapers)
			require.InDeltaSlice(t, want, got, 2*rounding*float64(n), "length %d", n)

			// The last signal gives the same in the first lane, beside a lost one.
			pair := make([]float64, 2*bins)
			f.Powers(pair, [][]float64{signals[count-1], y}, []float64{origins[count-1], math.NaN()}, tapers)
			require.Equal(t, got[(count-1)*bins:], pair[:bins])
		}
	})
}

func BenchmarkOctetFFT(b *testing.B) {
	x := random(500)
	f, dst, origins, signals := NewOctetFFT(len(x)), make([]float64, 8*251), random(8), [][]float64{x, x, x, x, x, x, x, x}
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			f.Powers(dst, signals, origins, signals[:1])
		}
		b.ReportMetric(8*2.5*500*math.Log2(500)*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}
