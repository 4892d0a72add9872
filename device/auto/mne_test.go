package auto_test

import (
	"encoding/json"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/internal/realdata"
)

func TestBrainVisionAndEEGLABEqualMNE(t *testing.T) {
	python := realdata.MNE(t)
	args := []string{"testdata/mne_peer.py", t.TempDir()}
	for _, name := range []string{"test.vhdr", "Analyzer_nV_Export.vhdr", "test_raw_chanloc.set", "test_raw_2021.set"} {
		args = append(args, realdata.Path(t, "field", name))
	}
	cmd := exec.CommandContext(t.Context(), python, args...)
	cmd.Stderr = t.Output()
	out, err := cmd.Output()
	require.NoError(t, err)
	var files []struct {
		Name             string
		Rate             float64
		Channels, Labels []string
		Samples          [][]float64
		Onsets           []float64
	}
	require.NoError(t, json.Unmarshal(out, &files))
	require.Len(t, files, 23)

	for _, want := range files {
		got, err := auto.Load(want.Name, auto.Settings{})
		require.NoError(t, err)
		require.Len(t, got.Channels, len(want.Channels), want.Name)
		for c, ch := range got.Channels {
			require.Equal(t, want.Channels[c], ch.Label, want.Name)
			require.Equal(t, want.Rate, ch.Rate, want.Name)
			require.Len(t, got.Samples[c], len(want.Samples[c]), want.Name)
			// MNE brings all that it knows to SI units.
			scale := 1.0
			if ch.Unit == device.Microvolts || ch.Unit == "uS" || ch.Unit == "µS" {
				scale = 1e-6
			}
			for i, x := range want.Samples[c] {
				if !(math.Abs(got.Samples[c][i]*scale-x) <= 1e-7*math.Abs(x)) {
					t.Fatalf("%s: sample %d of %+v is %g, and %g in MNE", want.Name, i, ch, got.Samples[c][i], x)
				}
			}
		}
		require.Len(t, got.Labels, len(want.Labels), want.Name)
		for k, onset := range want.Onsets {
			require.True(t, slices.ContainsFunc(got.Labels, func(l device.Label) bool {
				return math.Abs(l.Onset-onset) < 1e-5 && strings.Contains(want.Labels[k], l.Name)
			}), "%s: %q at %g s is not in %v", want.Name, want.Labels[k], onset, got.Labels)
		}
	}
}
