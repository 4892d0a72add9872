package gaze_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/gaze"
	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

func runQuickly(t *testing.T, m *gaze.Model, r *device.Recording) []detect.Event {
	d, err := m.NewDetector(r.Channels, gaze.Options{LowLatency: true})
	require.NoError(t, err)
	return d.Process(nil, &device.Block{Samples: r.Samples})
}

// latencies returns the seconds from the end of each labelled movement to its event, in order of size.
// Labels give only the start, so it takes how long an outward movement and a return last.
func latencies(t *testing.T, r *device.Recording, events []detect.Event, outward, back float64) (seconds []float64) {
	m, err := eval.Match(r.Labels, events, eval.Classes{
		detect.CenterToLeft: "left", detect.RightToCenter: "left", detect.CenterToRight: "right", detect.LeftToCenter: "right",
	}, 0.4)
	require.NoError(t, err)
	for _, p := range m.Found {
		end := p.Label.Onset + back
		if strings.HasPrefix(p.Label.Name, "center") {
			end = p.Label.Onset + outward
		}
		seconds = append(seconds, p.Event.Time-end)
	}
	slices.Sort(seconds)
	return seconds
}

func TestLowLatency(t *testing.T) {
	for _, c := range []struct {
		channels      []string
		outward, back float64 // the simulator's lengths, in seconds
		cost          float64 // in F1 of the four classes
		limit         float64 // seconds
	}{
		{[]string{"HEOG"}, 0.08, 0.08, 0.03, 0.4},
		{[]string{"F7", "F8"}, 0.08, 0.08, 0.03, 0.4},
		{[]string{"C3", "C4"}, 0.4, 0.75, 0.06, 0.5}, // a slow pulse needs more of its fall to be seen
	} {
		const people = 4
		var usual, quick, longest float64
		for p := range uint64(people) {
			s := session(1, c.channels...)
			s.Person, s.Rate = sim.NewPerson(p+1), 250
			model := train(t, gaze.Settings{}, testkit.Record(t, s))
			s.Seed, s.Script = 2, mirror()
			test := testkit.Record(t, s)
			events := runQuickly(t, model, test)
			usual += movementScore(test.Labels, testkit.Run(t, model, test)) / people
			quick += movementScore(test.Labels, events) / people
			longest = max(longest, slices.Max(latencies(t, test, events, c.outward, c.back)))
		}
		t.Logf("%v: F1 %.3f against %.3f, at most %.2f s after the end", c.channels, quick, usual, longest)
		assert.GreaterOrEqual(t, quick, usual-c.cost, c.channels)
		assert.Less(t, longest, c.limit, c.channels)
	}

	r := record(t, 1, "HEOG")
	_, err := train(t, gaze.Settings{Paper: true}, r).NewDetector(r.Channels, gaze.Options{LowLatency: true})
	require.ErrorContains(t, err, "no low-latency option")
}

func TestLowLatencyWithStillEyes(t *testing.T) {
	r := testkit.Record(t, sim.Settings{Channels: []string{"HEOG"}, Dropouts: sim.Off, Script: []sim.Phase{{Duration: 600}}})
	usual, quick := testkit.Run(t, gaze.Builtin(), r), runQuickly(t, gaze.Builtin(), r)
	t.Logf("%d false movements in ten minutes, against %d", len(quick), len(usual))
	require.LessOrEqual(t, len(quick), len(usual)+2)
}

func TestLowLatencyConformance(t *testing.T) {
	frontal := trial(0.8)
	frontal.Session.Channels = []string{"O2", "F7", "F8"}
	testkit.ConformDetector(t, func(channels []device.Channel) (detect.Detector, error) {
		return gaze.Builtin().NewDetector(channels, gaze.Options{LowLatency: true})
	}, frontal)
}

func TestRealLowLatency(t *testing.T) {
	const saccade = 0.05 // seconds, about the shortest of those labelled, which are of 10° or more
	c := testkit.Cases(t, "saccades")[0]
	for _, model := range []*gaze.Model{train(t, gaze.Settings{}, c.Train...), gaze.Builtin()} {
		usual, quick := testkit.Run(t, model, c.Test), runQuickly(t, model, c.Test)
		score := func(events []detect.Event) float64 {
			return testkit.Score(t, "saccades", func(int, testkit.Case) []detect.Event { return events })
		}
		assert.GreaterOrEqual(t, score(quick), score(usual)-0.03)
		d := latencies(t, c.Test, quick, saccade, saccade)
		prompt, _ := slices.BinarySearch(d, 0.4)
		t.Logf("median %.2f s, %d of %d within 0.4 s of their end; F1 of the four classes %.3f against %.3f",
			d[len(d)/2], prompt, len(d), movementScore(c.Test.Labels, quick), movementScore(c.Test.Labels, usual))
		assert.GreaterOrEqual(t, float64(prompt), 0.95*float64(len(d)))
	}
}
