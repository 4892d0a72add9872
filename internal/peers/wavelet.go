package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/wavelet"
)

func waveletWorkloads() []workload {
	db4 := wavelet.Settings{Wavelet: "db4", Levels: 5}
	return []workload{
		{name: "dwt-long", target: 5, module: "wavelet", setup: discrete(wavelet.NewDWT, db4, 1, 65536)},
		{name: "decompose", target: 5, module: "wavelet", setup: decomposeInOneCall},
		{name: "dwt-window", target: 8, module: "wavelet", setup: discrete(wavelet.NewDWT, db4, 20000, 128)},
		{name: "packets", target: 5, module: "wavelet", setup: discrete(wavelet.NewPackets, wavelet.Settings{Levels: 6}, 1, 65536)},
		{name: "cwt", target: 4, module: "wavelet", setup: morletCWT},
	}
}

// discrete returns the setup for a transform of count signals of n samples.
func discrete(newPlan func(int, wavelet.Settings) (*wavelet.Plan, error), s wavelet.Settings, count, n int) func(context.Context, string) (job, error) {
	return func(context.Context, string) (job, error) {
		plan, err := newPlan(n, s)
		if err != nil {
			return job{}, err
		}
		x := normals(count*n, 1)
		c := plan.TransformBatch(nil, x)
		return job{
			inputs: map[string]array{"x": {x, []int{count, n}}},
			run:    func() error { plan.TransformBatch(c, x); return nil },
			result: func() []float64 { return c },
			agree:  within(1e-12),
		}, nil
	}
}

// decomposeInOneCall is dwt-long with nothing prepared: each call checks the signal,
// makes its plan and allocates its result.
func decomposeInOneCall(context.Context, string) (job, error) {
	x := normals(65536, 1)
	var d *wavelet.Decomposition
	return job{
		inputs: map[string]array{"x": {data: x}},
		run: func() (err error) {
			d, err = wavelet.Decompose(x, wavelet.Settings{Wavelet: "db4", Levels: 5})
			return err
		},
		result: func() []float64 { return d.Coefficients },
		agree:  within(1e-12),
	}, nil
}

// morletCWT transforms a minute of waxing and waning alpha.
func morletCWT(context.Context, string) (job, error) {
	const rate, n = 1000, 60 * 1000
	x := make([]float64, n)
	for i, phase := range normals(30, 1) {
		hz := 7 + 0.2*float64(i)
		for t := range x {
			x[t] += math.Sin(2 * math.Pi * (hz*float64(t)/rate + phase))
		}
	}
	plan, err := wavelet.NewCWT(n, wavelet.CWTSettings{Frequencies: floats.Span(make([]float64, 17), 8, 12), Rate: rate})
	if err != nil {
		return job{}, err
	}
	w := plan.Transform(nil, x)
	return job{
		inputs: map[string]array{"x": {data: x}, "scales": {data: plan.Scales()}},
		run:    func() error { plan.Transform(w, x); return nil },
		result: func() (parts []float64) {
			for _, v := range w {
				parts = append(parts, real(v), imag(v))
			}
			return parts
		},
		// PyWavelets stretches a table of 1024 points, which shifts the phase a
		// little, and would let broadband input through as ripple. The tests of
		// wavelet hold the transform to its closed forms.
		agree: func(ours, peer []float64) error {
			if diff := floats.Distance(ours, peer, 2) / floats.Norm(peer, 2); !(diff < 0.05) {
				return fmt.Errorf("the coefficients differ by %.1f%% of their norm", 100*diff)
			}
			return nil
		},
	}, nil
}
