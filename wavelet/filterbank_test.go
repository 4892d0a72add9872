package wavelet

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

// moment returns Σ uᵖ·h[k], with u running from -1 to 1 along the filter.
func moment(h []float64, p int) float64 {
	return floats.Dot(h, sampled(len(h), func(k float64) float64 {
		return math.Pow(2*k/float64(len(h)-1)-1, float64(p))
	}))
}

// Some libraries call the four-tap wavelet "Daubechies 4".
func TestDB4HasEightTapsAndFourMoments(t *testing.T) {
	f, err := Filters("db4")
	require.NoError(t, err)
	require.Len(t, f.DecHigh, 8)
	for p := range 4 {
		require.InDelta(t, 0, moment(f.DecHigh, p), 1e-15)
	}
	require.Greater(t, math.Abs(moment(f.DecHigh, 4)), 0.01)
}

func TestNamedWavelets(t *testing.T) {
	names := []string{"haar"}
	for _, family := range []struct {
		prefix                     string
		first, last, taps, moments int
	}{{"db", 1, 38, 2, 1}, {"sym", 2, 20, 2, 1}, {"coif", 1, 17, 6, 2}} {
		for n := family.first; n <= family.last; n++ {
			name := fmt.Sprint(family.prefix, n)
			names = append(names, name)
			f, err := Filters(name)
			require.NoError(t, err)
			require.NoError(t, f.check(), name)
			require.Len(t, f.RecLow, family.taps*n)
			require.InDelta(t, math.Sqrt2, floats.Sum(f.RecLow), agreement, name)
			for p := range family.moments * n {
				require.InDelta(t, 0, moment(f.DecHigh, p), agreement, "moment %d of %s", p, name)
			}
		}
	}
	others := slices.DeleteFunc(Names(), func(name string) bool { return slices.Contains(names, name) })
	require.Subset(t, Names(), names)
	require.True(t, slices.IsSorted(Names()))
	require.Len(t, others, 2*15+1)
	for _, name := range others {
		require.Regexp(t, `^(dmey|(bior|rbio)\d\.\d)$`, name)
		f, err := Filters(name)
		require.NoError(t, err)
		require.NoError(t, f.check(), name)
	}
	for _, name := range []string{"bior", "bior2.3", "bier2.2", "rbio2.2 "} {
		_, err := Filters(name)
		require.ErrorContains(t, err, "bior or rbio and one of 1.1, 1.3")
	}
}

func TestFiltersAreCopied(t *testing.T) {
	f, err := Filters("db2")
	require.NoError(t, err)
	p, x := mustPlan(t, NewDWT, 20, Settings{Filters: f}), noise(20, 1)
	for _, filter := range [][]float64{f.DecLow, f.DecHigh, f.RecLow, f.RecHigh} {
		clear(filter)
	}
	c := mustPlan(t, NewDWT, 20, Settings{Wavelet: "db2"}).Transform(nil, x)
	require.Equal(t, c, p.Transform(nil, x))
	requireClose(t, x, p.Inverse(nil, c), agreement)
}
