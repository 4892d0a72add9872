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
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/internal/testkit"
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
		model := train(t, s, record(t, 1).Slice(0, 180), testkit.Record(t, fast).Slice(180, 360))
		require.Equal(t, sleeponset.Levels(), model.Levels())
		require.Greater(t, sleepScore(test.Labels, testkit.Run(t, model, test)), 0.75, name)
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
	require.Greater(t, sleepScore(sleeponset.Relabel(night.Labels), testkit.Run(t, model, night)), 0.95)

	for name, want := range map[string]string{
		"Sleep_stage_2": "sleep", "Sleep stage N3": "deep-sleep", "stage 3": "deep-sleep", "N1": "extremely-drowsy",
		"Wake": "awake", "REM": "sleep", "2": "2", "sleep": "sleep", "sleep-onset": "sleep-onset", "": "",
	} {
		require.Equal(t, want, sleeponset.Relabel([]device.Label{{Name: name}})[0].Name)
	}
}

func TestGainDoesNotMatter(t *testing.T) {
	model, test := train(t, sleeponset.Settings{}, record(t, 1)), record(t, 2)
	want := testkit.Run(t, model, test)
	for _, x := range test.Samples {
		floats.Scale(-3, x)
	}
	got := testkit.Run(t, model, test)
	require.Len(t, got, len(want))
	for i, e := range want {
		require.Equal(t, e.Kind, got[i].Kind)
		require.InDelta(t, e.Value, got[i].Value, 1e-6)
	}
}

func TestPaperOptions(t *testing.T) {
	calibration, test := testkit.Record(t, session(1, 120)), testkit.Record(t, session(2, 120))
	accuracy := func(m *sleeponset.Model) float64 { return sleepScore(test.Labels, testkit.Run(t, m, test)) }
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

func TestTable4(t *testing.T) {
	s := sleeponset.Settings{Paper: true, Table4: true}
	model := train(t, s, record(t, 1))
	require.Equal(t, []string{
		"ABSDELTA EEG2", "TAABRATIO EEG2", "TABRATIO EEG2", "FVBETA EEG2", "FVBETA EEG1", "TBRATIO EEG2",
		"FVDELTA EEG2", "RGPNG", "ABSTHETA EEG2", "CGFDELTA EEG2", "FVDELTA EEG1", "SDEG EEG1",
	}, model.Features())
	for _, test := range []*device.Recording{record(t, 2), record(t, 2, "Pz-Oz")} {
		// They were chosen on other people, and suit the simulated one less than its own ranking does.
		require.Greater(t, sleepScore(test.Labels, testkit.Run(t, model, test)), 0.65)
	}
	require.Equal(t, []string{"FVBETA EEG1", "FVDELTA EEG1", "SDEG EEG1"}, train(t, s, record(t, 1, "C3")).Features())
	s.Features = 16
	require.Len(t, train(t, s, record(t, 1)).Features(), 16)
}

func TestFeatureCurve(t *testing.T) {
	recordings := []*device.Recording{record(t, 1), record(t, 2)}
	firstTrains := func(windows []eval.Window) ([]eval.Fold, error) {
		var f eval.Fold
		for i, w := range windows {
			if w.Recording == 0 {
				f.Train = append(f.Train, i)
			} else {
				f.Test = append(f.Test, i)
			}
		}
		return []eval.Fold{f}, nil
	}
	curve, err := sleeponset.FeatureCurve(t.Context(), recordings, firstTrains, sleeponset.Settings{})
	require.NoError(t, err)
	require.Len(t, curve, 16)
	require.Greater(t, curve[11], max(curve[0], 0.5))

	// What is selected and fitted owes nothing to the test recording.
	fitted := func(test *device.Recording) (x mat.Matrix) {
		fit := func(_ context.Context, rows mat.Matrix, _ []int) (detect.Classifier, error) {
			x = rows
			return constant(0), nil
		}
		curve, err := sleeponset.FeatureCurve(t.Context(), []*device.Recording{recordings[0], test}, firstTrains, sleeponset.Settings{Features: 8, Fit: fit})
		require.NoError(t, err)
		require.Len(t, curve, 8)
		return x
	}
	require.True(t, mat.Equal(fitted(recordings[1]), fitted(record(t, 3).Slice(150, 360))))

	for _, folds := range [][]eval.Fold{nil, {{Train: []int{0}}}, {{Train: []int{0}, Test: []int{-1}}}} {
		split := func([]eval.Window) ([]eval.Fold, error) { return folds, nil }
		_, err = sleeponset.FeatureCurve(t.Context(), recordings, split, sleeponset.Settings{})
		require.ErrorContains(t, err, "the split must give folds")
	}
	_, err = sleeponset.FeatureCurve(t.Context(), recordings, nil, sleeponset.Settings{})
	require.ErrorContains(t, err, "no function to split")
}

func TestPopulation(t *testing.T) {
	s, r := sleeponset.Settings{Population: true, Credits: []string{"simulated"}}, record(t, 1)
	model := train(t, s, r)
	require.Equal(t, s.Credits, model.Credits())
	require.Equal(t, model, train(t, s, r), "the fit is deterministic")
	for _, lead := range []string{"Fpz-Cz", "Pz-Oz"} {
		test := record(t, 2, lead)
		require.Greater(t, sleepScore(test.Labels, testkit.Run(t, model, test)), 0.8, lead)
	}
}

func TestBuiltin(t *testing.T) {
	model := sleeponset.Builtin()
	require.Len(t, model.Credits(), 4)
	data, err := model.MarshalJSON()
	require.NoError(t, err)
	require.Less(t, len(data), 100_000)
	for want, edit := range map[string][2]string{
		"networks do not map": {`"adapted"`, `"other"`},
		"it has networks":     {`"columns":[0,`, `"columns":[`},
		"13 features":         {`"networks"`, `"other"`},
	} {
		require.ErrorContains(t, new(sleeponset.Model).UnmarshalJSON([]byte(strings.Replace(string(data), edit[0], edit[1], 1))), want)
	}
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
		require.Greater(t, sleepScore(test.Labels, testkit.Run(t, model, test)), 0.8, name)
		data, err := model.MarshalJSON()
		require.NoError(t, err)
		require.Contains(t, string(data), `"version":2`)
		var loaded sleeponset.Model
		require.NoError(t, loaded.UnmarshalJSON(data))
		require.Equal(t, testkit.Run(t, model, test), testkit.Run(t, &loaded, test))

		s.Fit = func(context.Context, mat.Matrix, []int) (detect.Classifier, error) { return constant(9), nil }
		model = train(t, s, test)
		_, err = model.MarshalJSON()
		require.ErrorContains(t, err, "cannot be saved")
		events := testkit.Run(t, model, test)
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
		"no recordings":                {},
		"there are no labels":          {recordings: []*device.Recording{&unlabelled}},
		"has enough of [awake];":       {recordings: []*device.Recording{good[0].Slice(0, 63)}},
		"a.edf: no channel Fpz-Cz":     {recordings: []*device.Recording{&foreign}},
		"only the paper's":             {good, sleeponset.Settings{Prune: 0.3}},
		"cannot keep 52 of 51":         {good, sleeponset.Settings{Paper: true, Features: 52}},
		"17 of the 16":                 {good, sleeponset.Settings{Paper: true, Table4: true, Features: 17}},
		"Table 4 is fixed":             {good, sleeponset.Settings{Paper: true, Table4: true, Joint: true}},
		"first four are of eeg2":       {good, sleeponset.Settings{Paper: true, Table4: true, Features: 4}},
		"population model has neither": {good, sleeponset.Settings{Paper: true, Population: true}},
		"both wakefulness and sleep":   {[]*device.Recording{good[0].Slice(0, 180)}, sleeponset.Settings{Population: true}},
		"gamma is NaN":                 {good, sleeponset.Settings{Paper: true, Gamma: math.NaN()}},
		"to keep is 30":                {good, sleeponset.Settings{Paper: true, Prune: 30}},
		"cannot be pruned":             {good, sleeponset.Settings{Paper: true, Prune: 0.3, Fit: fit(nil)}},
		"returned no classifier":       {good, sleeponset.Settings{Fit: fit(nil)}},
		"sleeponset: no luck":          {good, sleeponset.Settings{Fit: fit(errors.New("no luck"))}},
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
