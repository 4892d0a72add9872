package lsl

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
)

// deadline returns a context that keeps a faulty test from hanging.
func deadline(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

// take reads at least n samples of each channel.
func take(t *testing.T, src device.Source, n int) [][]float64 {
	t.Helper()
	samples := make([][]float64, len(src.Info().Channels))
	for b := new(device.Block); len(samples[0]) < n; {
		require.NoError(t, src.Read(b))
		for c, x := range b.Samples {
			samples[c] = append(samples[c], x...)
		}
	}
	return samples
}
