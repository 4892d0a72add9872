package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/clitest"
	"github.com/vigil/vigil/internal/realdata"
)

func file(t *testing.T, seed uint64, script []sim.Phase, channels ...string) string {
	return clitest.File(t, sim.Settings{Seed: seed, Rate: 160, Channels: channels, Dropouts: sim.Off, Script: script})
}

func count(events []detect.Event, kind detect.Kind) int {
	return len(slices.DeleteFunc(slices.Clone(events), func(e detect.Event) bool { return e.Kind != kind }))
}

func TestNoFlags(t *testing.T) {
	if testing.Short() {
		t.Skip("it trains 25 classifiers")
	}
	stdout, _ := clitest.Run(t, program, 0)
	require.Contains(t, stdout, "simulated")
	require.Regexp(t, `(?s)test A: train on 180, test on 180 +9.*test B.*test C: train on 90, test on 90.*max, min, sum, range.*new person 5 +3\d found`, stdout)
}

func TestSimulatedEvents(t *testing.T) {
	require.Equal(t, 8, count(clitest.Events(t, program), detect.Closed))
}

func TestFiles(t *testing.T) {
	train, in := file(t, 1, sim.Cues(5), "Fp1", "Fp2"), file(t, 2, sim.Cues(5), "Fp1", "Fp2")
	events := clitest.RoundTrip(t, program, train, in)
	require.Equal(t, 5, count(events, detect.Closing))
	network := clitest.Events(t, program, "-paper", "-train", train, "-in", in)
	require.NotEqual(t, events, network)
	require.NotEqual(t, network, clitest.Events(t, program, "-classifier", "svm", "-train", train, "-in", in))

	stdout, stderr := clitest.Run(t, program, 0, "-in", file(t, 2, sim.Cues(5), "F7"))
	require.Contains(t, stderr, "built-in model")
	require.Contains(t, stderr, `"F7" stands in`)
	require.Contains(t, stdout, "balanced accuracy")
	require.Contains(t, stdout, "Blinks against the labels")

	_, stderr = clitest.Run(t, program, 0, "-paper", "-in", in)
	require.Contains(t, stderr, "trained on simulated people")
	_, stderr = clitest.Run(t, program, 0, "-train", file(t, 1, sim.Cues(1)[:2], "Fp1"), "-in", in)
	require.Contains(t, stderr, "as good as untrained")
}

func TestAssistiveFlags(t *testing.T) {
	blink := []sim.Phase{{Duration: 0.2, Eyelid: sim.Steady, Closure: 1}, {Duration: 0.3, Eyelid: sim.Steady}}
	in := file(t, 2, slices.Concat(sim.Cues(5), []sim.Phase{{Duration: 2, Eyelid: sim.Steady}}, blink, blink, sim.Cues(0)), "Fp1", "Fp2")
	usual := clitest.Events(t, program, "-in", in)
	require.Zero(t, count(usual, detect.DoubleBlink)+count(usual, detect.HeldClosure))
	events := clitest.Events(t, program, "-in", in, "-double-blink", "-held-closure", "2")
	require.Positive(t, count(events, detect.DoubleBlink))
	require.Equal(t, count(usual, detect.Closing), count(events, detect.HeldClosure))

	first := func(events []detect.Event) float64 {
		return events[slices.IndexFunc(events, func(e detect.Event) bool { return e.Kind == detect.Blink })].Time
	}
	require.Less(t, first(clitest.Events(t, program, "-in", in, "-low-latency")), first(usual)-0.3)
	clitest.Fails(t, program, 1, "a held closure of -1 s", "-in", in, "-held-closure", "-1")
}

func TestRealRecording(t *testing.T) {
	dir := realdata.Path(t, "eyelid-steps")
	clitest.RoundTrip(t, program, filepath.Join(dir, "emotiv_calibration.edf"), filepath.Join(dir, "emotiv_test.edf"))
}

// The capture has no labels. It begins off the head, and then shows five minutes of blinks.
func TestRealThinkGearCapture(t *testing.T) {
	events := clitest.Events(t, program, "-in", realdata.Path(t, "formats", "thinkgear", "baseline.bytes"))
	require.Equal(t, "no contact", events[0].Reason)
	require.Equal(t, detect.Open, events[1].Kind)
	require.InDelta(t, 16, events[1].Time, 3)
	require.InDelta(t, 70, count(events, detect.Blink), 20)
	require.Zero(t, count(events, detect.Closed))
}

func TestErrors(t *testing.T) {
	good := file(t, 1, sim.Cues(3), "Fp1")
	clitest.BadInput(t, program, good)
	other := filepath.Join(t.TempDir(), "other.json")
	require.NoError(t, os.WriteFile(other, []byte(`{"format":"vigil-model","method":"gaze","version":1}`), 0o600))

	clitest.Fails(t, program, 1, "no channel Fp1", "-in", file(t, 1, sim.Cues(1), "O2"))
	clitest.Fails(t, program, 1, "0 s labelled closed", "-train", file(t, 1, []sim.Phase{{Duration: 30}}, "Fp1"), "-in", good)
	clitest.Fails(t, program, 1, `for method "gaze"`, "-model", other, "-in", good)
	clitest.Fails(t, program, 2, "network and svm", "-classifier", "forest")
	clitest.Fails(t, program, 2, `no role "eeg"`, "-channels", "eeg=Fp1")
}

func TestIgnoredClassifierGetsANotice(t *testing.T) {
	model := filepath.Join(t.TempDir(), "model.json")
	clitest.Events(t, program, "-save", model)
	_, stderr := clitest.Run(t, program, 0, "-model", model, "-classifier", "svm")
	require.Contains(t, stderr, "-classifier has no effect")
}
