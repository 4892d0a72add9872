package vec

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPanels(t *testing.T) {
	require.Equal(t, []int{0, 32, 32, 64}, []int{PanelCount(0), PanelCount(1), PanelCount(32), PanelCount(33)})
	for _, f := range []func(dst, panels, x []float64){PanelDots, PanelDistances} {
		require.Panics(t, func() { f(random(31), random(31), random(1)) })
		require.Panics(t, func() { f(random(32), random(32), random(2)) })
		require.Panics(t, func() { f(random(32), nil, nil) })
	}
	eachShape(t, func(t *testing.T, rng *rand.Rand, features, offset int) {
		features++
		n := rng.IntN(3) * PanelWidth
		x, panels := guarded(t, rng, features, offset), guarded(t, rng, n*features, rng.IntN(maxOffset))
		dots, distances, v := make([]float64, n), make([]float64, n), make([]float64, features)
		for i := range n {
			for j := range v {
				v[j] = rng.Float64()
				dots[i] += v[j] * x[j]
				distances[i] += (v[j] - x[j]) * (v[j] - x[j])
			}
			PanelSet(panels, i, v)
		}
		got := guarded(t, rng, n, offset)
		PanelDots(got, panels, x)
		require.InDeltaSlice(t, dots, got, rounding)
		PanelDistances(got, panels, x)
		require.InDeltaSlice(t, distances, got, 10*rounding)
	})
}

func TestPanelDotsBlock(t *testing.T) {
	var dst, x [PanelRows][]float64
	require.Panics(t, func() { PanelDotsBlock(&dst, nil, &x) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, features, offset int) {
		features++
		n := rng.IntN(4) * PanelWidth
		panels, want := guarded(t, rng, n*features, offset), make([]float64, n)
		for r := range PanelRows {
			dst[r], x[r] = guarded(t, rng, n, rng.IntN(maxOffset)), guarded(t, rng, features, offset)
		}
		PanelDotsBlock(&dst, panels, &x)
		for r := range PanelRows {
			PanelDots(want, panels, x[r])
			require.Equal(t, want, dst[r])
		}
	})
}

func BenchmarkPanelDotsBlock(b *testing.B) {
	const n, features = 256, 128
	var dst, x [PanelRows][]float64
	for r := range PanelRows {
		dst[r], x[r] = make([]float64, n), random(features)
	}
	panels := random(n * features)
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			PanelDotsBlock(&dst, panels, &x)
		}
		b.ReportMetric(2*PanelRows*n*features*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}

func benchmarkPanels(b *testing.B, f func(dst, panels, x []float64)) {
	dst, panels, x := make([]float64, 256), random(256*12), random(12)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(int64(8 * len(panels)))
		for b.Loop() {
			f(dst, panels, x)
		}
	})
}

func BenchmarkPanelDots(b *testing.B) { benchmarkPanels(b, PanelDots) }

func BenchmarkPanelDistances(b *testing.B) { benchmarkPanels(b, PanelDistances) }
