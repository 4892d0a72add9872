package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

func TestExp2(t *testing.T) {
	require.Panics(t, func() { Exp2(random(31), 0) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		x, shift := guarded(t, rng, n%4*PanelWidth, offset), rng.NormFloat64()
		floats.Scale(2*float64(n), x)
		before := slices.Clone(x)
		Exp2(x, shift)
		for i, v := range before {
			if want := math.Exp2(v + shift); !(math.Abs(x[i]-want) <= 5e-16*want) {
				t.Fatalf("2^%v is %v, not %v", v+shift, want, x[i])
			}
		}
	})
}

func TestExp2AtItsLimits(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		x := make([]float64, PanelWidth)
		copy(x, []float64{math.NaN(), math.Inf(-1), -1e300, -1100, -1021, -1, 1022})
		Exp2(x, 0)
		require.True(t, floats.Same([]float64{math.NaN(), 0, 0, 0, 0x1p-1021, 0.5, 0x1p1022, 1}, x[:8]), "%v", x)
	})
}

func BenchmarkExp2(b *testing.B) {
	x := random(1024)
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			Exp2(x, -4)
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/value")
	})
}
