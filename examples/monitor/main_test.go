package main

import (
	"cmp"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/clitest"
	"github.com/vigil/vigil/internal/realdata"
)

func file(t *testing.T, seed uint64, script []sim.Phase, channels ...string) string {
	s := driver(seed, script)
	s.Channels = channels
	return clitest.File(t, s)
}

func has(events []detect.Event, kind detect.Kind) bool {
	return slices.ContainsFunc(events, func(e detect.Event) bool { return e.Kind == kind })
}

func TestNoFlags(t *testing.T) {
	stdout, stderr := clitest.Run(t, program, 0)
	require.Contains(t, stderr, "simulated")
	require.Regexp(t, `(?s)advisory.*warning.*3:00.0 [^\n]* clear.*8:00.0 [^\n]* warning`, stdout)
}

func TestFiles(t *testing.T) {
	train, in := file(t, 1, sim.Calibration(), "O2", "Fp1"), file(t, 2, sim.Calibration(), "O2", "Fp1")
	events := clitest.RoundTrip(t, program, train, in)
	require.True(t, has(events, detect.Warning))
	require.Equal(t, events, clitest.Events(t, program, "-train", train, "-in", in, "-speed", "2000", "-http", "127.0.0.1:0"))

	stdout, stderr := clitest.Run(t, program, 0, "-in", in, "-paper")
	require.Contains(t, stderr, "built-in model")
	require.Contains(t, stderr, "-paper has no effect")
	require.Contains(t, stdout, "balanced accuracy")
}

func TestLevels(t *testing.T) {
	r, err := sim.Record(driver(1, sim.Levels(40)))
	require.NoError(t, err)
	m, err := sleeponset.Train(t.Context(), []*device.Recording{r}, sleeponset.Settings{})
	require.NoError(t, err)
	levels, in := filepath.Join(t.TempDir(), "levels.json"), clitest.File(t, driver(2, sim.Levels(30)))
	require.NoError(t, m.Save(levels))

	require.True(t, has(clitest.Events(t, program, "-in", in, "-levels", levels), detect.DeepSleep))
	require.False(t, has(clitest.Events(t, program, "-in", in), detect.DeepSleep))
	clitest.Fails(t, program, 2, "would overwrite", "-levels", levels, "-save", levels)
	clitest.Fails(t, program, 2, "for -levels", "-channels", "eeg1=O2")
}

func TestRealRecording(t *testing.T) {
	dir := realdata.Path(t, "eyes-rest")
	clitest.RoundTrip(t, program, filepath.Join(dir, "S001_calibration.edf"), filepath.Join(dir, "S001_test.edf"))
}

func TestCalibrate(t *testing.T) {
	dir := t.TempDir()
	model, recorded := filepath.Join(dir, "model.json"), filepath.Join(dir, "drive.edf")
	events := clitest.Events(t, program, "-calibrate", "-save", model, "-record", recorded)
	require.Greater(t, events[0].Time, 71.0, "eyes that close on cue raise nothing")
	require.True(t, slices.IsSortedFunc(events, func(a, b detect.Event) int { return cmp.Compare(a.Time, b.Time) }))
	require.Equal(t, 71+480.0, events[len(events)-1].Time)
	require.True(t, has(events, detect.Warning))

	_, stderr := clitest.Run(t, program, 0, "-model", model, "-in", recorded)
	require.NotContains(t, stderr, "too poor")
}

func TestPoorCalibration(t *testing.T) {
	dir := t.TempDir()
	model, recorded := filepath.Join(dir, "model.json"), filepath.Join(dir, "stare.edf")
	stare := file(t, 1, []sim.Phase{{Duration: 90, Eyelid: sim.Steady}}, "O2")
	stdout, stderr := clitest.Run(t, program, 1, "-in", stare, "-calibrate", "-save", model, "-record", recorded)
	require.Contains(t, stderr, "2 of 11: close your eyes")
	require.Contains(t, stderr, "too poor to trust")
	require.Contains(t, stderr, "monitoring with the built-in model")
	require.Regexp(t, "open|closed", stdout)
	require.NoFileExists(t, model)

	// The recording has the cues as labels, which this wearer did not follow.
	_, stderr = clitest.Run(t, program, 0, "-train", recorded, "-save", model)
	require.Contains(t, stderr, "too poor to trust")

	_, stderr = clitest.Run(t, program, 1, "-calibrate", "-in", file(t, 1, []sim.Phase{{Duration: 20}}, "O2"))
	require.Contains(t, stderr, "ended before the calibration")
}

func TestResults(t *testing.T) {
	in, dir := file(t, 2, []sim.Phase{{Duration: 30}, {Duration: 30, Eyelid: sim.Held, Closure: 1}}, "O2", "Fp1"), t.TempDir()
	events, report := filepath.Join(dir, "events.tsv"), filepath.Join(dir, "report.html")
	for range 2 { // Its own files are replaced.
		stdout, _ := clitest.Run(t, program, 0, "-in", in, "-events", events, "-report", report)
		require.Regexp(t, `Duration +1:00.0\n(?s:.*)Warnings +\d`, stdout)
	}
	require.Contains(t, content(t, events), "\twarning\t")
	require.Contains(t, content(t, report), `<tr class="warning">`)

	dir = filepath.Dir(in)
	stdout, _ := clitest.Run(t, program, 0, "-in", dir, "-json")
	require.Contains(t, stdout, `"duration":60,"file":"session.edf"`)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "bad.edf"), nil, 0o600))
	stdout, stderr := clitest.Run(t, program, 1, "-in", dir)
	require.Regexp(t, `^file\t.*\nbad.edf\t.*empty.*\nsession.edf\t60\t.*\n$`, stdout)
	require.Contains(t, stderr, "1 of 2 files")
	clitest.Fails(t, program, 2, "a folder only gives a table", "-in", dir, "-report", report)
	clitest.Fails(t, program, 1, "holds no recordings", "-in", t.TempDir())
}

func TestPolicyAndState(t *testing.T) {
	in, state := file(t, 2, []sim.Phase{{Duration: 30}, {Duration: 30, Eyelid: sim.Held, Closure: 1}}, "O2", "Fp1"), filepath.Join(t.TempDir(), "state")
	lenient := clitest.Events(t, program, "-in", in, "-advisory", "0.2", "-warning", "0.3", "-window", "600", "-microsleep", "inf")
	require.False(t, has(lenient, detect.Advisory) || has(lenient, detect.Microsleep))

	_, stderr := clitest.Run(t, program, 0, "-in", in, "-state", state)
	require.Contains(t, stderr, "These leads")
	stdout, stderr := clitest.Run(t, program, 0, "-in", file(t, 2, []sim.Phase{{Duration: 5}}, "O2", "Fp1"), "-state", state)
	require.Contains(t, stderr, "at 1:00.0, with the alarm at warning")
	require.Regexp(t, `0:05.0 .* warning`, stdout)

	clitest.Fails(t, program, 2, "not rising shares", "-warning", "12")
	clitest.Fails(t, program, 2, "above 0", "-signal-lost", "0")
	clitest.Fails(t, program, 2, "would overwrite", "-in", in, "-state", in)
}

func content(t *testing.T, name string) string {
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	return string(data)
}

func TestNothingKeptIsLost(t *testing.T) {
	in, other := file(t, 2, []sim.Phase{{Duration: 20}}, "O2"), file(t, 3, []sim.Phase{{Duration: 5}}, "O2")
	labels, copied := strings.TrimSuffix(in, ".edf")+"_events.tsv", filepath.Join(t.TempDir(), "copy.edf")
	require.NoError(t, os.WriteFile(labels, []byte("onset\tduration\ttrial_type\n2\t3\ttunnel\n"), 0o600))
	clitest.Run(t, program, 0, "-in", in, "-record", copied)
	kept, _ := recorded(t, copied)
	require.Contains(t, kept.Labels, device.Label{Onset: 2, Duration: 3, Name: "tunnel"})

	before := content(t, other) + content(t, labels)
	for _, flag := range []string{"-save", "-events", "-report"} {
		clitest.Fails(t, program, 1, "is not replaced", "-in", in, flag, other)
		clitest.Fails(t, program, 1, "is not replaced", "-in", in, flag, labels)
	}
	require.Equal(t, before, content(t, other)+content(t, labels))
}

func TestNoFlagIsIgnored(t *testing.T) {
	_, stderr := clitest.Run(t, program, 0, "-rate", "100", "-format", "edf")
	require.Regexp(t, "(?s)-format has no effect.*-rate has no effect", stderr)
	_, stderr = clitest.Run(t, program, 0, "-rate", "100", "-in", file(t, 2, []sim.Phase{{Duration: 5}}, "O2"))
	require.Contains(t, stderr, "states its own, 128 Hz")
	clitest.Fails(t, program, 2, "-stay is for -http", "-stay")
	clitest.Fails(t, program, 1, "no arguments", "-on-alarm", "echo hello")
}

func TestErrors(t *testing.T) {
	good := file(t, 1, sim.Calibration(), "O2")
	clitest.BadInput(t, program, good)
	dir := t.TempDir()
	other, fresh := filepath.Join(dir, "other.json"), filepath.Join(dir, "new.edf")
	require.NoError(t, os.WriteFile(other, []byte(`{"format":"vigil-model","method":"gaze","version":1}`), 0o600))
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer func() { require.NoError(t, taken.Close()) }()

	clitest.Fails(t, program, 1, "no occipital or frontal lead", "-in", file(t, 1, sim.Calibration(), "Resp", "HEOG"), "-record", fresh)
	require.NoFileExists(t, fresh)
	slow := filepath.Join(dir, "slow.csv")
	require.NoError(t, os.WriteFile(slow, []byte("TimeStamp,RAW_TP9,RAW_AF7\n10:00:00,801.5,790.5\n10:00:01,802.5,791.5\n"), 0o600))
	clitest.Fails(t, program, 1, "recording interval to constant", "-in", slow)
	clitest.Fails(t, program, 1, `for method "gaze"`, "-model", other)
	clitest.Fails(t, program, 1, "none.edf", "-in", "none.edf", "-http", "127.0.0.1:0")
	clitest.Fails(t, program, 1, "-http: ", "-in", good, "-http", taken.Addr().String())
	clitest.Fails(t, program, 1, "never replaces", "-record", other)
	clitest.Fails(t, program, 2, "would overwrite", "-in", good, "-record", good)
	clitest.Fails(t, program, 2, "also the file of -save", "-record", fresh, "-save", fresh)
	clitest.Fails(t, program, 2, "HOST:PORT", "-http", "8080")
	clitest.Fails(t, program, 2, "-speed", "-speed", "-1")
	clitest.Fails(t, program, 2, "-speed", "-speed", "NaN")
	clitest.Fails(t, program, 2, "its own pace", "-speed", "2", "-in", "tcp:"+taken.Addr().String())
	clitest.Fails(t, program, 2, "-calibrate excludes", "-calibrate", "-train", good)
}
