package vec

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

func asComplex(x []float64) []complex128 {
	return unsafe.Slice((*complex128)(unsafe.Pointer(&x[0])), len(x)/2)
}

func TestConvolverLen(t *testing.T) {
	for n, want := range map[int]int{0: 8, 8: 8, 9: 32, 16: 32, 32: 32, 33: 128, 5000: 8192} {
		require.Equal(t, want, ConvolverLen(n), n)
	}
}

func TestConvolver(t *testing.T) {
	short := make([]complex128, 4)
	require.Panics(t, func() { NewConvolver(8).Spectrum(short) })
	require.Panics(t, func() { NewConvolver(8).Convolve(short, short, short) })
	eachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for n := 8; n <= 8192; n *= 4 {
			var z [3][]complex128
			for i := range z {
				z[i] = asComplex(guarded(t, rng, 2*n, rng.IntN(maxOffset)))
			}
			dst, a, b := z[0], z[1], z[2]
			u, v := slices.Clone(a), slices.Clone(b)
			c := NewConvolver(n)
			c.Spectrum(a)
			c.Spectrum(b)
			c.Convolve(dst, a, b)
			for i := 0; i < n; i += 1 + n/128 {
				var want complex128
				for k := range n {
					want += u[k] * v[(i-k+n)%n]
				}
				require.InDelta(t, 0, cmplx.Abs(want-dst[i]/complex(float64(n), 0)), rounding*float64(n))
			}
		}
	})
}

// The rate counts the usual 5·n·log₂(n) operations of an FFT, and the product.
func BenchmarkConvolve(b *testing.B) {
	const n, log = 8192, 13
	c, dst, u := NewConvolver(n), make([]complex128, n), asComplex(random(2*n))
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			c.Convolve(dst, u, u)
		}
		b.ReportMetric((5*log+6)*n*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}
