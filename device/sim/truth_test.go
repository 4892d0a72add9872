package sim_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

const timeTolerance = 1e-9 // seconds

func TestLabelsOfAWrittenScript(t *testing.T) {
	rec := clean(t, sim.Person{}, []sim.Phase{
		{Duration: 2, Eyelid: sim.Steady, Closure: 1},
		{Duration: 1, Eyelid: sim.Steady, Gaze: sim.Right},
		{Duration: 3, Eyelid: sim.Held, Closure: 0.9},
		{Duration: 1.5, Level: sim.Sleep},
	}, "ECD")
	assert.ElementsMatch(t, []device.Label{
		{Onset: 0, Duration: 6, Name: "awake"}, {Onset: 6, Duration: 1.5, Name: "sleep"},
		{Onset: 0, Duration: 2, Name: "closed"}, {Onset: 2, Duration: 1, Name: "open"}, {Onset: 3, Duration: 4.5, Name: "closed"},
		{Onset: 0, Duration: 2, Name: "alpha"}, {Onset: 2, Name: "alpha-blocked"},
		{Onset: 3, Duration: 3, Name: "alpha"}, {Onset: 6, Name: "sleep-onset"},
		{Onset: 2, Name: "center-to-right"}, {Onset: 3, Name: "right-to-center"},
	}, rec.Labels)
}

func TestLabelsAgreeWithECDInAnyScript(t *testing.T) {
	phase := rapid.Custom(func(t *rapid.T) sim.Phase {
		p := sim.Phase{
			Duration: rapid.Float64Range(0.05, 40).Draw(t, "duration"),
			Level:    sim.Level(rapid.IntRange(0, 5).Draw(t, "level")),
			Eyelid:   sim.Eyelid(rapid.IntRange(0, 2).Draw(t, "eyelid")),
			Faded:    rapid.Bool().Draw(t, "faded"),
		}
		if p.Eyelid != sim.Spontaneous {
			p.Closure = float64(rapid.IntRange(0, 10).Draw(t, "closure")) / 10
		}
		return p
	})
	rapid.Check(t, func(t *rapid.T) {
		s := sim.Settings{Rate: 50, Channels: []string{"ECD"}, Seed: rapid.Uint64().Draw(t, "seed"),
			Script: rapid.SliceOfN(phase, 1, 8).Draw(t, "script")}
		rec, err := sim.Record(s)
		require.NoError(t, err)
		require.True(t, slices.Min(rec.Samples[0]) >= 0 && slices.Max(rec.Samples[0]) <= 1)
		var duration float64
		for _, p := range s.Script {
			duration += p.Duration
		}
		for _, names := range [][]string{
			{"open", "closed"},
			{"awake", "slightly-drowsy", "moderately-drowsy", "extremely-drowsy", "sleep", "deep-sleep"},
		} {
			var last device.Label
			for _, l := range named(rec, names...) {
				require.InDelta(t, last.End(), l.Onset, timeTolerance)
				require.NotEqual(t, last.Name, l.Name)
				last = l
			}
			require.InDelta(t, duration, last.End(), timeTolerance)
		}
		const travel = 0.4 // the longest eyelid movement, in seconds
		for _, l := range named(rec, "closed", "alpha") {
			if x := rec.Slice(l.Onset+travel, l.End()).Samples[0]; len(x) > 0 && l.Duration > 2*travel {
				require.GreaterOrEqual(t, slices.Max(x), 0.8)
			}
		}
		for _, l := range named(rec, "blink") {
			require.Less(t, l.Duration, 0.5)
			require.Greater(t, slices.Max(rec.Slice(l.Onset, l.End()).Samples[0]), 0.95)
			require.Len(t, named(rec.Slice(l.Onset, l.End()), "open", "closed"), 1)
		}
	})
}

// perclos returns the share of the minute before each second with closed eyes.
func perclos(rec *device.Recording) []float64 {
	rate := int(rec.Channels[0].Rate)
	var shares []float64
	var count int
	for i, x := range rec.Samples[0] {
		if x >= 0.8 {
			count++
		}
		if i >= 60*rate && rec.Samples[0][i-60*rate] >= 0.8 {
			count--
		}
		if i%rate == 0 {
			shares = append(shares, float64(count)/float64(60*rate))
		}
	}
	return shares
}

func TestDrivePassesBothThresholdsInTurn(t *testing.T) {
	for seed := range uint64(30) {
		p := perclos(record(t, sim.Settings{Seed: seed, Rate: 50, Channels: []string{"ECD"}}))
		assert.Less(t, slices.Max(p[:140]), 0.04)
		assert.Less(t, slices.Max(p[:240]), 0.08)
		assert.Greater(t, slices.Max(p[240:380]), 0.08)
		assert.Greater(t, slices.Min(p[420:]), 0.12)
		assert.Less(t, slices.IndexFunc(p, func(x float64) bool { return x >= 0.08 }),
			slices.IndexFunc(p, func(x float64) bool { return x >= 0.12 }))
	}
}

func TestClosuresHaveThePapersLengths(t *testing.T) {
	const n = 100
	rec := record(t, sim.Settings{Rate: 1, Channels: []string{"ECD"}, Script: sim.Closures(n, 1)})
	var blocking, fading []float64
	for _, l := range named(rec, "closed") {
		if len(named(rec.Slice(l.Onset, l.End()), "sleep-onset")) == 1 {
			fading = append(fading, l.Duration)
		} else {
			blocking = append(blocking, l.Duration)
		}
	}
	require.Len(t, blocking, n)
	require.Len(t, fading, n)
	assert.Len(t, named(rec, "alpha-blocked"), n)
	assert.InEpsilon(t, 2.8, median(blocking), 0.1)
	assert.InEpsilon(t, 9.9, median(fading), 0.1)
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }
