package wavelet

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

func TestThresholds(t *testing.T) {
	c := []float64{-3, -2, -1, 0, 1, 2, 3}
	requireClose(t, []float64{-1, 0, 0, 0, 0, 0, 1}, SoftThreshold(nil, c, 2), 0)
	requireClose(t, []float64{-3, -2, 0, 0, 0, 2, 3}, HardThreshold(nil, c, 2), 0)
	for _, threshold := range []func(dst, c []float64, t float64) []float64{SoftThreshold, HardThreshold} {
		require.Equal(t, c, threshold(nil, c, -1))
		require.True(t, math.IsNaN(threshold(nil, []float64{math.NaN()}, 1)[0]))
	}
}

func TestDenoiseRemovesNoise(t *testing.T) {
	clean := sampled(2001, func(t float64) float64 { return 10*math.Sin(t/100) + 8*math.Floor(t/700) })
	x := floats.AddTo(make([]float64, len(clean)), clean, noise(len(clean), 1))
	residual := func(s DenoiseSettings) float64 {
		s.Transform = Settings{Wavelet: "sym4", Levels: 5}
		y, err := Denoise(x, s)
		require.NoError(t, err)
		return floats.Distance(y, clean, 2) / floats.Distance(x, clean, 2)
	}
	require.Less(t, residual(DenoiseSettings{}), 0.45)
	require.Less(t, residual(DenoiseSettings{Hard: true}), 0.35)
	require.Less(t, residual(DenoiseSettings{Hard: true, Stationary: true}), residual(DenoiseSettings{Hard: true}))
	require.InDelta(t, 1, residual(DenoiseSettings{Threshold: 1e-9}), 1e-6)
}

func TestDenoiserWorksInPlace(t *testing.T) {
	x := noise(100, 1)
	d, err := NewDenoiser(len(x), DenoiseSettings{})
	require.NoError(t, err)
	want := d.Denoise(nil, x)
	require.Equal(t, want, d.Denoise(x, x))
	require.Zero(t, testing.AllocsPerRun(3, func() { d.Denoise(x, x) }))

	flat := slices.Repeat([]float64{7}, len(x))
	requireClose(t, flat, d.Denoise(nil, flat), agreement)
}

func TestDenoiseRefusesBadInput(t *testing.T) {
	_, err := Denoise(nil, DenoiseSettings{})
	require.ErrorContains(t, err, "empty")
	_, err = Denoise([]float64{1}, DenoiseSettings{Threshold: -1})
	require.ErrorContains(t, err, "Threshold is -1")
	_, err = Denoise([]float64{1}, DenoiseSettings{Transform: Settings{Wavelet: "D4"}})
	require.ErrorContains(t, err, "unknown wavelet")
}
