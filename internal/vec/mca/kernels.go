package main

import (
	"math/rand/v2"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// A kernel is one call that does count units of work.
type kernel struct {
	name, unit string
	count      int
	run        func()
}

// kernels returns calls that are long enough for their inner loops to dominate.
func kernels() []kernel {
	const n, features = 1024, 51
	rng := rand.New(rand.NewPCG(1, 2))
	random := func(n int) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = rng.Float64()
		}
		return x
	}
	a, b, c, d, out := random(n), random(n), random(n), random(n), random(n)
	g, h, counts := random(8), random(8), make([]byte, 2*n)
	octets, lo, hi := make([]vec.Octet, n/8), make([]vec.Octet, 60), make([]vec.Octet, 60)
	sections := slices.Repeat([]vec.Biquad{{B0: 1, B1: 2, B2: 1, A1: -0.5, A2: 0.1}}, 4)
	power, lanes, convolver := vec.NewPowerFFT(256), vec.NewOctetFFT(120), vec.NewConvolver(512)
	signals, z, product := slices.Repeat([][]float64{a[:120]}, 8), make([]complex128, 512), make([]complex128, 512)
	panels, row := random(64*features), random(features)
	rows := [vec.PanelRows][]float64{row, row, row, row}
	dots := [vec.PanelRows][]float64(slices.Collect(slices.Chunk(random(256), 64)))
	return []kernel{
		{"`Analyze`, 8 taps", "a pair of outputs", 504, func() { vec.Analyze(out[:504], out[504:1008], a, g, h) }},
		{"`Synthesize`, 8 taps", "a pair of outputs", n / 2, func() { vec.Synthesize(out, a, b, g, h) }},
		{"`AnalyzeOctets`, 8 taps", "a pair of outputs", 8 * 60, func() { vec.AnalyzeOctets(lo, hi, octets, g, h, nil) }},
		{"`ToOctets`, `FromOctets`", "a value", n, func() { vec.ToOctets(octets, a); vec.FromOctets(out, octets) }},
		{"`Convolve`, 512 values", "a value", 512, func() { convolver.Convolve(product, z, z) }},
		{"`PowerFFT`, 256 values", "a value", 256, func() { power.AddPower(out[:129], a[:256], b[:256], 0.5) }},
		{"`OctetFFT`, 120 values", "a value", 8 * 120, func() { lanes.Powers(out[:8*61], signals, g, signals[:1]) }},
		{"`FIR`, 33 taps", "an output", 256, func() { vec.FIR(out[:256], a[:288], b[:33]) }},
		{"`Cascade`, 4 sections", "a sample", n, func() { vec.Cascade(out, a, sections) }},
		{"`Cascade`, in blocks of 32", "a sample", 32, func() { vec.Cascade(out[:32], a[:32], sections) }},
		{"`Dot`", "a value", n, func() { vec.Dot(a, b) }},
		{"`AddScaled`", "a value", n, func() { vec.AddScaled(out, 0.5, a) }},
		{"`SumAbout`", "a value", n, func() { vec.SumAbout(a, 0.5) }},
		{"`Extremes`", "a value", n, func() { vec.Extremes(a) }},
		{"`Bounded`", "a value", n, func() { vec.Bounded(a, 2) }},
		{"`ScaleCounts`", "a value", n, func() { vec.ScaleCounts(out, counts, 0.5, 1) }},
		{"`Exp`", "a value", n, func() { vec.Exp(out, a) }},
		{"`Exp2`", "a value", n, func() { vec.Exp2(out, -3) }},
		{"`PanelDots`", "a product", 64 * features, func() { vec.PanelDots(out[:64], panels, row) }},
		{"`PanelDotsBlock`", "a product", 256 * features, func() { vec.PanelDotsBlock(&dots, panels, &rows) }},
		{"`PanelDistances`", "a product", 64 * features, func() { vec.PanelDistances(out[:64], panels, row) }},
		{"`SMOUpdate`", "a variable", n, func() { vec.SMOUpdate(d, a, b, c, 0.1) }},
		{"`SMOPartner`", "a variable", n, func() { vec.SMOPartner(d, a, b, c, 1, 2) }},
		{"`MatMulAdd`", "a product", 8 * n, func() { vec.MatMulAdd(out, vec.Strided{Data: a, Row: 64, Col: 1}, b, 16, 64, 8) }},
		{"`Adam`", "a weight", n, func() { vec.Adam(out, a, b, c, vec.AdamRates{Beta1: 0.9, Beta2: 0.99, Step: 0.1, Epsilon: 1}) }},
	}
}
