package record

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

func TestReadableWithoutClosing(t *testing.T) {
	name := filepath.Join(t.TempDir(), "drive.edf")
	info := device.Info{Channels: []device.Channel{{Label: "O2", Rate: 100, Unit: device.Microvolts}}}
	r, err := Create(name, info)
	require.NoError(t, err)
	defer func() { require.NoError(t, r.Close()) }()

	x := slices.Repeat([]float64{1, -2}, 125)
	x[120] = math.NaN()
	labels := []device.Label{{Onset: 1, Duration: 1, Name: "closed"}, {Name: Prefix + "open"}, {Onset: math.Inf(1), Name: "never"}}
	events := []detect.Event{{Time: 1, Kind: detect.PERCLOS}, {Time: 1.5, Kind: detect.Unknown, Reason: "lost"}}
	require.NoError(t, r.Write(&device.Block{Samples: [][]float64{x}, Labels: labels}, events))

	got, err := auto.Load(name, auto.Settings{})
	require.NoError(t, err)
	require.Equal(t, x[:120], got.Samples[0][:120])
	require.True(t, math.IsNaN(got.Samples[0][120]))
	require.Equal(t, x[121:200], got.Samples[0][121:])
	require.Equal(t, []device.Label{labels[0], {Onset: 1.5, Name: "vigil: unknown (lost)"}}, got.Labels)

	_, err = Create(name, info)
	require.ErrorContains(t, err, "never replaces")
}
