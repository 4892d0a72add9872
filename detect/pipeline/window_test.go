package pipeline_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features/filter"
)

func TestWindowsAreSlicesOfTheFilteredSignal(t *testing.T) {
	const rate = 250
	rng := rand.New(rand.NewPCG(1, 1))
	x := make([]float64, 4*rate)
	for i := range x {
		x[i] = 10 * rng.NormFloat64()
	}
	r := &device.Recording{Channels: []device.Channel{{Label: "O2", Rate: rate}}, Samples: [][]float64{x}}
	fir, err := filter.NewFIR(rate, filter.FIRSettings{Low: 4, High: 30, Taps: 51})
	require.NoError(t, err)
	for range 40 {
		s, want := pipeline.WindowSettings{Size: 1 + rng.IntN(300), Hop: rng.IntN(2) * (1 + rng.IntN(200))}, x
		if rng.IntN(2) == 0 {
			s.Filter, s.Delay, want = fir.Stream(), fir.Delay(), fir.Stream().Process(nil, x)
		}
		in, err := pipeline.NewInput(r.Channels, pipeline.Taps([]detect.Lead{{}}, 0), 4)
		require.NoError(t, err)
		w, err := pipeline.NewWindower(in.Signals[0], s)
		require.NoError(t, err)
		want = append(make([]float64, s.Size), want...)
		for range 2 {
			w.Reset()
			var pushed, end int
			require.NoError(t, in.Replay(r, func() error {
				pushed += len(in.Signals[0].Samples)
				for w.Push(); w.Next(); {
					if end += s.Hop; s.Hop == 0 {
						end = pushed
					}
					require.InDeltaSlice(t, want[end:end+s.Size], w.Samples(), 1e-9)
					start, stop := w.Span()
					require.InDelta(t, float64(end)/rate-s.Delay, stop, 1.0/rate)
					require.InDelta(t, float64(s.Size)/rate, stop-start, 1e-9)
					if ready, _ := w.Ready(); ready {
						require.GreaterOrEqual(t, pushed, s.Size)
					}
				}
				return nil
			}))
			require.Greater(t, end, len(x)-max(s.Hop, 1))
		}
	}
}

func TestWindowSettingsAreChecked(t *testing.T) {
	for _, s := range []pipeline.WindowSettings{{}, {Size: 1 << 21}, {Size: 1, Hop: -1}, {Size: 1, Delay: -1}} {
		_, err := pipeline.NewWindower(new(pipeline.Signal), s)
		require.Error(t, err, s)
	}
}
