package features

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func BenchmarkDensity(b *testing.B) {
	for _, n := range []int{128, 256, 250, 251, 1280, 65536} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			p, x := must(NewSpectrum(n, 128, SpectrumSettings{})), noise(1, n)
			dst := make([]float64, p.Bins())
			b.ReportAllocs()
			for b.Loop() {
				p.Density(dst, x)
			}
		})
	}
}

// Each turn takes another window of 128 samples, so that branches cannot be learnt.
func BenchmarkWindow(b *testing.B) {
	signal, work := noise(1, 1<<16), make([]float64, 128)
	p, d := must(NewSpectrum(128, 128, SpectrumSettings{})), must(NewDrowsiness(128, 100, DrowsinessSettings{}))
	for _, c := range []struct {
		name string
		f    func(x []float64)
	}{
		{"BandPowers", func(x []float64) { p.BandPowers(p.Density(work[:65], x)) }},
		{"Summarize", func(x []float64) { Summarize(work, x) }},
		{"Extremes", func(x []float64) { Extremes(x) }},
		{"Entropy", func(x []float64) { Entropy(x, 10) }},
		{"Hjorth", func(x []float64) { Hjorth(x) }},
		{"CTMRadius", func(x []float64) { CTMRadius(work, x, 0.9) }},
		{"Drowsiness", func(x []float64) { d.Features(work[:DrowsinessFeatures], x, x, x[:30]) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for at := 0; b.Loop(); at = (at + 128) % len(signal) {
				c.f(signal[at : at+128])
			}
		})
	}
}

func BenchmarkSelectByJMI(b *testing.B) {
	x, y := mat.NewDense(10000, 51, noise(1, 510000)), make([]int, 10000)
	for i := range y {
		y[i] = i % 6
	}
	b.ReportAllocs()
	for b.Loop() {
		must(SelectByJMI(x, y, 12, MISettings{}))
	}
}
