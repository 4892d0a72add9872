package main

import (
	"context"
	"slices"

	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/filter"
)

func featuresWorkloads() []workload {
	return []workload{
		{name: "sos-1", target: 2, module: "features", setup: bandPass(1)},
		{name: "sos-8", target: 6, module: "features", setup: bandPass(8)},
		{name: "spectrogram", target: 4, module: "features", setup: spectrogram(256)},
		{name: "spectrogram-500", target: 4, module: "features", setup: spectrogram(500)},
	}
}

// bandPass filters channels of 65,536 samples from rest, with the order-4
// Butterworth filter for 8–13 Hz at 256 Hz. Each side designs its own, untimed.
func bandPass(channels int) func(context.Context, string) (job, error) {
	return func(context.Context, string) (job, error) {
		const n = 65536
		f, err := filter.BandPass(4, 8, 13, 256)
		if err != nil {
			return job{}, err
		}
		bank, err := f.Bank(channels)
		if err != nil {
			return job{}, err
		}
		x, y := normals(channels*n, 1), make([]float64, channels*n)
		src, dst := slices.Collect(slices.Chunk(x, n)), slices.Collect(slices.Chunk(y, n))
		for _, row := range src {
			row[0] = 0 // so that the steady start is one from rest
		}
		return job{
			inputs: map[string]array{"x": {x, []int{channels, n}}},
			run: func() error {
				bank.Reset()
				bank.Process(dst, src)
				return nil
			},
			result: func() []float64 { return y },
			agree:  within(1e-10),
		}, nil
	}
}

// spectrogram takes 65,536 samples in half-overlapping segments of two seconds,
// each less its mean and under a Hann window.
func spectrogram(segment int) func(context.Context, string) (job, error) {
	return func(context.Context, string) (job, error) {
		g, err := features.NewSpectrogram(float64(segment)/2, features.SpectrogramSettings{Segment: segment})
		if err != nil {
			return job{}, err
		}
		x := normals(65536, 1)
		frames := g.Transform(nil, x)
		return job{
			inputs: map[string]array{"x": {data: x}},
			run:    func() error { g.Transform(frames, x); return nil },
			result: func() []float64 { return frames },
			agree:  within(1e-12),
		}, nil
	}
}
