package perclos_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/detect/perclos"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/regress"
)

// people returns n simulated ones, each at another rate, who blink as they go through
// the five groups.
func people(t testing.TB, n int, channels ...string) (recordings []*device.Recording) {
	script := sim.Graded(14)
	for i := range script {
		script[i].Eyelid = sim.Held
	}
	for p := range n {
		r := testkit.Record(t, sim.Settings{
			Person: sim.Person{Seed: uint64(p), Alpha: 20}, Rate: 128 + 16*float64(p),
			Channels: channels, Script: script, Muscle: sim.Off, Dropouts: sim.Off,
		})
		r.Name = string(rune('a' + p))
		recordings = append(recordings, r)
	}
	return recordings
}

func study(t testing.TB, recordings []*device.Recording, s perclos.StudySettings) *perclos.Findings {
	t.Helper()
	f, err := perclos.Study(t.Context(), recordings, s)
	require.NoError(t, err)
	return f
}

func trendOf(t *testing.T, f *perclos.Findings, channel, feature string) perclos.Trend {
	i := slices.IndexFunc(f.Trends, func(t perclos.Trend) bool { return t.Channel == channel && t.Feature == feature })
	require.GreaterOrEqual(t, i, 0, "%s at %s", feature, channel)
	return f.Trends[i]
}

// Alpha is a tone that grows with the ECD beside steady theta and beta, so that every
// figure can be worked out by hand.
func TestStudyOfTones(t *testing.T) {
	closures := []float64{0.1, 0.3, 0.5, 0.7, 0.9}
	var recordings []*device.Recording
	for p := range 3 {
		r := &device.Recording{
			Channels: []device.Channel{{Label: "EEG O2-Ref", Rate: 256}, {Label: "ECD", Rate: 7, Unit: "%"}},
			Samples:  [][]float64{make([]float64, 60*256), make([]float64, 60*7)},
		}
		noise := testkit.Record(t, session(uint64(p), []sim.Phase{{Duration: 120}})).Samples[0]
		for i := range r.Samples[0] {
			tone := func(hz float64) float64 { return 20 * math.Sin(2*math.Pi*hz*float64(i)/256) }
			ecd := closures[i/(12*256)]
			r.Samples[0][i] = tone(6) + tone(20) + math.Sqrt(2*ecd/(1-ecd))*tone(10) + noise[i]/50
			r.Samples[1][i*7/256] = 100 * ecd
		}
		r.Samples[1][40], r.Samples[1][41] = 100, 95 // a blink
		recordings = append(recordings, r)
	}
	f := study(t, recordings, perclos.StudySettings{})
	require.Equal(t, []string{"recording 1", "recording 2", "recording 3"}, f.Subjects)
	require.Len(t, f.Segments, 15)
	for i, s := range f.Segments[:5] {
		require.InDelta(t, 12*i, s.Onset, 1.5)
		require.InDelta(t, 10, s.Duration, 0.5)
		require.InDelta(t, closures[i], s.ECD, 1e-12)
		require.InDelta(t, closures[i], s.Alpha, 0.01)
	}
	for feature, half := range map[string]float64{
		"alpha share": 0.5, "theta share": 0.25, "beta share": 0.25, "RMS": math.Sqrt(800), "theta/beta": 1,
		"theta/(alpha+beta)": 1.0 / 3, "(theta+alpha)/beta": 3, "(theta+alpha)/(alpha+beta)": 1,
	} {
		require.InEpsilon(t, half, trendOf(t, f, "O2", feature).Means[perclos.HalfClosed], 0.03, feature)
	}
	require.InDelta(t, -1, trendOf(t, f, "O2", "beta share").Correlation, 0.001)
	require.Equal(t, 3, trendOf(t, f, "O2", "beta share").Falling)
	for _, trial := range f.Trials {
		require.Less(t, slices.Max(trial.MSE), 2e-4, trial.Regression)
		require.Greater(t, slices.Min(trial.SquaredCorrelation), 0.999, trial.Regression)
		require.Equal(t, 1.0, trial.Groups.Accuracy(), trial.Regression)
		require.InDelta(t, 0, trial.Agreement.Bias, 0.011, trial.Regression)
	}
}

func TestStudyRanksChannels(t *testing.T) {
	recordings := people(t, 4, "O2", "O1", "F7", "ECD")
	clear(recordings[0].Samples[1])
	var progress []float64
	f := study(t, recordings, perclos.StudySettings{
		Channels: []string{"F7", "O1"}, Progress: func(done float64) { progress = append(progress, done) },
	})
	require.True(t, slices.IsSorted(progress) && progress[len(progress)-1] == 1, progress)
	require.Len(t, f.Trends, 3*9)
	require.Contains(t, []string{"O1", "O2"}, f.Trends[0].Channel)
	require.Equal(t, 4, trendOf(t, f, "O2", "alpha share").Rising)
	require.Equal(t, 3, trendOf(t, f, "O1", "alpha share").Rising, "a flat lead is left out")
	require.Greater(t, trendOf(t, f, "O2", "RMS").Correlation, trendOf(t, f, "F7", "RMS").Correlation+0.2)
	for _, s := range f.Segments {
		require.Equal(t, 10.0, s.Duration, "blinks do not end a segment")
	}
}

func TestStudyRemovesBlinks(t *testing.T) {
	recordings := people(t, 3, "O2", "VEOG", "O1", "P7", "ECD")
	want := study(t, recordings, perclos.StudySettings{KeepBlinks: true})
	for _, r := range recordings {
		floats.AddScaled(r.Samples[0], 0.7, r.Samples[1])
	}
	miss := func(f *perclos.Findings) float64 {
		got, want := trendOf(t, f, "O2", "theta share").Means, trendOf(t, want, "O2", "theta share").Means
		return floats.Distance(got[:], want[:], 1)
	}
	kept, cleaned := study(t, recordings, perclos.StudySettings{KeepBlinks: true}), study(t, recordings, perclos.StudySettings{})
	require.Zero(t, kept.Cleaned)
	require.Equal(t, 3, cleaned.Cleaned)
	require.Less(t, miss(cleaned), miss(kept)/3)
}

func TestStudyLeavesTheSubjectOut(t *testing.T) {
	recordings := people(t, 5, "O2", "ECD")
	s := perclos.StudySettings{Subjects: []string{"a", "b", "c", "d", "a"}}
	before := study(t, recordings, s)
	require.Equal(t, []string{"a", "b", "c", "d"}, before.Subjects)
	floats.Scale(0.4, recordings[4].Samples[1])
	after := study(t, recordings, s)
	for i, trial := range after.Trials {
		require.Equal(t, before.Trials[i].Estimates[:5], trial.Estimates[:5], "%v: a's own ECD has no part", trial.Regression)
		require.NotEqual(t, before.Trials[i].Estimates[5:10], trial.Estimates[5:10], trial.Regression)
	}

	linear := after.Trials[1]
	mse, r2, err := after.Compare(perclos.LinearSVR, "b", "a")
	require.NoError(t, err)
	for got, values := range map[regress.TTest][]float64{mse: linear.MSE, r2: linear.SquaredCorrelation} {
		want, err := regress.PooledTTest(values[:2], values[2:])
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
	_, _, err = after.Compare(perclos.LinearSVR, "a")
	require.ErrorContains(t, err, "each side needs two subjects")
	_, _, err = after.Compare(perclos.LinearSVR, "a", "e")
	require.ErrorContains(t, err, `no subject "e"`)
	_, _, err = after.Compare(9, "a", "b")
	require.ErrorContains(t, err, "no trial of Regression(9)")
}

func TestStudyErrors(t *testing.T) {
	good := people(t, 3, "O2", "Fp1", "ECD")
	open := []*device.Recording{good[0].Slice(0, 10), good[1].Slice(0, 10), good[2].Slice(0, 10)}
	for want, test := range map[string]struct {
		recordings []*device.Recording
		settings   perclos.StudySettings
	}{
		"no recordings":                   {},
		"3 subjects or more, and has 2":   {recordings: good[:2]},
		"has only fully-open":             {recordings: open},
		`no second of good signal on "O2`: {recordings: []*device.Recording{good[0].Slice(0, 0)}},
		"1 subjects are named for 3":      {good, perclos.StudySettings{Subjects: []string{"a"}}},
		`no recording has a channel "Oz"`: {good, perclos.StudySettings{Channels: []string{"Oz"}}},
		`a: channel "Fp1" is`:             {good, perclos.StudySettings{Roles: detect.Roles{"ecd": "Fp1"}}},
	} {
		_, err := perclos.Study(t.Context(), test.recordings, test.settings)
		require.ErrorContains(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := perclos.Study(ctx, good, perclos.StudySettings{})
	require.ErrorIs(t, err, context.Canceled)
}

// These recordings have only open and closed eyes, from labels.
func TestStudyOfRealRecordings(t *testing.T) {
	if testing.Short() {
		t.Skip("twenty people take a second")
	}
	var recordings []*device.Recording
	for _, c := range testkit.Cases(t, "eyes-rest")[:20] {
		recordings = append(recordings, c.Train...)
	}
	f := study(t, recordings, perclos.StudySettings{})
	require.GreaterOrEqual(t, f.Cleaned, 15)
	require.GreaterOrEqual(t, trendOf(t, f, "O2", "alpha share").Rising, 17)
	require.Less(t, stat.Mean(f.Trials[0].MSE, nil), 0.2, "a constant scores 0.25")
	_, r2, err := f.Compare(perclos.LeastSquares, f.Subjects[:10]...)
	require.NoError(t, err)
	require.True(t, math.IsNaN(r2.P))
	require.NotContains(t, fmt.Sprint(f), "NaN")
}
