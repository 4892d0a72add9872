package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/clitest"
	"github.com/vigil/vigil/internal/realdata"
)

func file(t *testing.T, seed uint64, script []sim.Phase, channels ...string) string {
	return clitest.File(t, sim.Settings{Person: driver, Seed: seed, Rate: 160, Channels: channels, Script: script})
}

func TestNoFlags(t *testing.T) {
	stdout, stderr := clitest.Run(t, program, 0)
	require.Contains(t, stderr, "simulated")
	require.Regexp(t, `(?s)^ +[45]:\S+ +advisory.*warning.*8:00.0 .* warning`, stdout)
	require.Regexp(t, `(?s)SIMULATED.*of 10 subjects.*alpha share +\+0\.[6-9].*polynomial SVR +0\.0.*Night against day.*p = 0\.`, stdout)
}

func TestStudy(t *testing.T) {
	var files []string
	for seed := range uint64(4) {
		files = append(files, file(t, seed, sim.Graded(5), "O1", "ECD"))
	}
	all := strings.Join(files, ",")
	stdout, _ := clitest.Run(t, program, 0, "-study", "-train", all, "-compare", files[0]+","+files[2])
	require.Regexp(t, `(?s)of 4 subjects.*alpha share at O1.*-compare against the others.*for r²`, stdout)
	require.NotContains(t, stdout, "SIMULATED")

	clitest.Fails(t, program, 2, "three people", "-study")
	clitest.Fails(t, program, 2, "needs -study", "-compare", all)
	clitest.Fails(t, program, 2, "-json", "-study", "-train", all, "-json")
	clitest.Fails(t, program, 2, "that -train does not", "-study", "-train", all, "-compare", "other.edf")
	clitest.Fails(t, program, 2, "two files on each side", "-study", "-train", all, "-compare", files[0])
}

func TestFiles(t *testing.T) {
	train, in := file(t, 1, sim.Calibration(), "O2"), file(t, 2, sim.Calibration(), "O2")
	events := clitest.RoundTrip(t, program, train, in)
	require.True(t, slices.ContainsFunc(events, func(e detect.Event) bool { return e.Kind == detect.Warning }))
	require.NotEqual(t, events, clitest.Events(t, program, "-paper", "-train", train, "-in", in))

	stdout, stderr := clitest.Run(t, program, 0, "-in", file(t, 2, sim.Calibration(), "O1"))
	require.Contains(t, stderr, "built-in model")
	require.Contains(t, stderr, `"O1" stands in`)
	require.Contains(t, stdout, "balanced accuracy")
}

func TestRealRecording(t *testing.T) {
	dir := realdata.Path(t, "eyes-rest")
	clitest.RoundTrip(t, program, filepath.Join(dir, "S001_calibration.edf"), filepath.Join(dir, "S001_test.edf"))
}

func TestCutFileKeepsItsEvents(t *testing.T) {
	in := file(t, 2, sim.Calibration(), "O2")
	want := clitest.Events(t, program, "-in", in)
	info, err := os.Stat(in)
	require.NoError(t, err)
	require.NoError(t, os.Truncate(in, info.Size()/2+1))
	got := clitest.Events(t, program, "-in", in)
	require.Greater(t, len(got), len(want)/3)
	require.Equal(t, want[:len(got)], got)
	_, stderr := clitest.Run(t, program, 0, "-in", in)
	require.Contains(t, stderr, "session.edf: ")
}

func TestErrors(t *testing.T) {
	good := file(t, 1, sim.Calibration(), "O2")
	clitest.BadInput(t, program, good)
	other := filepath.Join(t.TempDir(), "other.json")
	require.NoError(t, os.WriteFile(other, []byte(`{"format":"vigil-model","method":"gaze","version":1}`), 0o600))

	clitest.Fails(t, program, 1, "no channel O2", "-train", good, "-in", file(t, 1, sim.Calibration(), "Fp1"))
	clitest.Fails(t, program, 1, "no channel O2", "-in", file(t, 1, sim.Calibration(), "Fp1"))
	clitest.Fails(t, program, 1, "0 s labelled closed", "-train", file(t, 1, []sim.Phase{{Duration: 30}}, "O2"), "-in", good)
	clitest.Fails(t, program, 1, `for method "gaze"`, "-model", other, "-in", good)
	clitest.Fails(t, program, 1, "other.json", "-in", other)
	clitest.Fails(t, program, 1, "none.edf", "-in", "none.edf")
	clitest.Fails(t, program, 2, "-speed", "-speed")
	clitest.Fails(t, program, 2, "after -in", good)
	clitest.Fails(t, program, 2, `no role "nose"`, "-channels", "nose=O2")
	clitest.Fails(t, program, 2, "exclude each other", "-model", other, "-train", good)
	clitest.Fails(t, program, 2, ".png or .svg", "-plot", "plot.pdf")
	clitest.Fails(t, program, 2, "would overwrite", "-train", good, "-save", good)
	clitest.Fails(t, program, 2, "-rate", "-rate", "NaN")
}

func TestEpsilon(t *testing.T) {
	train, in := file(t, 1, sim.Calibration(), "O2"), file(t, 2, sim.Calibration(), "O2")
	events := func(epsilon string) []detect.Event {
		return clitest.Events(t, program, "-paper", "-epsilon", epsilon, "-train", train, "-in", in)
	}
	require.NotEqual(t, events("0.01"), events("0.05"))
	clitest.Fails(t, program, 2, "-epsilon needs", "-epsilon", "0.03")
	clitest.Fails(t, program, 2, "-epsilon needs", "-epsilon", "0.03", "-paper", "-in", in)
	clitest.Fails(t, program, 2, "between 0 and 1", "-epsilon", "NaN", "-paper")
}

func TestCalibrate(t *testing.T) {
	model := filepath.Join(t.TempDir(), "model.json")
	_, stderr := clitest.Run(t, program, 0, "-calibrate", "-trials", "2", "-save", model)
	require.Regexp(t, `(?s)trial 1 of 2: rest.*fully open.*slightly.*half.*almost.*eyes fully.*trial 2 of 2.*is saved.*simulated`, stderr)
	in := file(t, 2, sim.Calibration(), "O2")
	stdout, _ := clitest.Run(t, program, 0, "-model", model, "-in", in)
	require.Regexp(t, `balanced accuracy\D+(0\.9|9\d|1)`, stdout)

	_, stderr = clitest.Run(t, program, 1, "-calibrate", "-save", model, "-in", in)
	require.Contains(t, stderr, "the signal ended")
	clitest.Fails(t, program, 2, "needs -save", "-calibrate")
	clitest.Fails(t, program, 2, "excludes -train", "-calibrate", "-save", model, "-train", in)
	clitest.Fails(t, program, 2, "between 1 and 100", "-calibrate", "-save", model, "-trials", "0")
	clitest.Fails(t, program, 2, "needs -calibrate", "-trials", "2")
}
