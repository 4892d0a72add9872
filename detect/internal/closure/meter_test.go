package closure

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
)

// A rig is a meter and its alarm, at ten steps a second.
type rig struct {
	meter  Meter
	alarm  Alarm
	steps  int
	events []detect.Event
}

func newRig(t *testing.T) *rig {
	thresholds, err := NewThresholds(0, 0)
	require.NoError(t, err)
	return &rig{meter: NewMeter(10), alarm: Alarm{Thresholds: thresholds}}
}

func (r *rig) pass(seconds float64, state detect.Kind) {
	for range int(seconds*10 + 0.5) {
		r.steps++
		r.meter.Add(state)
		if now := float64(r.steps) / 10; state != detect.Unknown && r.alarm.Update(now, &r.meter) {
			r.events = append(r.events, detect.Event{Time: now, Kind: r.alarm.Kind()})
		}
	}
}

func TestAlarmsRiseAtThePapersTimes(t *testing.T) {
	r := newRig(t)
	r.pass(8, detect.Closed)
	r.pass(90, detect.Open)
	require.Len(t, r.events, 3)
	require.Equal(t, []detect.Event{{Time: 4.8, Kind: detect.Advisory}, {Time: 7.2, Kind: detect.Warning}}, r.events[:2])
	// At 62.6 s the closed time falls below three quarters of 7.2 s.
	require.Equal(t, detect.Clear, r.events[2].Kind)
	require.InDelta(t, 62.6+settling, r.events[2].Time, 0.11)
}

func TestAlarmDoesNotChatter(t *testing.T) {
	r := newRig(t)
	for range 50 {
		r.pass(1, detect.Closed)
		r.pass(12, detect.Open)
	}
	require.Len(t, r.events, 1)
}

func TestUnknownTimeIsNeitherOpenNorClosed(t *testing.T) {
	r := newRig(t)
	r.pass(27, detect.Open)
	r.pass(30, detect.Unknown)
	r.pass(3, detect.Closed)
	require.Equal(t, 0.1, r.meter.Share())
	require.Equal(t, detect.Advisory, r.alarm.Kind())

	r = newRig(t)
	r.pass(60, detect.Unknown)
	r.pass(1, detect.Closed)
	require.Equal(t, 1.0, r.meter.Share())
	require.Empty(t, r.events, "one known second is no ground for an alarm")
}

func TestRevise(t *testing.T) {
	r := newRig(t)
	r.pass(10, detect.Open)
	r.meter.Revise(3, detect.Closed)
	r.meter.Revise(1, detect.Closed)
	require.Equal(t, 0.05, r.meter.Share())
}

func TestThresholds(t *testing.T) {
	for _, bad := range [][2]float64{{0.2, 0}, {-1, 0}, {8, 12}} {
		_, err := NewThresholds(bad[0], bad[1])
		require.Error(t, err, bad)
	}
}
