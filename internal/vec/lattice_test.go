package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

// db4 returns the filters of that wavelet, in the order that Analyze wants.
func db4() (g, h []float64) {
	g = []float64{
		0.2303778133088965, 0.7148465705529157, 0.6308807679298589, -0.027983769416859854,
		-0.18703481171909309, 0.030841381835560764, 0.0328830116668852, -0.010597401785069032,
	}
	h = slices.Clone(g)
	slices.Reverse(h)
	for k := 1; k < len(h); k += 2 {
		h[k] = -h[k]
	}
	return g, h
}

func TestNewLatticeRefusesOtherFilters(t *testing.T) {
	g, h := db4()
	require.Nil(t, NewLattice(g[:6], h[:6]), "six taps")
	require.Nil(t, NewLattice(g, g), "two low-pass filters")
	require.Nil(t, NewLattice(make([]float64, 8), make([]float64, 8)), "zeros")
	for _, change := range []float64{1e-12, math.NaN()} {
		g[3] += change
		require.Nil(t, NewLattice(g, h), "a tap that is off by %v", change)
	}
}

func TestLattice(t *testing.T) {
	g, h := db4()
	one := make([]Octet, 1)
	require.Panics(t, func() { NewLattice(g, h).Analyze(one, one, make([]Octet, 7), nil) })
	require.Panics(t, func() { NewLattice(g, h).Analyze(one, nil, make([]Octet, 8), nil) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		floats.Scale(-1, h) // Either sign makes an orthogonal pair.
		l := NewLattice(g, h)
		require.NotNil(t, l)
		lo, hi := guarded(t, rng, 8*n, offset), guarded(t, rng, 8*n, rng.IntN(maxOffset))
		x := guarded(t, rng, 8*(2*n+6), rng.IntN(maxOffset))
		l.Analyze(asOctets(lo), asOctets(hi), asOctets(x), x[:n%2])

		wantLo, wantHi := make([]float64, 8*n), make([]float64, 8*n)
		analyzeOctetsGo(asOctets(wantLo), asOctets(wantHi), asOctets(x), g, h)
		require.True(t, floats.EqualApprox(wantLo, lo, rounding), "low band of length %d", n)
		require.True(t, floats.EqualApprox(wantHi, hi, rounding), "high band of length %d", n)
	})
}

// A step takes eight multiply-adds and two products in each of eight lanes.
func BenchmarkLattice(b *testing.B) {
	const n = 64
	l, lo, hi, x := NewLattice(db4()), make([]Octet, n), make([]Octet, n), asOctets(random(8*(2*n+6)))
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			l.Analyze(lo, hi, x, nil)
		}
		b.ReportMetric(8*18*(n+3)*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}
