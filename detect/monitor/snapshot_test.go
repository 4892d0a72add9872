package monitor_test

import (
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/alarm"
	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

func detector(t testing.TB, m *monitor.Model, r *device.Recording, o monitor.Options) *monitor.Detector {
	t.Helper()
	d, err := m.NewDetector(r.Channels, o)
	require.NoError(t, err)
	return d
}

func play(d *monitor.Detector, r *device.Recording, start, end float64) []detect.Event {
	return d.Process(nil, &device.Block{Samples: r.Slice(start, end).Samples})
}

// sleeper returns someone whose eyes close at 40 s, and whose alpha fades at 50 s.
func sleeper(t testing.TB, rate float64, channels ...string) *device.Recording {
	s := session(2, []sim.Phase{{Duration: 40}, closed(10, false), closed(70, true), {Duration: 80}}, channels...)
	s.Rate = rate
	return testkit.Record(t, s)
}

func TestSnapshotResumesExactly(t *testing.T) {
	channels := append([]string{"C3", "Fpz-Cz", "Pz-Oz", "Resp"}, headset...)
	paper, err := sleeponset.Train(t.Context(), []*device.Recording{testkit.Record(t, session(1, sim.Levels(60), channels...))}, sleeponset.Settings{Paper: true})
	require.NoError(t, err)
	r := sleeper(t, 250, channels...)
	r = testkit.Spoil(r, 60, 90, testkit.Hum(800, 50), "Fp1")
	r = testkit.Spoil(r, 65, 95, testkit.Noise(80, 0), "O1")
	old, err := monitor.Load("testdata/calibrated.v1.json")
	require.NoError(t, err)
	for _, m := range []*monitor.Model{monitor.Builtin(), calibrate(t, session(1, nil, channels...)), old} {
		for _, o := range []monitor.Options{{}, {Levels: sleeponset.Builtin()}, {Levels: paper}} {
			want := play(detector(t, m, r, o), r, 0, 200)
			var (
				got   []detect.Event
				data  []byte
				start float64
			)
			for _, end := range []float64{0, 0.1, 33.33, 40.6, 77.7, 121, 200} {
				d := detector(t, m, r, o)
				if data != nil {
					require.NoError(t, d.UnmarshalBinary(data))
					require.True(t, d.Resumed())
				}
				got, start = append(got, play(d, r, start, end)...), end
				data, err = d.MarshalBinary()
				require.NoError(t, err)
			}
			require.Equal(t, want, got)
			require.Less(t, len(data), 350_000)
		}
	}
}

// requireWarningGoesOn checks a detector that has resumed the sleeper at 80 s.
func requireWarningGoesOn(t *testing.T, d *monitor.Detector, r *device.Recording) {
	t.Helper()
	s := d.Status()
	require.Equal(t, 80.0, s.Time)
	require.Equal(t, detect.Warning, s.Alarm)
	require.InDelta(t, 40.0/60, s.PERCLOS, 0.05)
	events := play(d, r, 80, 200)
	require.Greater(t, events[0].Time, 80.0)
	require.Empty(t, slices.DeleteFunc(only(events, alarms...), func(e detect.Event) bool { return e.Time > 120 }))
	require.Equal(t, detect.Clear, d.Status().Alarm)
	for _, e := range only(events, detect.Blink) {
		require.InDelta(t, e.Time, e.Onset, 1.5)
	}
}

func TestSnapshotOnAnotherModel(t *testing.T) {
	r := sleeper(t, 128, headset...)
	first := detector(t, monitor.Builtin(), r, monitor.Options{})
	play(first, r, 0, 80)
	data, err := first.MarshalBinary()
	require.NoError(t, err)

	d := detector(t, calibrate(t, session(1, nil, headset...)), r, monitor.Options{Policy: alarm.Policy{Microsleep: 3}})
	require.NoError(t, d.UnmarshalBinary(data))
	require.False(t, d.Resumed())
	require.Equal(t, 3.0, d.Policy().Microsleep)
	requireWarningGoesOn(t, d, r)
}

// The fixture is of the sleeper at 80 s, and is never rewritten.
const snapshotFixture = "testdata/sleeper.v1.state"

func TestSnapshotOfAnEarlierRelease(t *testing.T) {
	data, err := os.ReadFile(snapshotFixture)
	require.NoError(t, err)
	r := sleeper(t, 128, "O2", "Fp1")
	d := detector(t, monitor.Builtin(), r, monitor.Options{})
	require.NoError(t, d.UnmarshalBinary(data))
	requireWarningGoesOn(t, d, r)
}

func TestDamagedSnapshotChangesNothing(t *testing.T) {
	r := sleeper(t, 128, "O2")
	d, twin := detector(t, monitor.Builtin(), r, monitor.Options{}), detector(t, monitor.Builtin(), r, monitor.Options{})
	data, err := d.MarshalBinary()
	require.NoError(t, err)
	play(d, r, 0, 45)
	play(twin, r, 0, 45)

	flipped := slices.Clone(data)
	flipped[len(data)/2] ^= 1
	require.ErrorContains(t, d.UnmarshalBinary(flipped), "damaged")
	require.ErrorContains(t, d.UnmarshalBinary(data[:len(data)-1]), "cut short")
	require.ErrorContains(t, d.UnmarshalBinary(data[:20]), "cut short")
	require.ErrorContains(t, d.UnmarshalBinary([]byte(`{"format":"vigil-model"}`)), "not a snapshot")
	require.Equal(t, play(twin, r, 45, 60), play(d, r, 45, 60))

	require.Error(t, new(monitor.Detector).UnmarshalBinary(data))
	_, err = new(monitor.Detector).MarshalBinary()
	require.Error(t, err)
}

func FuzzSnapshot(f *testing.F) {
	data, err := os.ReadFile(snapshotFixture)
	require.NoError(f, err)
	f.Add(data)
	r := sleeper(f, 128, "O2", "Fp1")
	f.Fuzz(func(t *testing.T, data []byte) {
		if d := detector(t, monitor.Builtin(), r, monitor.Options{}); d.UnmarshalBinary(data) == nil {
			require.NotEmpty(t, play(d, r, 0, 3))
		}
	})
}
