package testkit

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

// A fault returns what becomes of the sample v, taken at time t.
type fault func(t, v float64) float64

var faults = map[string]fault{
	"lost":      func(_, _ float64) float64 { return math.NaN() },
	"infinite":  func(_, v float64) float64 { return math.Copysign(math.Inf(1), v) },
	"flat":      func(_, _ float64) float64 { return 0 },
	"stuck":     func(_, _ float64) float64 { return 4200 },
	"railed":    func(t, _ float64) float64 { return math.Copysign(400, math.Sin(2*math.Pi*3*t)) },
	"volts":     func(_, v float64) float64 { return v * 1e-6 },
	"nanovolts": func(_, v float64) float64 { return v * 1e3 },
	"overflow":  func(_, v float64) float64 { return v * 1e300 },
	"hum":       func(t, _ float64) float64 { return 300 * math.Sin(2*math.Pi*50*t) },
}

// spoil returns r with a fault on every channel from start to end.
func spoil(r *device.Recording, start, end float64, f fault) *device.Recording {
	spoilt := *r
	spoilt.Samples = make([][]float64, len(r.Samples))
	for c, x := range r.Samples {
		x = slices.Clone(x)
		for i, v := range x {
			if t := float64(i) / r.Channels[c].Rate; t >= start && t < end {
				x[i] = f(t, v)
			}
		}
		spoilt.Samples[c] = x
	}
	return &spoilt
}

func isState(e detect.Event) bool {
	return slices.Contains([]detect.Kind{
		detect.Unknown, detect.Open, detect.Closed, detect.Awake, detect.SlightlyDrowsy,
		detect.ModeratelyDrowsy, detect.ExtremelyDrowsy, detect.Sleep, detect.DeepSleep,
	}, e.Kind)
}

// requireUnknown checks that the state is unknown within so many seconds of start, stays so
// until end with nothing else to report, and is known within so many of that.
func requireUnknown(t *testing.T, events []detect.Event, start, end, find, resume float64) {
	t.Helper()
	i := slices.IndexFunc(events, func(e detect.Event) bool { return e.Kind == detect.Unknown })
	require.GreaterOrEqual(t, i, 0, "never unknown")
	if find > 2 {
		// A slow fault may first be taken for a passing one.
		for j, e := range events {
			if e.Kind == detect.Unknown && e.Time <= start+find && events[i].Time >= start {
				i = j
			}
		}
	}
	require.True(t, events[i].Time >= start && events[i].Time <= start+find, "%v, for a fault at %g s", events[i], start)
	require.NotEmpty(t, events[i].Reason)
	if start == 0 {
		require.False(t, slices.ContainsFunc(events[:i], isState), "a state from bad signal: %v", events[0])
	}
	for _, e := range events[i+1:] {
		if e.Time <= end {
			require.Contains(t, []detect.Kind{detect.PERCLOS, detect.SignalLost}, e.Kind, "%v during the fault", e)
		} else if isState(e) {
			require.NotEqual(t, detect.Unknown, e.Kind)
			require.LessOrEqual(t, e.Time, end+resume, "slow to recover")
			return
		}
	}
	t.Fatal("never recovered")
}

func (s suite) badSignal(t *testing.T) {
	r := s.rec.Slice(0, 45)
	for name, f := range faults {
		t.Run(name, func(t *testing.T) {
			for _, start := range []float64{0, 21.3} {
				requireUnknown(t, s.run(t, spoil(r, start, start+10, f)), start, start+10, 2, 5)
			}
		})
	}
	t.Run("hum from the start, resampled", func(t *testing.T) {
		for _, rate := range []float64{160, 250, 256, 1000} {
			session := s.Session
			session.Rate = rate
			requireUnknown(t, s.run(t, spoil(Record(t, session).Slice(0, 20), 0, 10, faults["hum"])), 0, 10, 2, 5)
		}
	})
	t.Run("no contact", func(t *testing.T) {
		d := s.detector(t, r)
		var events []detect.Event
		for i, b := range secondsOf(r) {
			b.NoContact = slices.Repeat([]bool{i >= 20 && i < 30}, len(b.Samples))
			events = d.Process(events, &b)
		}
		requireUnknown(t, events, 20, 30, 2, 5)
		require.True(t, slices.ContainsFunc(events, func(e detect.Event) bool { return e.Reason == "no contact" }))
	})
}

// smallFaults checks that what any real amplifier does is taken in stride.
func (s suite) smallFaults(t *testing.T) {
	for name, f := range map[string]fault{
		"offset": func(_, v float64) float64 { return v + 20000 },
		"a lost packet each second": func(t, v float64) float64 {
			if frac := t - math.Floor(t); frac >= 0.5 && frac < 0.52 {
				return math.NaN()
			}
			return v
		},
	} {
		events := s.run(t, spoil(s.rec, 0, math.Inf(1), f))
		require.False(t, slices.ContainsFunc(events, func(e detect.Event) bool { return e.Kind == detect.Unknown }), name)
		require.GreaterOrEqual(t, s.Score(s.rec.Labels, events), s.Least, name)
	}
}
