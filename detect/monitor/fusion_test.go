package monitor_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

var noAlpha = sim.NewPerson(32)

func closed(seconds float64, faded bool) sim.Phase {
	return sim.Phase{Duration: seconds, Eyelid: sim.Held, Closure: 1, Faded: faded}
}

// closedShare returns that of the seconds from start to end in which the state is closed.
func closedShare(events []detect.Event, start, end float64) (share float64) {
	for second := start; second < end; second++ {
		if at(events, second, states...) == detect.Closed {
			share += 1 / (end - start)
		}
	}
	return share
}

func TestFadedAlphaIsNotOpen(t *testing.T) {
	script := []sim.Phase{{Duration: 40}, closed(8, false), closed(180, true), {Duration: 20}}
	for seed := range uint64(4) {
		eachModel(t, session(seed+2, script, headset...), func(t *testing.T, m *monitor.Model, r *device.Recording) {
			events := testkit.Run(t, m, r)
			require.Equal(t, detect.Warning, at(events, 228, alarms...))
			require.Equal(t, detect.Open, at(events, 235, states...))
			// A closing that is too faint to be sure of leaves only the lack of blinks to go by.
			if !slices.ContainsFunc(only(events, detect.Closing), func(e detect.Event) bool { return math.Abs(e.Onset-40) < 1 }) {
				require.Greater(t, closedShare(events, 43, 228), 0.6)
				return
			}
			require.Greater(t, closedShare(events, 43, 228), 0.9)
			onsets := only(events, detect.SleepOnset)
			require.NotEmpty(t, onsets)
			require.InDelta(t, 48, onsets[0].Onset, 3)
		})
	}
}

func TestNoAlpha(t *testing.T) {
	s := session(2, sim.Calibration(), headset...)
	s.Person = noAlpha
	eachModel(t, s, func(t *testing.T, m *monitor.Model, r *device.Recording) {
		require.Greater(t, testkit.EyeScore(r.Labels, testkit.Run(t, m, r)), 0.9)
	})
}

func TestNoSleepOnsetWithoutAlpha(t *testing.T) {
	// The occipital leads come from a session with open eyes, so they show nothing.
	record := func(seed uint64, script []sim.Phase) *device.Recording {
		s := session(seed, script, headset...)
		s.Person.Alpha = 0.01
		r := testkit.Record(t, s)
		blind := testkit.Record(t, session(seed+100, []sim.Phase{{Duration: r.Duration()}}, headset...))
		copy(r.Samples[:2], blind.Samples)
		return r
	}
	for seed := range uint64(3) {
		m, err := monitor.Train(t.Context(), []*device.Recording{record(seed+1, sim.Calibration())}, monitor.Settings{})
		require.NoError(t, err)
		events := testkit.Run(t, m, record(seed+10, []sim.Phase{{Duration: 20}, closed(200, true)}))
		require.NotEmpty(t, only(events, detect.Warning))
		require.Empty(t, only(events, detect.SleepOnset))
	}
}

func TestNoDrift(t *testing.T) {
	hour := 3600.0
	if testing.Short() {
		hour = 300
	}
	for name, channels := range map[string][]string{"headset": headset, "occipital": headset[:2], "forehead": {"Fp1"}} {
		t.Run(name+" closed", func(t *testing.T) {
			s := session(2, []sim.Phase{{Duration: 30}, closed(hour/6, false), {Duration: 20}}, channels...)
			eachModel(t, s, func(t *testing.T, m *monitor.Model, r *device.Recording) {
				events := testkit.Run(t, m, r)
				require.Greater(t, closedShare(events, 32, 30+hour/6), 0.95)
				require.Equal(t, detect.Open, at(events, forever, states...))
			})
		})
		t.Run(name+" open", func(t *testing.T) {
			eachModel(t, session(2, []sim.Phase{{Duration: hour}}, channels...), func(t *testing.T, m *monitor.Model, r *device.Recording) {
				events := testkit.Run(t, m, r)
				require.Empty(t, only(events, detect.Advisory, detect.Warning))
				// Alpha comes in bursts with open eyes too, which only the forehead or a calibration can tell.
				if _, calibrated := m.Calibration(); calibrated || name != "occipital" {
					require.LessOrEqual(t, len(only(events, detect.Microsleep)), 5)
				}
			})
		})
	}
}

func TestDrive(t *testing.T) {
	eachModel(t, session(2, sim.Drive(), headset...), func(t *testing.T, m *monitor.Model, r *device.Recording) {
		events := testkit.Run(t, m, r)
		alarms := only(events, detect.Clear, detect.Advisory, detect.Warning)
		require.Greater(t, alarms[0].Time, 200.0, "the driver is alert until then")
		require.Equal(t, detect.Warning, alarms[len(alarms)-1].Kind)
		require.LessOrEqual(t, len(alarms), 5, alarms)
		require.Len(t, only(events, detect.PERCLOS), 480)

		var off float64
		for _, e := range only(events, detect.PERCLOS) {
			var truth float64
			for _, l := range r.Labels {
				if l.Name == "closed" {
					truth += max(0, min(l.End(), e.Time)-max(l.Onset, e.Time-60)) / 60
				}
			}
			off += math.Abs(e.Value-truth) / 480
		}
		require.Less(t, off, 0.03, "the mean error of PERCLOS")

		var long, found float64
		for _, l := range r.Labels {
			if l.Name == "closed" && l.Duration >= 3 {
				long++
				if slices.ContainsFunc(only(events, detect.Microsleep), func(e detect.Event) bool {
					return e.Time > l.Onset && e.Time < l.End()+1
				}) {
					found++
				}
			}
		}
		require.GreaterOrEqual(t, found/long, 0.75, "of %g long closures", long)
	})
}

func TestBlinking(t *testing.T) {
	r := testkit.Record(t, session(2, []sim.Phase{{Duration: 120}}, headset...))
	var count, duration float64
	for _, l := range r.Labels {
		if l.Name == "blink" && l.Onset >= 60 {
			count, duration = count+1, duration+l.Duration
		}
	}
	d, err := monitor.Builtin().NewDetector(r.Channels, monitor.Options{})
	require.NoError(t, err)
	d.Process(nil, &device.Block{Samples: r.Samples})
	require.InDelta(t, count, d.Status().BlinkRate, 2)
	require.InDelta(t, duration/count, d.Status().BlinkDuration, 0.12)
	require.Empty(t, d.Status().Level)
}

func TestLevels(t *testing.T) {
	channels := []string{"O2", "Fpz-Cz", "Pz-Oz", "Resp"}
	levels, err := sleeponset.Train(t.Context(), []*device.Recording{testkit.Record(t, session(1, sim.Levels(60), channels...))}, sleeponset.Settings{})
	require.NoError(t, err)
	r := testkit.Record(t, session(2, []sim.Phase{{Duration: 60}, {Duration: 60, Level: sim.DeepSleep}}, channels...))
	d, err := monitor.Builtin().NewDetector(r.Channels, monitor.Options{Levels: levels, Roles: detect.Roles{"eeg2": ""}})
	require.NoError(t, err)
	require.Len(t, d.Leads(), 4)

	events := d.Process(nil, &device.Block{Samples: r.Samples})
	require.Equal(t, detect.Awake, only(events, sleeponset.Levels()...)[0].Kind)
	warnings := only(events, detect.Warning)
	require.Len(t, warnings, 1)
	require.InDelta(t, 68, warnings[0].Time, 8)
	s := d.Status()
	require.Equal(t, []detect.Kind{detect.Closed, detect.DeepSleep, detect.Warning}, []detect.Kind{s.Eyes, s.Level, s.Alarm})
}
