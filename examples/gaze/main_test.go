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

func file(t *testing.T, seed uint64, channels ...string) string {
	s := session(wearer, seed)
	s.Rate, s.Channels = 160, channels
	return clitest.File(t, s)
}

func TestNoFlags(t *testing.T) {
	if testing.Short() {
		t.Skip("the networks take 5000 epochs")
	}
	stdout, stderr := clitest.Run(t, program, 0)
	require.Contains(t, stderr, "simulated")
	require.Regexp(t, `variance +CTM +SVM +MLP +default`, stdout)
	require.Regexp(t, `\nright-to-center( +[01]\.\d\d){15}\n`, stdout)
	require.Regexp(t, `\nmean( +0\.\d\d){12}( +0\.9\d){3}\n`, stdout)
}

func TestSimulatedEvents(t *testing.T) {
	events := clitest.Events(t, program)
	require.True(t, slices.ContainsFunc(events, func(e detect.Event) bool { return e.Kind == detect.LeftToCenter }))
}

func TestFiles(t *testing.T) {
	train, in := file(t, 1, "O2", "C3", "C4"), file(t, 2, "O2", "C3", "C4")
	events := clitest.RoundTrip(t, program, train, in)
	paper := clitest.Events(t, program, "-paper", "-train", train, "-in", in)
	require.NotEqual(t, events, paper)
	require.Equal(t, paper, clitest.Events(t, program, "-decider", "variance", "-train", train, "-in", in))
	require.NotEqual(t, paper, clitest.Events(t, program, "-decider", "ctm", "-train", train, "-in", in))

	stdout, stderr := clitest.Run(t, program, 0, "-in", file(t, 2, "HEOG"))
	require.Contains(t, stderr, "built-in model")
	require.Contains(t, stderr, "open and closed eyes cannot be told")
	require.Contains(t, stdout, "The four movements against the labels")
	require.NotContains(t, stdout, "balanced accuracy")

	stdout, stderr = clitest.Run(t, program, 0, "-train", train, "-in", file(t, 2, "O2"))
	require.Contains(t, stderr, "movements cannot be told")
	require.Contains(t, stdout, "balanced accuracy")
}

func TestRealRecording(t *testing.T) {
	dir := realdata.Path(t, "saccades")
	clitest.RoundTrip(t, program, filepath.Join(dir, "calibration.edf"), filepath.Join(dir, "test.edf"))
}

func TestErrors(t *testing.T) {
	good := file(t, 1, "O2")
	clitest.BadInput(t, program, good)
	other := filepath.Join(t.TempDir(), "other.json")
	require.NoError(t, os.WriteFile(other, []byte(`{"format":"vigil-model","method":"perclos","version":1}`), 0o600))
	awake := clitest.File(t, sim.Settings{Channels: []string{"O2"}, Script: []sim.Phase{{Duration: 30}}})

	clitest.Fails(t, program, 1, "no channel O2", "-train", good, "-in", file(t, 1, "Fp1"))
	clitest.Fails(t, program, 1, "no channel HEOG", "-in", file(t, 1, "Fp1"))
	clitest.Fails(t, program, 1, "0 s labelled closed", "-train", awake, "-in", good)
	clitest.Fails(t, program, 1, `for method "perclos"`, "-model", other, "-in", good)
	clitest.Fails(t, program, 2, "the deciders are", "-decider", "oracle")
	clitest.Fails(t, program, 2, `no role "nose"`, "-channels", "nose=O2")
}

func TestLowLatencyFlag(t *testing.T) {
	in := clitest.File(t, sim.Settings{Channels: []string{"HEOG"}, Dropouts: sim.Off, Script: sim.GazeTrials(1)})
	usual, quick := clitest.Events(t, program, "-in", in), clitest.Events(t, program, "-in", in, "-low-latency")
	require.Equal(t, usual[0].Kind, quick[0].Kind)
	require.Less(t, quick[0].Time, usual[0].Time-0.2)
}
