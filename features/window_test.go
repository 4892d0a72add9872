package features

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// everyFeature measures a window of 128 samples in every way.
func everyFeature(x []float64) named {
	all := amplitudeFeatures(nil, x)
	p := must(NewSpectrum(128, 100, SpectrumSettings{}))
	for name, v := range spectralFeatures(p, p.Density(nil, x), Band{1, 40}) {
		all["spectral "+name] = v
	}
	names := DrowsinessNames()
	for i, v := range must(NewDrowsiness(128, 100, DrowsinessSettings{})).Features(nil, x, x, x) {
		all[names[i]] = v
	}
	return all
}

func TestLostSamplesAndEmptyWindowsGiveNaN(t *testing.T) {
	for _, at := range []int{0, 1, 64, 127} {
		x := noise(1, 128)
		x[at] = math.NaN()
		for name, v := range everyFeature(x) {
			require.True(t, math.IsNaN(v), "%s is %v", name, v)
		}
	}
	empty := amplitudeFeatures(nil, nil)
	maps.Copy(empty, named{"crossings": ZeroCrossings(nil), "regularity": Regularity(nil)})
	for name, v := range empty {
		require.Equal(t, name != "sum", math.IsNaN(v), name)
	}
}

func TestFlatWindowsGiveZero(t *testing.T) {
	const level = 4000.1
	others := named{
		"max": level, "min": level, "mean": level, "meanAbs": level, "rms": level, "median": level, "sum": 128 * level, "ctm": 1,
		"MEEG EEG1": level, "MEEG EEG2": level,
	}
	for name, v := range everyFeature(slices.Repeat([]float64{level}, 128)) {
		switch {
		case others[name] != 0:
			require.InEpsilon(t, others[name], v, agreement, name)
		case slices.Contains([]string{"ABSDELTA", "RELDELTA", "CGFDELTA"}, strings.Fields(name)[0]):
			require.Positive(t, v, "%s: the first packet node holds the offset", name)
		default:
			require.Zero(t, v, name)
		}
	}
}

func TestExtremeValuesDoNotPanic(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	values := []float64{0, 1, math.Inf(1), math.Inf(-1), math.MaxFloat64, -math.MaxFloat64, 5e-324}
	for range 300 {
		x, a, b := make([]float64, 128), rng.IntN(len(values)), rng.IntN(len(values))
		for i := range x {
			x[i] = values[[]int{a, a, b}[rng.IntN(3)]]
		}
		before := slices.Clone(x)
		everyFeature(x)
		amplitudeFeatures(nil, x[:rng.IntN(5)])
		require.Equal(t, before, x)
	}
}

func TestWindowsDoNotAllocate(t *testing.T) {
	x, work := noise(1, 128), make([]float64, 128)
	d := must(NewDrowsiness(128, 100, DrowsinessSettings{}))
	for _, segment := range []int{128, 100, 101} {
		p := must(NewSpectrum(128, 100, SpectrumSettings{Segment: segment}))
		require.Zero(t, testing.AllocsPerRun(3, func() {
			density := p.Density(work[:p.Bins()], x)
			p.BandPowers(density)
			p.Entropy(density, Band{1, 40})
			p.Edge(density, Band{1, 40}, 0.95)
			d.Features(work[:DrowsinessFeatures], x, x, x)
			Summarize(work, x)
			CTM(x, CTMRadius(work, x, 0.9))
			Entropy(x, 10)
			Hjorth(x)
		}))
	}
}

func TestSelectionEqualsSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 200; n++ {
		x, levels := make([]float64, n), 1<<rng.IntN(10)
		for i := range x {
			x[i] = float64(rng.IntN(levels))
		}
		sorted, k := slices.Sorted(slices.Values(x)), rng.IntN(n)
		require.Equal(t, (sorted[(n-1)/2]+sorted[n/2])/2, Median(nil, x))
		require.Equal(t, sorted[k], nth(x, k))
	}
}

func TestCTMRadiusIsTheLeastThatHoldsTheShare(t *testing.T) {
	for n := 3; n <= 130; n++ {
		x := noise(uint64(n), n)
		for _, share := range []float64{1e-9, 0.07, 0.29, 0.5, 0.9, 1} {
			r := CTMRadius(nil, x, share)
			require.GreaterOrEqual(t, CTM(x, r), share)
			require.Less(t, CTM(x, math.Nextafter(r, 0)), share)
		}
	}
	require.Equal(t, 5.0, CTMRadius(nil, []float64{0, 3, 7}, 0.9))
	require.True(t, math.IsNaN(CTMRadius(nil, noise(1, 9), 90)))
}

func TestClosedForms(t *testing.T) {
	require.Zero(t, ZeroCrossings([]float64{0, -1, 0, -2, 0}))
	require.Equal(t, 2.0, ZeroCrossings([]float64{0, 1, 0, 0, -1, 3}))
	require.InDelta(t, 1, Entropy([]float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, 10), agreement)
	require.True(t, math.IsNaN(Entropy([]float64{0, 1}, 0)))

	activity, mobility, complexity := Hjorth(sine(10000, 2, 5, 100))
	require.InDeltaSlice(t, []float64{2, 2 * math.Sin(math.Pi*5/100), 1}, []float64{activity, mobility, complexity}, 1e-3)

	require.InDelta(t, 0.9, Regularity(sine(1000, 1, 0.25, 25)), 1e-3, "ten periods")
	require.Less(t, Regularity(noise(1, 1000)), 0.1)
	require.Zero(t, Regularity([]float64{1, 2, 3, 4}))
}

func TestPacketsKeepTheEnergy(t *testing.T) {
	for n := 64; n <= 512; n += 64 {
		x := noise(uint64(n), n)
		nodes := packetPowers(x)
		require.InDelta(t, RMS(x), math.Sqrt(Sum(nodes[:])), agreement)
	}
}

func TestDrowsinessBandsAreThePapersNodes(t *testing.T) {
	require.Equal(t, [4][2]int{{0, 5}, {5, 10}, {10, 17}, {17, 45}}, must(NewDrowsiness(128, 100, DrowsinessSettings{})).nodes)
	require.Equal(t, [2]int{17, 26}, must(NewDrowsiness(128, 100, DrowsinessSettings{Beta: Band{13, 20}})).nodes[3])
}
