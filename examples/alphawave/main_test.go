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
	return clitest.File(t, sim.Settings{Person: sim.Person{Alpha: 30}, Seed: seed, Rate: 160, Channels: channels, Script: script})
}

func has(events []detect.Event, kind detect.Kind) bool {
	return slices.ContainsFunc(events, func(e detect.Event) bool { return e.Kind == kind })
}

func TestNoFlags(t *testing.T) {
	if testing.Short() {
		t.Skip("the experiment simulates two hours at 1000 Hz")
	}
	stdout, stderr := clitest.Run(t, program, 0)
	require.Contains(t, stderr, "simulated")
	require.Regexp(t, `(?s)^The default .* simulated.*Alpha blocking.*person 8.*\nmean +9\d\.\d%.*paper, mean.*Alpha attenuation`, stdout)
	require.True(t, has(clitest.Events(t, program), detect.SleepOnset))
}

func TestFiles(t *testing.T) {
	train, in := file(t, 1, sim.Closures(3, 1), "O2", "VEOG"), file(t, 2, sim.Closures(2, 2), "O2", "VEOG")
	events := clitest.RoundTrip(t, program, train, in)
	require.True(t, has(events, detect.SleepOnset) && has(events, detect.AlphaBlocked))
	require.NotEqual(t, events, clitest.Events(t, program, "-paper", "-train", train, "-in", in))

	stdout, stderr := clitest.Run(t, program, 0, "-train", train, "-in", in)
	require.Empty(t, stderr)
	require.Regexp(t, `(?s)balanced accuracy.*Alpha blocking.*Alpha attenuation`, stdout)

	stdout, stderr = clitest.Run(t, program, 0, "-paper", "-in", file(t, 2, sim.Closures(2, 2), "O1"))
	for _, notice := range []string{"-paper has no effect", "built-in model", `"O1" stands in`, "no VEOG"} {
		require.Contains(t, stderr, notice)
	}
	require.Contains(t, stdout, "alpha-end")
}

func TestRealRecording(t *testing.T) {
	dir := realdata.Path(t, "eyes-rest")
	events := clitest.RoundTrip(t, program, filepath.Join(dir, "S001_calibration.edf"), filepath.Join(dir, "S001_test.edf"), "-paper")
	require.True(t, has(events, detect.AlphaEnd) && !has(events, detect.SleepOnset))
}

func TestErrors(t *testing.T) {
	good := file(t, 1, sim.Cues(3), "O2")
	clitest.BadInput(t, program, good)
	other := filepath.Join(t.TempDir(), "other.json")
	require.NoError(t, os.WriteFile(other, []byte(`{"format":"vigil-model","method":"gaze","version":1}`), 0o600))

	clitest.Fails(t, program, 1, "no channel O2", "-train", good, "-in", file(t, 1, sim.Cues(1), "VEOG"))
	clitest.Fails(t, program, 1, `no channel "EOG"`, "-channels", "veog=EOG", "-in", good)
	clitest.Fails(t, program, 1, "0 s labelled closed", "-train", file(t, 1, []sim.Phase{{Duration: 30}}, "O2"), "-in", good)
	clitest.Fails(t, program, 1, `for method "gaze"`, "-model", other, "-in", good)
	clitest.Fails(t, program, 2, `no role "nose"`, "-channels", "nose=O2")
}
