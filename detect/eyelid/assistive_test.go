package eyelid_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/eyelid"
	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

func runWith(t testing.TB, m *eyelid.Model, o eyelid.Options, r *device.Recording) []detect.Event {
	t.Helper()
	d, err := m.NewDetector(r.Channels, o)
	require.NoError(t, err)
	events, err := detect.Collect(d, r.Source())
	require.NoError(t, err)
	return events
}

func shut(seconds float64) sim.Phase {
	return sim.Phase{Duration: seconds, Eyelid: sim.Steady, Closure: 1}
}
func open(seconds float64) sim.Phase { return sim.Phase{Duration: seconds, Eyelid: sim.Steady} }

// between returns the events with an onset from start up to end.
func between(events []detect.Event, start, end float64) []detect.Event {
	return slices.DeleteFunc(slices.Clone(events), func(e detect.Event) bool { return e.Onset < start || e.Onset >= end })
}

// At 250 Hz the number of resampled samples varies from step to step.
func TestEveryLengthOfClosureIsReported(t *testing.T) {
	const warmUp, period, repeats = 20, 5, 10
	models := map[string]*eyelid.Model{"built in": eyelid.Builtin(), "trained": train(t, eyelid.Settings{}, cues(t, 1))}
	var all, halves int
	for ms := 200; ms <= 1200; ms += 50 {
		length := float64(ms) / 1000
		s := session(uint64(ms), []sim.Phase{{Duration: warmUp - 2}, open(2)})
		s.Rate, s.Muscle = 250, sim.Off
		s.Script = append(s.Script, slices.Repeat([]sim.Phase{shut(length), open(period - length)}, repeats)...)
		r := testkit.Record(t, s)
		for name, model := range models {
			for _, low := range []bool{false, true} {
				events := only(runWith(t, model, eyelid.Options{LowLatency: low}, r), detect.Blink, detect.Closing, detect.Opening)
				outcomes := map[string]int{}
				for i := range repeats {
					start, kinds := float64(warmUp+i*period), ""
					for _, e := range between(events, start-0.3, start+period-0.3) {
						kinds += string(e.Kind) + " "
					}
					outcomes[kinds]++
				}
				// A closing that noise has made too small leaves only its opening, at any length.
				whole := outcomes["blink "] + outcomes["closing opening "]
				require.Equal(t, repeats, whole+outcomes["opening "], "%s, low latency %t, %d ms: %v", name, low, ms, outcomes)
				all, halves = all+repeats, halves+repeats-whole
			}
		}
	}
	t.Logf("%d of %d closures gave only an opening", halves, all)
	require.Less(t, halves, all/50)
}

func TestGestures(t *testing.T) {
	s := session(2, []sim.Phase{
		{Duration: 18}, open(2),
		shut(0.2), open(0.3), shut(0.2), open(4.3), // a pair at 20 s
		shut(0.2), open(1.3), shut(0.2), open(3.3), // two that are not
		shut(0.2), open(0.3), shut(0.2), open(0.3), shut(0.2), open(3.8), // three at 30 s
		shut(1.7), open(3.3), // too short
		shut(2.3), open(2.7), // held at 40 s
		shut(7), open(3), // and at 45 s
	})
	s.Muscle = sim.Off
	r := testkit.Record(t, s)
	model := train(t, eyelid.Settings{}, cues(t, 1))
	for _, low := range []bool{false, true} {
		events := runWith(t, model, eyelid.Options{LowLatency: low, DoubleBlink: true, HeldClosure: 2}, r)
		var got []string
		for _, e := range between(only(events, detect.DoubleBlink, detect.HeldClosure), 19, 60) {
			got = append(got, fmt.Sprintf("%s %.0f", e.Kind, e.Onset))
			require.Less(t, e.Time-e.Onset, 3.0)
		}
		require.Equal(t, []string{"double-blink 20", "double-blink 30", "held-closure 40", "held-closure 45"}, got)
		rest := slices.DeleteFunc(events, func(e detect.Event) bool { return e.Kind == detect.DoubleBlink || e.Kind == detect.HeldClosure })
		require.Equal(t, runWith(t, model, eyelid.Options{LowLatency: low}, r), rest)
	}

	// The eyes may have opened unseen while the signal was lost.
	for i := 46 * 256; i < 49*256; i++ {
		r.Samples[0][i] = math.NaN()
	}
	require.Len(t, only(runWith(t, model, eyelid.Options{HeldClosure: 2}, r), detect.HeldClosure), 1)
}

func TestBadOptions(t *testing.T) {
	r := cues(t, 1)
	for _, length := range []float64{-1, 0.5, math.NaN(), math.Inf(1)} {
		_, err := eyelid.Builtin().NewDetector(r.Channels, eyelid.Options{HeldClosure: length})
		require.ErrorContains(t, err, "a held closure of")
	}
	_, err := train(t, eyelid.Settings{Classifier: eyelid.SVM}, r).NewDetector(r.Channels, eyelid.Options{LowLatency: true})
	require.ErrorContains(t, err, "no low-latency option")
}

func TestAssistiveConformance(t *testing.T) {
	testkit.ConformDetector(t, func(channels []device.Channel) (detect.Detector, error) {
		return eyelid.Builtin().NewDetector(channels, eyelid.Options{LowLatency: true, DoubleBlink: true, HeldClosure: 2})
	}, trial(0.9))
}

// latencies returns the seconds from the end of each labelled blink to its event.
func latencies(t *testing.T, r *device.Recording, o eyelid.Options) (seconds []float64) {
	m, err := eval.Match(r.Labels, runWith(t, eyelid.Builtin(), o, r), eval.Each(detect.Blink), 0.3)
	require.NoError(t, err)
	for _, p := range m.Found {
		seconds = append(seconds, p.Event.Time-p.Label.End())
	}
	return seconds
}

// promptShare returns the share of blinks that are reported within 0.4 s of their end.
func promptShare(t *testing.T, o eyelid.Options, recordings ...*device.Recording) float64 {
	var all []float64
	for _, r := range recordings {
		all = append(all, latencies(t, r, o)...)
	}
	slices.Sort(all)
	prompt, _ := slices.BinarySearch(all, 0.4)
	t.Logf("low latency %t: median %.2f s, longest %.2f s, %d of %d within 0.4 s", o.LowLatency, all[len(all)/2], all[len(all)-1], prompt, len(all))
	return float64(prompt) / float64(len(all))
}

func TestLowLatency(t *testing.T) {
	for _, rate := range []float64{128, 250, 512} {
		s := session(2, append([]sim.Phase{{Duration: 120}}, sim.Cues(8)...))
		s.Rate = rate
		r, low := testkit.Record(t, s), eyelid.Options{LowLatency: true}
		require.GreaterOrEqual(t, promptShare(t, low, r), 0.95)
		others := []detect.Kind{detect.Open, detect.Closed, detect.Closing, detect.Opening}
		require.Equal(t, only(testkit.Run(t, eyelid.Builtin(), r), others...), only(runWith(t, eyelid.Builtin(), low, r), others...))
	}
}

func TestRealLowLatency(t *testing.T) {
	low := eyelid.Options{LowLatency: true}
	for _, set := range []string{"blinks", "blinks-headsets"} {
		score := func(o eyelid.Options) float64 {
			return testkit.Score(t, set, func(_ int, c testkit.Case) []detect.Event { return runWith(t, eyelid.Builtin(), o, c.Test) })
		}
		require.GreaterOrEqual(t, score(low), score(eyelid.Options{})-0.03, set)
	}
	// Only this set has labels that end with the blink.
	var recordings []*device.Recording
	for _, c := range testkit.Cases(t, "blinks") {
		recordings = append(recordings, c.Test)
	}
	require.Less(t, promptShare(t, eyelid.Options{}, recordings...), 0.5)
	require.GreaterOrEqual(t, promptShare(t, low, recordings...), 0.95)
}
