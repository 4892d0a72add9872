package session

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

func recording(t *testing.T) *device.Recording {
	r, err := sim.Record(sim.Settings{Rate: 250, Channels: []string{"O2", "Resp"}, Dropouts: sim.Off, Script: []sim.Phase{{Duration: 10}}})
	require.NoError(t, err)
	return r
}

func TestReplayKeepsPaceAndContent(t *testing.T) {
	want := recording(t)
	for _, speed := range []float64{0.01, 1, 7, 1000} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			got, err := device.ReadAll(Replay(t.Context(), want.Source(), speed))
			require.NoError(t, err)
			require.Equal(t, want.Samples, got.Samples)
			require.ElementsMatch(t, want.Labels, got.Labels)
			require.InEpsilon(t, 10/speed, time.Since(start).Seconds(), 1e-6)
		})
	}
}

func TestReplayDoesNotRushAfterAPause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		src := Replay(ctx, recording(t).Source(), 1)
		var b device.Block
		require.NoError(t, src.Read(&b))
		require.Len(t, b.Samples[0], 13)
		time.Sleep(time.Minute)
		start := time.Now()
		require.NoError(t, src.Read(&b))
		require.Equal(t, 50*time.Millisecond, time.Since(start))
		cancel()
		require.ErrorIs(t, src.Read(&b), context.Canceled)
	})
}
