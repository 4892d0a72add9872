package vec

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/dsp/fourier"
)

// eachPowerOfTwo runs f on every path, at lengths from 1 to 512 and every
// alignment, with the rounding to be expected of sums that long.
func eachPowerOfTwo(t *testing.T, f func(t *testing.T, rng *rand.Rand, n, offset int, tolerance float64)) {
	eachShape(t, func(t *testing.T, rng *rand.Rand, log, offset int) {
		if log < 10 {
			f(t, rng, 1<<log, offset, rounding*float64(int(2)<<log))
		}
	})
}

func TestFFT(t *testing.T) {
	require.Panics(t, func() { NewFFT(12) })
	require.Panics(t, func() { NewFFT(4).Transform(make([]float64, 4), nil) })
	eachPowerOfTwo(t, func(t *testing.T, rng *rand.Rand, n, offset int, tolerance float64) {
		re, im := guarded(t, rng, n, offset), guarded(t, rng, n, rng.IntN(maxOffset))
		z := make([]complex128, n)
		for i := range z {
			z[i] = complex(re[i], im[i])
		}
		f := NewFFT(n)
		f.re, f.im = guarded(t, rng, n, offset), guarded(t, rng, n, offset)
		f.Transform(re, im)
		for k, want := range fourier.NewCmplxFFT(n).Coefficients(nil, z) {
			require.InDelta(t, real(want), re[k], tolerance, "length %d", n)
			require.InDelta(t, imag(want), im[k], tolerance, "length %d", n)
		}
	})
}

func TestPowerFFT(t *testing.T) {
	require.Panics(t, func() { NewPowerFFT(4).AddPower(nil, nil, nil, 0) })
	eachPowerOfTwo(t, func(t *testing.T, rng *rand.Rand, h, offset int, tolerance float64) {
		got, x, taper := guarded(t, rng, h+1, offset), guarded(t, rng, 2*h, offset), guarded(t, rng, 2*h, 0)
		y, want := make([]float64, 2*h), make([]float64, h+1)
		for i := range y {
			y[i] = (x[i] - 0.3) * taper[i]
		}
		for k, c := range fourier.NewFFT(2*h).Coefficients(nil, y) {
			want[k] = got[k] + real(c)*real(c) + imag(c)*imag(c)
		}
		f := NewPowerFFT(2 * h)
		f.re, f.im = guarded(t, rng, h+1, offset), guarded(t, rng, h+1, offset)
		f.AddPower(got, x, taper, 0.3)
		require.InDeltaSlice(t, want, got, tolerance)
	})
}

func TestSumAbout(t *testing.T) {
	require.Equal(t, 4.0, SumAbout([]float64{1, 2, 4}, 1))
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		x := guarded(t, rng, n, offset)
		require.InDelta(t, sumAboutGo(x, 0.3), SumAbout(x, 0.3), rounding)
	})
}

func BenchmarkPowerFFT(b *testing.B) {
	f, dst, x := NewPowerFFT(256), make([]float64, 129), random(256)
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			f.AddPower(dst, x, x, 0)
		}
		// By convention a real transform counts as 2.5·n·log₂ n operations.
		b.ReportMetric(2.5*256*8*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}

// The input is zero, so that transforming it again and again cannot overflow.
func BenchmarkFFT(b *testing.B) {
	f, re, im := NewFFT(256), make([]float64, 256), make([]float64, 256)
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			f.Transform(re, im)
		}
		b.ReportMetric(5*256*8*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}

func BenchmarkSumAbout(b *testing.B) {
	x := random(1024)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(8 * 1024)
		for b.Loop() {
			SumAbout(x, 0.3)
		}
	})
}
