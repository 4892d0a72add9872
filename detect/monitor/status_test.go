package monitor_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/alarm"
	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

func labelled(labels ...string) *device.Recording {
	r := new(device.Recording)
	for _, label := range labels {
		r.Channels = append(r.Channels, device.Channel{Label: label, Rate: 256})
	}
	return r
}

func TestCapabilities(t *testing.T) {
	for _, c := range []struct {
		labels []string
		want   monitor.Capabilities
		says   string
	}{
		{headset, monitor.Capabilities{Closure: monitor.Good, Blinks: true, SleepOnset: true}, "show closed eyes well."},
		{[]string{"Pz-Oz"}, monitor.Capabilities{Closure: monitor.Fair, SleepOnset: true, NeedsCalibration: true}, "no blinks"},
		{[]string{"TP9", "AF7", "AF8", "TP10"}, monitor.Capabilities{Closure: monitor.Fair, Blinks: true, SleepOnset: true, NeedsCalibration: true}, "Calibrate"},
		{[]string{"Fp1"}, monitor.Capabilities{Closure: monitor.Poor, Blinks: true, NeedsCalibration: true}, "miss many closures"},
	} {
		got := detector(t, monitor.Builtin(), labelled(c.labels...), monitor.Options{}).Status().Capabilities
		require.Equal(t, c.want, got, c.labels)
		require.Contains(t, got.String(), c.says)
	}

	r := unplug(testkit.Record(t, session(2, []sim.Phase{{Duration: 30}}, headset...)), 10, "O1", "O2")
	d := detector(t, monitor.Builtin(), r, monitor.Options{})
	play(d, r, 0, 30)
	require.Equal(t, monitor.Poor, d.Capabilities().Closure, "what is left after a fault")
	require.False(t, detector(t, calibrate(t, session(1, nil, "Fp1")), labelled("Fp1"), monitor.Options{}).Capabilities().NeedsCalibration)
}

func TestStatusInJSON(t *testing.T) {
	r := testkit.Record(t, session(2, []sim.Phase{{Duration: 30}}, headset...))
	d := detector(t, monitor.Builtin(), r, monitor.Options{})
	var read monitor.Status
	data, err := json.Marshal(d.Status())
	require.NoError(t, err)
	require.Contains(t, string(data), `"PERCLOS":null`)
	require.NoError(t, json.Unmarshal(data, &read))
	require.True(t, math.IsNaN(read.PERCLOS) && math.IsNaN(read.Bands.Alpha))

	play(d, r, 0, 30)
	data, err = json.Marshal(d.Status())
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, &read))
	require.Equal(t, d.Status(), read)
}

func TestPolicy(t *testing.T) {
	r := sleeper(t, 128, headset...)
	d := detector(t, monitor.Builtin(), r, monitor.Options{Policy: alarm.Policy{Advisory: 0.8, Warning: 0.85}, Warning: 0.9})
	require.Equal(t, alarm.Policy{Advisory: 0.8, Warning: 0.9, Window: 60, Microsleep: 1.5, SignalLost: 5}, d.Policy())
	require.Empty(t, only(play(d, r, 0, 60), alarms...))
	require.ErrorContains(t, d.SetPolicy(alarm.Policy{Window: 1e6}), "monitor: a PERCLOS window")
	require.NoError(t, d.SetPolicy(alarm.Policy{Window: 20, Advisory: 0.8, Warning: 0.85}))
	require.Equal(t, detect.Warning, at(play(d, r, 60, 61), 60.25, alarms...))
}

func TestRoles(t *testing.T) {
	roles := func(o monitor.Options) (used detect.Roles, notices string) {
		used = detect.Roles{}
		for _, l := range detector(t, monitor.Builtin(), labelled("O1", "O2", "Fp1", "C3"), o).Leads() {
			used[l.Role], notices = l.Label, notices+l.Notice
		}
		return used, notices
	}
	used, notices := roles(monitor.Options{Roles: detect.Roles{"Occipital1": "", "OTHER1": "", "Other2": "C3", "EEG1": "C3", "resp": ""}})
	require.Equal(t, detect.Roles{"occipital2": "O1", "frontal1": "Fp1", "other2": "C3"}, used)
	require.Equal(t, "role eeg1 is not used by this detector", notices)
	_, notices = roles(monitor.Options{Roles: detect.Roles{"EEG1": "C3"}, Levels: sleeponset.Builtin()})
	require.Empty(t, notices)

	_, err := monitor.Builtin().NewDetector(labelled("O2").Channels, monitor.Options{Roles: detect.Roles{"occipital1": ""}})
	require.ErrorContains(t, err, "no occipital or frontal lead")
	_, err = monitor.Builtin().NewDetector(labelled("left ear", "right ear").Channels, monitor.Options{})
	require.ErrorContains(t, err, `-channels "occipital1=left ear"`)
}

// A camera sees closed eyes from 20 s on, and nothing before 10 s.
type camera struct{ resets int }

func (c *camera) Reset() { c.resets++ }

func (*camera) Weigh(now float64) pipeline.Reading {
	return pipeline.Reading{LogRatio: math.Copysign(forever, now-20), Valid: now > 10}
}

func TestCallersEvidence(t *testing.T) {
	r := testkit.Record(t, session(2, []sim.Phase{{Duration: 40}}, "O2"))
	c := new(camera)
	for _, r := range []*device.Recording{r, unplug(r, 12, "O2")} {
		d := detector(t, monitor.Builtin(), r, monitor.Options{Evidence: []pipeline.Evidence{c}})
		events := play(d, r, 0, 40)
		require.Empty(t, only(events, detect.Unknown))
		require.Equal(t, []detect.Kind{detect.Open, detect.Closed}, []detect.Kind{at(events, 19.75, states...), at(events, 20, states...)})
		require.Equal(t, detect.Warning, d.Status().Alarm)
		d.Reset()
	}
	require.Equal(t, 2, c.resets)
}
