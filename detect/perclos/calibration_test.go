package perclos_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/detect/perclos"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// obedient returns a wearer who follows two trials that start after the given wait.
func obedient(t *testing.T, wait float64) *device.Recording {
	trial := append([]sim.Phase{{Duration: 5}}, sim.Graded(10)...)
	script := slices.Concat(trial, trial, []sim.Phase{{Duration: 10}})
	script[0].Duration += wait
	s := session(1, script)
	s.Dropouts = sim.Off
	r := testkit.Record(t, s)
	clear(r.Samples[0][:int(wait*s.Rate)])
	return r
}

func TestGuidedCalibration(t *testing.T) {
	for _, wait := range []float64{0, 12} {
		var cues []perclos.Cue
		r, err := perclos.RecordCalibration(t.Context(), obedient(t, wait).Source(), perclos.CalibrationSettings{
			Trials: 2, Cue: func(c perclos.Cue) { cues = append(cues, c) },
		})
		require.NoError(t, err)
		require.Len(t, cues, 12)
		require.Equal(t, "trial 1 of 2: rest with your eyes open, and blink", cues[0].String())
		require.Equal(t, "trial 2 of 2: half close your eyes", cues[9].String())
		start := r.Duration() - 110
		require.InDelta(t, wait+0.5, start, 0.5)
		require.Len(t, r.Labels, 10)
		for i, l := range r.Labels {
			require.Equal(t, device.Label{Onset: start + float64(i/5*55+i%5*10+6), Duration: 9, Name: perclos.Group(i % 5).String()}, l)
		}
		test := testkit.Record(t, session(2, sim.Calibration()))
		model := train(t, []*device.Recording{r}, perclos.Settings{})
		require.Greater(t, testkit.EyeScore(test.Labels, testkit.Run(t, model, test)), 0.85)
	}
}

func TestGuidedCalibrationErrors(t *testing.T) {
	ignore := func(perclos.Cue) {}
	for want, c := range map[string]struct {
		wait float64
		s    perclos.CalibrationSettings
	}{
		"a function for its cues":                 {},
		"-1 trials":                               {0, perclos.CalibrationSettings{Trials: -1, Cue: ignore}},
		"the calibration takes 275 s":             {0, perclos.CalibrationSettings{Cue: ignore}},
		`"O2" is still unusable after 60 s: flat`: {70, perclos.CalibrationSettings{Cue: ignore}},
	} {
		_, err := perclos.RecordCalibration(t.Context(), obedient(t, c.wait).Source(), c.s)
		require.ErrorContains(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	_, err := perclos.RecordCalibration(ctx, obedient(t, 0).Source(), perclos.CalibrationSettings{Cue: func(perclos.Cue) { cancel() }})
	require.ErrorIs(t, err, context.Canceled)
}
