package sleeponset_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/detecttest"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/regress"
)

func TestFewerLevels(t *testing.T) {
	r := record(t, 1, "C3")
	for name, s := range configurations {
		for notice, part := range map[string]*device.Recording{
			"cannot tell: awake, slightly-drowsy, sleep, deep-sleep": r.Slice(120, 243),
			"never warn":  r.Slice(0, 180),
			"never clear": r.Slice(240, 360),
		} {
			model := train(t, s, part)
			d, err := model.NewDetector(r.Channels, sleeponset.Options{})
			require.NoError(t, err)
			require.Contains(t, strings.Join(d.Notices(), "\n"), notice, name)
			events := d.Process(nil, &device.Block{Samples: r.Samples})
			require.Equal(t, only(events, sleeponset.Levels()...), only(events, model.Levels()...))
			require.Equal(t, notice == "never warn", len(only(events, detect.Warning)) == 0, "%s: %s", name, notice)
		}
	}
}

// Each recording has other levels, at its own rate, and only the first has all leads.
func TestMixedRecordings(t *testing.T) {
	fast := session(3, 60, "Fpz-Cz")
	fast.Rate = 512
	test := record(t, 2)
	for name, s := range configurations {
		model := train(t, s, record(t, 1).Slice(0, 180), detecttest.Record(t, fast).Slice(180, 360))
		require.Equal(t, sleeponset.Levels(), model.Levels())
		require.Greater(t, sleepScore(test.Labels, detecttest.Run(t, model, test)), 0.75, name)
	}
	_, err := sleeponset.Train(t.Context(), []*device.Recording{test.Slice(0, 0), record(t, 1, "Fpz-Cz").Slice(0, 60), record(t, 1, "Pz-Oz").Slice(300, 360)}, sleeponset.Settings{})
	require.ErrorContains(t, err, "no EEG lead has good signal at every level")
}

func TestSleepEDF(t *testing.T) {
	night := record(t, 1)
	for i, label := range []string{"EEG Fpz-Cz", "EEG Pz-Oz", "Resp oro-nasal"} {
		night.Channels[i].Label = label
	}
	night.Labels = nil
	for i, name := range []string{"Sleep stage W", "Movement time", "Sleep stage ?", "Sleep stage 1", "Sleep stage R", "Sleep stage 4"} {
		night.Labels = append(night.Labels, device.Label{Onset: 60 * float64(i), Duration: 60, Name: name})
	}
	model := train(t, sleeponset.Settings{}, night)
	require.Equal(t, []detect.Kind{detect.Awake, detect.ExtremelyDrowsy, detect.Sleep, detect.DeepSleep}, model.Levels())
	require.Len(t, model.Features(), 57)
	require.Equal(t, "Sleep stage W", night.Labels[0].Name)
	require.Greater(t, sleepScore(sleeponset.Relabel(night.Labels), detecttest.Run(t, model, night)), 0.95)

	for name, want := range map[string]string{
		"Sleep_stage_2": "sleep", "Sleep stage N3": "deep-sleep", "stage 3": "deep-sleep", "N1": "extremely-drowsy",
		"Wake": "awake", "REM": "sleep", "2": "2", "sleep": "sleep", "sleep-onset": "sleep-onset", "": "",
	} {
		require.Equal(t, want, sleeponset.Relabel([]device.Label{{Name: name}})[0].Name)
	}
}

func TestGainDoesNotMatter(t *testing.T) {
	model, test := train(t, sleeponset.Settings{}, record(t, 1)), record(t, 2)
	want := detecttest.Run(t, model, test)
	for _, x := range test.Samples {
		floats.Scale(-3, x)
	}
	got := detecttest.Run(t, model, test)
	require.Len(t, got, len(want))
	for i, e := range want {
		require.Equal(t, e.Kind, got[i].Kind)
		require.InDelta(t, e.Value, got[i].Value, 1e-6)
	}
}

func TestPaperOptions(t *testing.T) {
	calibration, test := detecttest.Record(t, session(1, 120)), detecttest.Record(t, session(2, 120))
	accuracy := func(m *sleeponset.Model) float64 { return sleepScore(test.Labels, detecttest.Run(t, m, test)) }
	whole := train(t, sleeponset.Settings{Paper: true}, calibration)
	require.Len(t, whole.Features(), 12)

	pruned := train(t, sleeponset.Settings{Paper: true, Prune: 0.3}, calibration)
	require.InDelta(t, 0.3*float64(whole.Vectors()), pruned.Vectors(), 1)
	require.InDelta(t, accuracy(whole), accuracy(pruned), 0.03)

	joint := train(t, sleeponset.Settings{Paper: true, Joint: true}, calibration)
	require.Equal(t, whole.Features()[0], joint.Features()[0])
	require.NotEqual(t, whole.Features(), joint.Features())
	require.Greater(t, accuracy(joint), 0.8)

	all := train(t, sleeponset.Settings{Paper: true, Features: 51, Gamma: 0.02}, calibration)
	require.Len(t, all.Features(), 51)
	require.Contains(t, all.Features(), "RGPNG")
	require.Len(t, train(t, sleeponset.Settings{Paper: true, Features: 1}, calibration).Features(), 1)
}

type constant int

func (c constant) Predict([]float64) int { return int(c) }

func TestOwnClassifier(t *testing.T) {
	test := record(t, 2)
	for name, s := range configurations {
		var progress []float64
		s.Progress = func(done float64) { progress = append(progress, done) }
		s.Fit = func(ctx context.Context, x mat.Matrix, level []int) (detect.Classifier, error) {
			return regress.TrainClassifier(ctx, x, level, regress.Settings{L2: 1, Standardize: true})
		}
		model := train(t, s, record(t, 1))
		require.True(t, slices.IsSorted(progress) && progress[len(progress)-1] == 1, progress)
		require.Greater(t, sleepScore(test.Labels, detecttest.Run(t, model, test)), 0.8, name)
		_, err := model.MarshalJSON()
		require.ErrorContains(t, err, "cannot be saved")

		s.Fit = func(context.Context, mat.Matrix, []int) (detect.Classifier, error) { return constant(9), nil }
		events := detecttest.Run(t, train(t, s, test), test)
		require.Len(t, events, 1)
		require.Equal(t, "no estimate", events[0].Reason)
	}
}

func TestTrainingErrors(t *testing.T) {
	good := []*device.Recording{record(t, 1, "C3")}
	unlabelled, foreign := *good[0], *good[0]
	unlabelled.Labels = nil
	foreign.Name, foreign.Channels = "a.edf", []device.Channel{{Label: "ECG", Rate: 100}}
	fit := func(err error) func(context.Context, mat.Matrix, []int) (detect.Classifier, error) {
		return func(context.Context, mat.Matrix, []int) (detect.Classifier, error) { return nil, err }
	}
	for want, test := range map[string]struct {
		recordings []*device.Recording
		settings   sleeponset.Settings
	}{
		"no recordings":            {},
		"there are no labels":      {recordings: []*device.Recording{&unlabelled}},
		"has enough of [awake];":   {recordings: []*device.Recording{good[0].Slice(0, 63)}},
		"a.edf: no channel Fpz-Cz": {recordings: []*device.Recording{&foreign}},
		"only the paper's":         {good, sleeponset.Settings{Prune: 0.3}},
		"cannot keep 52 of 51":     {good, sleeponset.Settings{Paper: true, Features: 52}},
		"gamma is NaN":             {good, sleeponset.Settings{Paper: true, Gamma: math.NaN()}},
		"to keep is 30":            {good, sleeponset.Settings{Paper: true, Prune: 30}},
		"cannot be pruned":         {good, sleeponset.Settings{Paper: true, Prune: 0.3, Fit: fit(nil)}},
		"returned no classifier":   {good, sleeponset.Settings{Fit: fit(nil)}},
		"sleeponset: no luck":      {good, sleeponset.Settings{Fit: fit(errors.New("no luck"))}},
	} {
		_, err := sleeponset.Train(t.Context(), test.recordings, test.settings)
		require.ErrorContains(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := sleeponset.Train(ctx, good, sleeponset.Settings{})
	require.ErrorIs(t, err, context.Canceled)
}

// The least that the documentation promises is enough in both configurations.
func TestShortestTraining(t *testing.T) {
	r := record(t, 1, "C3")
	for _, s := range configurations {
		require.Len(t, train(t, s, r.Slice(172, 188)).Levels(), 2)
	}
}
