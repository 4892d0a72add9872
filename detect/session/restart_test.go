package session

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/alarm"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/sim"
)

func TestRestartGivesTheEventsOfAnUnbrokenRun(t *testing.T) {
	r, dir := drive(t, sim.Phase{Duration: 30}, asleep(60), sim.Phase{Duration: 90}), t.TempDir()
	want, err := replayed(t, r, Options{})
	require.NoError(t, err)

	const cut = 60.125
	o := Options{StateFile: filepath.Join(dir, "state")}
	before, err := replayed(t, r.Slice(0, cut), o)
	require.NoError(t, err)
	var log Log
	o.Record, o.Observers = filepath.Join(dir, "rest.edf"), []Observer{&log}
	after, err := replayed(t, r.Slice(cut, 180), o)
	require.NoError(t, err)
	require.Equal(t, want, append(before, after...))

	// The files of the second run count from its start, and know what held then.
	require.True(t, slices.ContainsFunc(log.Spans(), func(s Span) bool { return s.Start == 0 && s.Event.Kind == detect.Warning }))
	kept, err := auto.Load(o.Record, auto.Settings{})
	require.NoError(t, err)
	first := after[slices.IndexFunc(after, func(e detect.Event) bool { return e.Kind != detect.PERCLOS })]
	i := slices.IndexFunc(kept.Labels, func(l device.Label) bool { return strings.HasPrefix(l.Name, EventPrefix) })
	require.InDelta(t, first.Time-cut, kept.Labels[i].Onset, 1e-6)
}

// resumed returns the state at the start of a session, and its notices.
func resumed(t *testing.T, name string, channels []device.Channel) (State, string) {
	s := New(Options{StateFile: name})
	require.NoError(t, s.Start(device.Info{Channels: channels}))
	_ = s.Close()
	return s.State(), strings.Join(s.State().Notices, "\n")
}

func TestStateIsSavedWhileRunning(t *testing.T) {
	r, name := drive(t, sim.Phase{Duration: 30}, asleep(33)), filepath.Join(t.TempDir(), "state")
	synctest.Test(t, func(t *testing.T) {
		s := New(Options{Live: true, StateFile: name})
		require.NoError(t, s.Start(r.Source().Info()))
		for src, b := Replay(t.Context(), r.Source(), 1), new(device.Block); src.Read(b) == nil; {
			require.NoError(t, s.Push(b))
		}
		synctest.Wait()
		state, notices := resumed(t, name, r.Channels[:1])
		require.Equal(t, detect.Warning, state.Status.Alarm)
		require.InDelta(t, 63, state.Status.Time, saveEvery.Seconds()+0.5)
		require.Contains(t, notices, "only the clock, PERCLOS and the alarm")
		require.NoError(t, s.Close())
	})
}

func TestBadStateGetsANotice(t *testing.T) {
	r, name := drive(t, sim.Phase{Duration: 30}, asleep(30)), filepath.Join(t.TempDir(), "state")
	_, err := replayed(t, r, Options{StateFile: name})
	require.NoError(t, err)
	good, err := os.ReadFile(name)
	require.NoError(t, err)
	flipped := bytes.Clone(good)
	copy(flipped[len(good)/2:], "damage")

	const table = "O1,O2\n1,2\n3,4\n"
	for content, want := range map[string]string{
		"":                         "damaged or cut short",
		string(good[:len(good)/2]): "damaged or cut short",
		string(flipped):            "damaged or cut short",
		strings.Replace(string(good), `"time":60`, `"time":61`, 1):     "damaged or cut short",
		strings.Replace(string(good), `"version":1`, `"version":9`, 1): "version 9",
		string(good): "stale",
		table:        "is not replaced",
	} {
		require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
		if want == "stale" {
			require.NoError(t, os.Chtimes(name, time.Time{}, time.Now().Add(-time.Hour)))
		}
		state, notices := resumed(t, name, r.Channels)
		require.Contains(t, notices, want)
		require.Equal(t, detect.Clear, state.Status.Alarm)
		require.Zero(t, state.Status.Time)
	}

	require.NoError(t, os.WriteFile(name, []byte(table), 0o600))
	events, err := replayed(t, r, Options{StateFile: name})
	require.ErrorContains(t, err, "neither resumed nor saved")
	require.NotEmpty(t, events)
	got, err := os.ReadFile(name)
	require.NoError(t, err)
	require.Equal(t, table, string(got))
	_, err = replayed(t, r, Options{StateFile: filepath.Join(name, "..", "none", "state")})
	require.ErrorContains(t, err, "not saved")
}

func FuzzStateFile(f *testing.F) {
	f.Add([]byte(`{"format":"vigil-state","version":1,"saved":"2026-01-01T00:00:00Z","time":1,"offset":0,"check":1,"detector":"AA=="}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		name := filepath.Join(t.TempDir(), "state")
		require.NoError(t, os.WriteFile(name, data, 0o600))
		_, notices := resumed(t, name, []device.Channel{{Label: "O2", Rate: rate}})
		require.NotEmpty(t, notices)
	})
}

func TestPolicyChangesWhileRunning(t *testing.T) {
	r := drive(t, sim.Phase{Duration: 30}, asleep(22))
	synctest.Test(t, func(t *testing.T) {
		s := New(Options{Live: true, Monitor: monitor.Options{Policy: alarm.Policy{Advisory: 0.9, Warning: 1, SignalLost: math.Inf(1)}}})
		require.NoError(t, s.Start(r.Source().Info()))
		require.NoError(t, s.Push(&device.Block{Samples: r.Slice(0, 50).Samples}))
		time.Sleep(time.Hour)
		require.Equal(t, detect.Clear, s.State().Status.Alarm)

		require.Error(t, s.SetPolicy(alarm.Policy{Window: -1}))
		require.NoError(t, s.SetPolicy(alarm.Policy{SignalLost: math.Inf(1)}))
		require.NoError(t, s.Push(&device.Block{Samples: r.Slice(50, 52).Samples}))
		require.Equal(t, detect.Warning, s.State().Status.Alarm, "the closure so far counts")
		require.NoError(t, s.SetPolicy(alarm.Policy{SignalLost: 1}))
		time.Sleep(1500 * time.Millisecond)
		require.Equal(t, detect.SignalLost, s.State().Status.Alarm)
		require.NoError(t, s.Close())
	})
}

// The fixture was saved during a warning, on simulated signal. The clock of synctest lies
// before that, as an unset one would, so it is not stale.
func TestStateOfVersion1(t *testing.T) {
	data, err := os.ReadFile("testdata/state_v1.json")
	require.NoError(t, err)
	name := filepath.Join(t.TempDir(), "state")
	require.NoError(t, os.WriteFile(name, data, 0o600))
	synctest.Test(t, func(t *testing.T) {
		state, notices := resumed(t, name, []device.Channel{{Label: "O2", Rate: rate}})
		require.Contains(t, notices, "its age is unknown")
		require.Equal(t, detect.Warning, state.Status.Alarm)
		require.Equal(t, 60.0, state.Status.Time)
	})
}
