package features

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

// noise returns n normal deviates.
func noise(seed uint64, n int) []float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func TestDensityIsTheDefinition(t *testing.T) {
	for n := 2; n <= 260; n++ {
		x := noise(uint64(n), n)
		p, err := NewSpectrum(n, 100, SpectrumSettings{Window: Rectangular, KeepMean: true})
		require.NoError(t, err)
		for k, got := range p.Density(nil, x) {
			var c complex128
			for j, v := range x {
				c += cmplx.Rect(v, -2*math.Pi*float64(j*k%n)/float64(n))
			}
			want := real(c*cmplx.Conj(c)) / float64(100*n)
			if k > 0 && 2*k < n {
				want *= 2
			}
			require.InDelta(t, want, got, 1e-13, "length %d, bin %d", n, k)
		}
	}
}

// sine returns n samples of a tone of the given amplitude.
func sine(n int, amplitude, freq, rate float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = amplitude * math.Sin(2*math.Pi*freq*float64(i)/rate)
	}
	return x
}

func TestBandsHoldTheirTones(t *testing.T) {
	p := must(NewSpectrum(1280, 128, SpectrumSettings{Window: Rectangular}))
	x := make([]float64, p.Len())
	// The tones are on the edges, and their powers are 1, 2, 3 and 4 µV².
	for i, freq := range []float64{0.5, 7, 8, 30} {
		floats.Add(x, sine(len(x), math.Sqrt(2*float64(i+1)), freq, 128))
	}
	density := p.Density(nil, x)
	b := p.BandPowers(density)
	rel := b.Relative()
	require.InDeltaSlice(t, []float64{1, 2, 3, 4, 0.3, 3.0 / 4, 2.0 / 4, 2.0 / 7, 5.0 / 4, 5.0 / 7},
		[]float64{
			b.Delta, b.Theta, b.Alpha, b.Beta, rel.Alpha, b.AlphaOverBeta(), b.ThetaOverBeta(),
			b.ThetaOverAlphaBeta(), b.ThetaAlphaOverBeta(), b.ThetaAlphaOverAlphaBeta(),
		}, agreement)
	require.InDelta(t, Variance(x), p.Power(density, Band{math.Inf(-1), math.Inf(1)}), agreement)
	require.Equal(t, 64.0, p.Frequencies(nil)[640])
	for _, empty := range []Band{{12, 8}, {70, 80}, {-2, -1}, {8.01, 8.02}, {math.NaN(), 8}} {
		for name, v := range spectralFeatures(p, density, empty) {
			require.Zero(t, v, name)
		}
	}
	require.True(t, math.IsNaN(p.Edge(density, Band{0, 64}, 95)))
}

func TestBadPlans(t *testing.T) {
	for want, err := range map[string]error{
		"rate of 0":               second(NewSpectrum(128, 0, SpectrumSettings{})),
		"rate of NaN":             second(NewDrowsiness(128, math.NaN(), DrowsinessSettings{})),
		"in a segment, not 1":     second(NewSpectrum(1, 128, SpectrumSettings{})),
		"not 1073741824":          second(NewSpectrum(1<<30, 128, SpectrumSettings{})),
		"longer than the input":   second(NewSpectrum(64, 128, SpectrumSettings{Segment: 128})),
		"hop of -1":               second(NewSpectrum(64, 128, SpectrumSettings{Hop: -1})),
		"unknown window 9":        second(NewSpectrum(64, 128, SpectrumSettings{Window: 9})),
		"not a positive multiple": second(NewDrowsiness(100, 100, DrowsinessSettings{})),
		"centre from 13 to 35":    second(NewDrowsiness(128, 20, DrowsinessSettings{})),
	} {
		require.ErrorContains(t, err, want)
	}
	p := must(NewSpectrum(8, 128, SpectrumSettings{}))
	require.PanicsWithValue(t, "features: slice has length 7, want 8", func() { p.Density(nil, make([]float64, 7)) })
	require.Panics(t, func() { p.Density(make([]float64, 8), make([]float64, 8)) })
	require.Panics(t, func() { p.Power(nil, Band{}) })
	require.Panics(t, func() { Median(make([]float64, 2), make([]float64, 3)) })
}

func second[T any](_ T, err error) error { return err }
