package alarm_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/alarm"
)

var (
	open    = alarm.Observation{Eyes: detect.Open}
	closed  = alarm.Observation{Eyes: detect.Closed}
	unknown = alarm.Observation{Eyes: detect.Unknown, Reason: "flat"}
)

// A rig is a tracker at ten steps a second, and its events but for PERCLOS.
type rig struct {
	*alarm.Tracker
	events []detect.Event
}

func newRig(t testing.TB, p alarm.Policy) *rig {
	tracker, err := alarm.NewTracker(10, p)
	require.NoError(t, err)
	return &rig{Tracker: tracker}
}

func (r *rig) pass(seconds float64, o alarm.Observation) *rig {
	for range int(seconds*10 + 0.5) {
		r.events = slices.DeleteFunc(r.Step(r.events, o), func(e detect.Event) bool { return e.Kind == detect.PERCLOS })
	}
	return r
}

func (r *rig) story() (s []string) {
	for _, e := range r.events {
		s = append(s, fmt.Sprintf("%.1f %s", e.Time, e.Kind))
	}
	return s
}

func TestAlarmsRiseAtThePapersTimes(t *testing.T) {
	r := newRig(t, alarm.Policy{}).pass(8, closed).pass(90, open)
	// At 62.6 s the closed time falls below three quarters of 7.2 s.
	require.Equal(t, []string{"1.5 microsleep", "4.8 advisory", "7.2 warning", "64.6 clear"}, r.story())
	require.Equal(t, 1, r.Microsleeps())
}

func TestAlarmDoesNotChatter(t *testing.T) {
	r := newRig(t, alarm.Policy{})
	for range 50 {
		r.pass(1, closed).pass(12, open)
	}
	require.Len(t, r.events, 1)
}

func TestUnknownTimeIsNeitherOpenNorClosed(t *testing.T) {
	never := alarm.Policy{Microsleep: math.Inf(1), SignalLost: math.Inf(1)}
	r := newRig(t, never).pass(27, open).pass(30, unknown).pass(3, closed)
	require.Equal(t, 0.1, r.PERCLOS())
	require.Equal(t, detect.Advisory, r.Alarm())

	r = newRig(t, never).pass(60, unknown)
	require.True(t, math.IsNaN(r.PERCLOS()))
	require.Equal(t, 1.0, r.pass(1, closed).PERCLOS())
	require.Empty(t, r.events, "one known second is no ground for an alarm")
}

func TestWarningClearsOnlyOnOpenEyes(t *testing.T) {
	for _, o := range []alarm.Observation{{}, {Eyes: detect.Closed, Certainty: alarm.Doubtful}, {Eyes: detect.Open, Certainty: alarm.Doubtful}} {
		r := newRig(t, alarm.Policy{}).pass(10, closed).pass(120, o)
		require.Equal(t, detect.Warning, r.Alarm(), o)
		require.Equal(t, detect.Clear, r.pass(3, open).Alarm(), o)
	}
	r := newRig(t, alarm.Policy{}).pass(10, closed).pass(120, unknown).pass(20, alarm.Observation{Eyes: detect.Closed, Certainty: alarm.Doubtful})
	require.Equal(t, []string{"15.0 signal-lost", "135.5 warning"}, r.story()[3:])
}

func TestLikelyClosureIsOnlyAMicrosleep(t *testing.T) {
	r := newRig(t, alarm.Policy{}).pass(5, alarm.Observation{Eyes: detect.Closed, Certainty: alarm.Doubtful})
	require.Equal(t, []string{"5.1 microsleep"}, r.pass(30, alarm.Observation{Eyes: detect.Closed, Certainty: alarm.Likely}).story())
	require.Zero(t, r.PERCLOS())
}

func TestSignalThatComesAndGoesIsLost(t *testing.T) {
	r := newRig(t, alarm.Policy{})
	for range 20 {
		r.pass(2, open).pass(3, unknown)
	}
	require.Equal(t, []string{"9.0 signal-lost"}, r.story())
	require.Equal(t, "flat", r.events[0].Reason)
	require.Equal(t, detect.Clear, r.pass(5, open).Alarm())

	r = newRig(t, alarm.Policy{})
	for range 20 {
		r.pass(3, open).pass(2, unknown)
	}
	require.Empty(t, r.events)
}

func TestAgePutsPERCLOSRight(t *testing.T) {
	r := newRig(t, alarm.Policy{}).pass(10, open).pass(0.1, alarm.Observation{Eyes: detect.Closed, Age: 3})
	require.Equal(t, 0.05, r.PERCLOS())
	r.pass(0.1, alarm.Observation{Eyes: detect.Open, Age: 0.7})
	require.Equal(t, 0.04, r.PERCLOS())
}

func TestPolicyChangesWithoutLoss(t *testing.T) {
	r := newRig(t, alarm.Policy{}).pass(30, closed).pass(90, open)
	require.Zero(t, r.PERCLOS())
	require.NoError(t, r.SetPolicy(alarm.Policy{Window: 120, Warning: 0.3, Microsleep: 0.5, SignalLost: 1}))
	require.Equal(t, 0.25, r.PERCLOS())
	r.events = nil
	r.pass(0.5, closed).pass(1, unknown)
	require.Equal(t, []string{"120.1 advisory", "120.5 microsleep", "121.5 signal-lost"}, r.story())

	want := r.Policy()
	for _, bad := range []alarm.Policy{
		{Advisory: 0.2}, {Advisory: -1}, {Advisory: 8, Warning: 12}, {Window: 601}, {Window: math.NaN()}, {Microsleep: -1}, {SignalLost: 301},
	} {
		require.Error(t, r.SetPolicy(bad), bad)
		require.Equal(t, want, r.Policy())
	}
	_, err := alarm.NewTracker(0, alarm.Policy{})
	require.ErrorContains(t, err, "0 observations a second")
}

func TestResumes(t *testing.T) {
	first, second := newRig(t, alarm.Policy{}).pass(700, open).pass(9, closed), newRig(t, alarm.Policy{})
	data, err := first.MarshalBinary()
	require.NoError(t, err)
	require.NoError(t, second.UnmarshalBinary(data))
	first.events = nil
	require.Equal(t, first.pass(5, closed).pass(70, open).events, second.pass(5, closed).pass(70, open).events)
	require.NotEmpty(t, second.events)

	require.ErrorContains(t, second.UnmarshalBinary(data[:len(data)-1]), "damaged")
	require.ErrorContains(t, new(alarm.Tracker).UnmarshalBinary(data), "10 observations a second")
}

func FuzzUnmarshalBinary(f *testing.F) {
	data, err := newRig(f, alarm.Policy{}).pass(9, closed).MarshalBinary()
	require.NoError(f, err)
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		if r := newRig(t, alarm.Policy{}); r.UnmarshalBinary(data) == nil {
			require.InDelta(t, 0.5, r.pass(1, open).PERCLOS(), 0.5)
		}
	})
}

// A camera reports the eyes 30 times a second.
func Example() {
	tracker, err := alarm.NewTracker(30, alarm.Policy{Microsleep: 1})
	if err != nil {
		panic(err)
	}
	for range 8 * 30 {
		for _, e := range tracker.Step(nil, alarm.Observation{Eyes: detect.Closed}) {
			if e.Kind != detect.PERCLOS {
				fmt.Printf("%.1f s %s\n", e.Time, e.Kind)
			}
		}
	}
	// Output:
	// 1.0 s microsleep
	// 4.8 s advisory
	// 7.2 s warning
}
