package wavelet

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

func BenchmarkPlan(b *testing.B) {
	db4, haar := Settings{Wavelet: "db4", Levels: 5}, Settings{Levels: 6}
	for _, c := range []struct {
		name string
		plan func(int, Settings) (*Plan, error)
		n    int
		s    Settings
	}{
		{"dwt-128", NewDWT, 128, db4},
		{"dwt-65536", NewDWT, 65536, db4},
		{"dwt-655360", NewDWT, 655360, db4},
		{"swt-65536", NewSWT, 65536, db4},
		{"packets-128", NewPackets, 128, haar},
		{"packets-65536", NewPackets, 65536, haar},
		{"packets-655360", NewPackets, 655360, haar},
	} {
		p, err := c.plan(c.n, c.s)
		require.NoError(b, err)
		x, y, first := noise(c.n, 1), make([]float64, c.n), p.Bands()[0]
		coefficients := p.Transform(nil, x)
		measure(b, c.name+"/transform", c.n, func() { p.Transform(coefficients, x) })
		measure(b, c.name+"/inverse", c.n, func() { p.Inverse(y, coefficients) })
		measure(b, c.name+"/reconstruct", c.n, func() { p.Reconstruct(y, coefficients, first) })
	}
}

// BenchmarkNewPlan shows the memory that a plan takes, since using it takes none.
func BenchmarkNewPlan(b *testing.B) {
	alpha := CWTSettings{Frequencies: floats.Span(make([]float64, 17), 8, 12), Rate: 1000}
	for _, n := range []int{65536, 655360} {
		measure(b, fmt.Sprint("dwt-", n), n, func() { mustPlan(b, NewDWT, n, Settings{Wavelet: "db4", Levels: 5}) })
		measure(b, fmt.Sprint("packets-", n), n, func() { mustPlan(b, NewPackets, n, Settings{Levels: 6}) })
	}
	for _, n := range []int{60000, 600000} {
		measure(b, fmt.Sprintf("morlet-%ds", n/1000), n, func() { mustCWT(b, n, alpha) })
	}
}

func BenchmarkDecompose(b *testing.B) {
	for _, n := range []int{128, 65536} {
		x := noise(n, 1)
		measure(b, fmt.Sprint("dwt-", n), n, func() {
			if _, err := Decompose(x, Settings{Wavelet: "db4", Levels: 5}); err != nil {
				b.Fatal(err)
			}
		})
	}
}

func BenchmarkTransformBatch(b *testing.B) {
	p, err := NewDWT(128, Settings{Wavelet: "db4", Levels: 5})
	require.NoError(b, err)
	for _, count := range []int{200, 20000, 200000} {
		x := noise(128*count, 1)
		c := p.TransformBatch(nil, x)
		measure(b, fmt.Sprintf("dwt-128x%d", count), len(x), func() { p.TransformBatch(c, x) })
	}
}

func BenchmarkDenoiser(b *testing.B) {
	x, dst := noise(4096, 1), make([]float64, 4096)
	d, err := NewDenoiser(len(x), DenoiseSettings{Transform: Settings{Wavelet: "sym8"}})
	require.NoError(b, err)
	measure(b, "sym8-4096", len(x), func() { d.Denoise(dst, x) })
}

func BenchmarkCWT(b *testing.B) {
	alpha := CWTSettings{Frequencies: floats.Span(make([]float64, 17), 8, 12), Rate: 1000}
	for _, n := range []int{6000, 60000, 600000} {
		c, x := mustCWT(b, n, alpha), noise(n, 1)
		w := c.Transform(nil, x)
		measure(b, fmt.Sprintf("morlet-%ds", n/1000), n, func() { c.Transform(w, x) })
	}
	c := mustCWT(b, 1000, CWTSettings{Shape: Haar, Scales: floats.Span(make([]float64, 128), 1, 128)})
	x, energy := noise(1000, 1), make([]float64, 128)
	measure(b, "haar-energy-1s", len(x), func() { c.Energy(energy, x) })
}

func BenchmarkBandEnergy(b *testing.B) {
	e, x, dst := mustBandEnergy(b, BandEnergySettings{Rate: 1000}), noise(1000, 1), make([]float64, 0, 10)
	measure(b, "alpha-1s", len(x), func() { e.Append(dst, x) })
}

// measure runs a benchmark of f, which takes in the given number of samples.
func measure(b *testing.B, name string, samples int, f func()) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		b.SetBytes(8 * int64(samples))
		for b.Loop() {
			f()
		}
	})
}
