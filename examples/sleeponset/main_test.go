package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/clitest"
	"github.com/vigil/vigil/internal/realdata"
)

func file(t *testing.T, seed uint64, channels ...string) string {
	s := simulation(0, seed, sim.Levels(40))
	if channels != nil {
		s.Channels = channels
	}
	return clitest.File(t, s)
}

func TestNoFlags(t *testing.T) {
	if testing.Short() {
		t.Skip("the experiment takes some seconds")
	}
	stdout, _ := clitest.Run(t, program, 0)
	require.Contains(t, stdout, "SIMULATED")
	require.Regexp(t, `(?s)70/30 +by block +by subject.*pruned to.*default( +[5-9]\d\.\d%){3}.*warning.*deep-sleep.*clear`, stdout)
	require.Regexp(t, `(?s)own twelve +\d\d\.\d%.*Figure 6.*\n +16( +\d\d\.\d%){2}\n`, stdout)
}

func TestInterrupt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.Equal(t, 1, program.Execute(ctx, nil, io.Discard, io.Discard))
}

func TestFiles(t *testing.T) {
	train, in := file(t, 1), file(t, 2)
	events := clitest.RoundTrip(t, program, train, in)
	require.NotEqual(t, events, clitest.Events(t, program, "-paper", "-train", train, "-in", in))

	stdout, stderr := clitest.Run(t, program, 0, "-paper", "-joint", "-features", "4", "-prune", "0.3", "-train", train, "-in", in)
	require.Regexp(t, `support vectors, and reads [^,]+(, [^,]+){3}\n`, stderr)
	require.Regexp(t, `(?s)deep-sleep.*balanced accuracy.*not asleep.*balanced accuracy`, stdout)

	_, stderr = clitest.Run(t, program, 0, "-paper", "-table4", "-features", "2", "-train", train, "-in", in)
	require.Contains(t, stderr, "reads ABSDELTA EEG2, TAABRATIO EEG2\n")

	_, stderr = clitest.Run(t, program, 0, "-train", train, "-in", file(t, 2, "Pz-Oz"))
	require.Contains(t, stderr, "there is no eeg1")

	_, stderr = clitest.Run(t, program, 0, "-in", in)
	require.Regexp(t, `(?s)built-in model.*cannot tell: slightly-drowsy.*"Fpz-Cz" stands in`, stderr)
}

// Sleep-EDF keeps the stages of a night in a file of annotations beside it.
func TestSleepEDF(t *testing.T) {
	dir := t.TempDir()
	night, plot := filepath.Join(dir, "SC4001E0-PSG.edf"), filepath.Join(dir, "night.svg")
	require.NoError(t, os.Rename(file(t, 1), night))
	stages := "+0\x14\x14\x00"
	for _, stage := range []string{"0\x15120\x14Sleep stage W", "120\x1540\x14Sleep stage 1", "160\x1540\x14Sleep stage 2", "200\x1540\x14Sleep stage 4", "240\x15600\x14Sleep stage ?"} {
		stages += "+" + stage + "\x14\x00"
	}
	stages += strings.Repeat("\x00", 256-len(stages))
	header := fmt.Sprintf("%-8s%-160s%s%-8d%-44s%-8d%-8d%-4d", "0", "X", "24.04.8916.13.00", 512, "EDF+C", 1, 0, 1) +
		fmt.Sprintf("%-104s%-8d%-8d%-8d%-88d%-40d", "EDF Annotations", 0, 1, -32768, 32767, 128)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "SC4001EC-Hypnogram.edf"), []byte(header+stages), 0o600))

	stdout, stderr := clitest.Run(t, program, 0, "-train", night, "-in", night, "-plot", plot)
	require.Contains(t, stderr, "cannot tell: slightly-drowsy, moderately-drowsy")
	require.Regexp(t, `(?s)not asleep.*balanced accuracy 0\.9`, stdout)
	svg, err := os.ReadFile(plot)
	require.NoError(t, err)
	require.Contains(t, string(svg), "level, labelled")
}

func TestDisplay(t *testing.T) {
	r, err := sim.Record(simulation(0, 1, []sim.Phase{{Duration: 30, Level: sim.DeepSleep}}))
	require.NoError(t, err)
	d, err := sleeponset.Builtin().NewDetector(r.Channels, sleeponset.Options{})
	require.NoError(t, err)
	require.Equal(t, "delta    theta    alpha    beta    unknown", display(d))
	d.Process(nil, &device.Block{Samples: r.Samples})
	require.Regexp(t, "delta [▅▆▇█]  theta [▁▂▃]  alpha ▁  beta ▁  .*sleep", display(d))
}

func TestRealRecording(t *testing.T) {
	stdout, _ := clitest.Run(t, program, 0, "-channels", "eeg1=C3-A2",
		"-train", realdata.Path(t, "sleep", "ucd022_calibration.edf"), "-in", realdata.Path(t, "sleep", "ucd018_test.edf"))
	require.Regexp(t, `(?s)not asleep.*balanced accuracy 0\.[89]`, stdout)
}

func TestErrors(t *testing.T) {
	good := file(t, 1)
	clitest.Fails(t, program, 1, "no channel Fpz-Cz", "-train", file(t, 1, "Resp"), "-in", good)
	clitest.Fails(t, program, 1, `no channel "C9"`, "-train", good, "-channels", "eeg1=C9")
	clitest.Fails(t, program, 1, "none.json", "-model", filepath.Join(t.TempDir(), "none.json"))
	clitest.BadInput(t, program, good)
	clitest.Fails(t, program, 2, "with -paper", "-joint")
	clitest.Fails(t, program, 2, "with -paper", "-table4")
	clitest.Fails(t, program, 2, "fixed ranking", "-paper", "-table4", "-joint")
	clitest.Fails(t, program, 2, "-features 52", "-paper", "-features", "52")
	clitest.Fails(t, program, 2, "-prune 30", "-paper", "-prune", "30")
}

func TestPaperUntrained(t *testing.T) {
	stdout, stderr := clitest.Run(t, program, 0, "-paper", "-in", file(t, 2))
	require.Contains(t, stderr, "trained on a simulated person")
	require.Contains(t, stdout, "warning")
}

func TestNightIsSummedUp(t *testing.T) {
	report := filepath.Join(t.TempDir(), "night.html")
	stdout, _ := clitest.Run(t, program, 0, "-in", clitest.File(t, simulation(0, 2, sim.Levels(60))), "-report", report)
	require.Regexp(t, `Sleep latency +\d:[03]0.0`, stdout)
	require.FileExists(t, report)
}
