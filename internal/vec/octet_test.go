package vec

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

func asOctets(x []float64) []Octet {
	return unsafe.Slice((*Octet)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/8)
}

func TestOctetsRoundTrip(t *testing.T) {
	require.Panics(t, func() { ToOctets(make([]Octet, 1), make([]float64, 7)) })
	require.Panics(t, func() { FromOctets(make([]float64, 7), make([]Octet, 1)) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		x, back := guarded(t, rng, 8*n, offset), guarded(t, rng, 8*n, offset)
		got, want := asOctets(guarded(t, rng, 8*n, rng.IntN(maxOffset))), make([]Octet, n)
		for i, v := range x {
			want[i%n][i/n] = v
		}
		ToOctets(got, x)
		require.True(t, slices.Equal(want, got), "length %d", n)
		FromOctets(back, got)
		require.True(t, slices.Equal(x, back), "length %d", n)
	})
}

func TestAnalyzeOctets(t *testing.T) {
	one, two := make([]Octet, 1), make([]float64, 2)
	require.Panics(t, func() { AnalyzeOctets(one, one, one, two, two, nil) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		taps := 2 + 2*rng.IntN(6)
		m := 2*n + taps - 2
		lo, hi, x := guarded(t, rng, 8*n, offset), guarded(t, rng, 8*n, 1), guarded(t, rng, 8*m, offset)
		g, h := guarded(t, rng, taps, 0), guarded(t, rng, taps, 3)
		AnalyzeOctets(asOctets(lo), asOctets(hi), asOctets(x), g, h, x[:n%2])

		// Each offset checks another of the eight signals.
		lane := func(x []float64) (one []float64) {
			for _, o := range asOctets(x) {
				one = append(one, o[offset])
			}
			return one
		}
		wantLo, wantHi := lane(lo), lane(hi)
		analyzeAnyGo(wantLo, wantHi, lane(x), g, h)
		require.True(t, floats.EqualApprox(wantLo, lane(lo), rounding), "low band of length %d", n)
		require.True(t, floats.EqualApprox(wantHi, lane(hi), rounding), "high band of length %d", n)
	})
}

func BenchmarkAnalyzeOctets(b *testing.B) {
	const n, taps = 64, 8
	lo, hi, x, g := make([]Octet, n), make([]Octet, n), asOctets(random(8*(2*n+taps))), random(taps)
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			AnalyzeOctets(lo, hi, x, g, g, nil)
		}
		b.ReportMetric(32*n*taps*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}

func BenchmarkOctetsRoundTrip(b *testing.B) {
	x, octets := random(8*128), make([]Octet, 128)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(int64(4 * 8 * len(x)))
		for b.Loop() {
			ToOctets(octets, x)
			FromOctets(x, octets)
		}
	})
}
