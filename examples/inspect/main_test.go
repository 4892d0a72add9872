package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func execute(t *testing.T, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	require.Equal(t, status, run(t.Context(), args, &out, &errs), errs.String())
	return out.String(), errs.String()
}

func inspectJSON(t *testing.T, status int, args ...string) (r report) {
	t.Helper()
	stdout, _ := execute(t, status, append(args, "-json")...)
	require.NoError(t, json.Unmarshal([]byte(stdout), &r))
	return r
}

// fails requires the given status and one line that names the cause.
func fails(t *testing.T, status int, cause string, args ...string) {
	t.Helper()
	stdout, stderr := execute(t, status, args...)
	require.Empty(t, stdout)
	require.Contains(t, stderr, cause)
	require.Equal(t, 1, strings.Count(stderr, "\n"), stderr)
}

func file(t *testing.T, content string) string {
	t.Helper()
	name := filepath.Join(t.TempDir(), "data.csv")
	require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
	return name
}

func TestJSON(t *testing.T) {
	stdout, stderr := execute(t, 0, "-json", "-in", file(t, "time,O2 (mV),marker\n0,0.5,0\n0.01,x,1\n0.02,1,0\n0.03,3,0\n"))
	require.Empty(t, stderr)
	require.JSONEq(t, `{"format": "text", "annotations": 1,
		"channels": [{"label": "O2", "rate": 100, "unit": "uV", "samples": 4, "lost": 1, "first": [500, null, 1000], "mean": 1500}],
		"problems": ["line 3, column 2 (\"O2\"): \"x\" is not a number"]}`, stdout)
}

func TestNoFlags(t *testing.T) {
	stdout, stderr := execute(t, 0, "-seconds", "2")
	require.Contains(t, stderr, "simulated")
	require.Regexp(t, `Duration +2 s(?s:.*)\nO2 +256 +uV +512 `, stdout)
}

func TestOptions(t *testing.T) {
	got := inspectJSON(t, 0, "-in", file(t, "512\n522\n"), "-rate", "100", "-format", "text:offset=512,scale=4883,gain=1000,columns=Fp1")
	require.Equal(t, "Fp1", got.Channels[0].Label)
	require.InDelta(t, 48.83, float64(got.Channels[0].First[1]), 1e-9)
}

func TestVoltsAreNoticed(t *testing.T) {
	data := strings.Repeat("2.5e-5\n-1.5e-5\n", 100)
	require.Contains(t, inspectJSON(t, 0, "-in", file(t, "O2\n"+data), "-rate", "100").Problems[0], "perhaps in volts")
	require.Empty(t, inspectJSON(t, 0, "-in", file(t, "O2 (V)\n"+data), "-rate", "100").Problems)
}

func TestWhatWasReadIsReportedAfterAFailure(t *testing.T) {
	name := file(t, strings.Repeat("1.5\n", 200)+strings.Repeat("7", 1<<19))
	got := inspectJSON(t, 1, "-in", name, "-rate", "100")
	require.EqualValues(t, 200, got.Channels[0].Samples)
	require.Equal(t, []string{"flat: ch1", "text: line 201 is longer than 262144 bytes"}, got.Problems)
}

func TestTextCannotCommandTheTerminal(t *testing.T) {
	name := file(t, "O1,O2\x1b[2J\u009b\n"+strings.Repeat("1.5,2.5\n", 20))
	for _, json := range []string{"-json=false", "-json"} {
		stdout, _ := execute(t, 0, json, "-in", name, "-rate", "100")
		require.Contains(t, stdout, "[2J")
		require.False(t, strings.ContainsAny(stdout, "\x1b\u009b"))
	}
}

func TestFailures(t *testing.T) {
	fails(t, 1, "nothing.edf", "-in", "nothing.edf")
	fails(t, 1, "it is empty", "-in", file(t, ""))
	fails(t, 1, "add -rate HZ", "-in", file(t, "1.5\n"))
	fails(t, 1, "text:decimal=comma", "-in", file(t, "O1;O2\n1.200;950\n"), "-rate", "100")
	fails(t, 2, "goes after -in", "night.edf")
	fails(t, 2, "not a sampling rate", "-rate", "-1")
	fails(t, 2, `no format "wav"`, "-format", "wav")
	fails(t, 2, "must not be negative", "-seconds", "-1")
	fails(t, 2, "not defined: -x", "-x")
	_, stderr := execute(t, 0, "-help")
	require.Contains(t, stderr, "emotiv:serial")
}

func TestLabelsThatAreLeftOut(t *testing.T) {
	name := file(t, "time,O2\n0,0.5\n0.01,1.5\n")
	require.NoError(t, os.WriteFile(strings.TrimSuffix(name, ".csv")+"_events.tsv", []byte("onset\tduration\nn/a\t1\n"), 0o600))
	require.Contains(t, inspectJSON(t, 0, "-in", name).Problems[0], "its onset is n/a")
}
