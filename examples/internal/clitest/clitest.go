// Package clitest runs an example as a user would, within a test.
package clitest

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/edf"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
)

// Run returns what the program prints, and requires the given exit status.
func Run(t *testing.T, p cli.Program, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	require.Equal(t, status, p.Execute(t.Context(), args, &out, &errs), errs.String())
	return out.String(), errs.String()
}

// Events returns the events that the program prints with -json.
func Events(t *testing.T, p cli.Program, args ...string) []detect.Event {
	t.Helper()
	stdout, _ := Run(t, p, 0, append([]string{"-json"}, args...)...)
	var events []detect.Event
	for line := range strings.Lines(stdout) {
		var e detect.Event
		require.NoError(t, json.Unmarshal([]byte(line), &e))
		events = append(events, e)
	}
	return events
}

// Fails requires the program to exit with the given status and one line that names
// the cause.
func Fails(t *testing.T, p cli.Program, status int, cause string, args ...string) {
	t.Helper()
	stdout, stderr := Run(t, p, status, args...)
	require.Empty(t, stdout)
	require.Contains(t, stderr, cause)
	require.Equal(t, 1, strings.Count(stderr, "\n"), stderr)
}

// BadInput checks that the program, with its built-in model, refuses in one line what
// is left of a good EDF file that was cut before its first samples, and a directory
// to save in.
func BadInput(t *testing.T, p cli.Program, good string) {
	t.Helper()
	data, err := os.ReadFile(good)
	require.NoError(t, err)
	header, err := strconv.Atoi(strings.TrimSpace(string(data[184:192])))
	require.NoError(t, err)
	dir := t.TempDir()
	for size, cause := range map[int]string{0: "it is empty", 300: "cut short in its header", header + 10: "holds no samples"} {
		name := filepath.Join(dir, "cut.edf")
		require.NoError(t, os.WriteFile(name, data[:size], 0o600))
		Fails(t, p, 1, cause, "-in", name)
	}
	Fails(t, p, 1, "-save "+dir+": is a directory", "-in", good, "-save", dir)
}

// File writes a simulated session, with its truth as annotations, to a temporary EDF
// file, and returns the file's name.
func File(t *testing.T, s sim.Settings) string {
	t.Helper()
	r, err := sim.Record(s)
	require.NoError(t, err)
	name := filepath.Join(t.TempDir(), "session.edf")
	f, err := os.Create(name)
	require.NoError(t, err)
	defer f.Close()
	w, err := edf.NewWriter(f, device.Info{Channels: r.Channels}, edf.Settings{})
	require.NoError(t, err)
	require.NoError(t, w.Write(&device.Block{Samples: r.Samples, Labels: r.Labels}))
	require.NoError(t, w.Close())
	return name
}

// RoundTrip checks that training, saving, loading and plotting all give the same
// events for the given files, and returns them.
func RoundTrip(t *testing.T, p cli.Program, train, in string, args ...string) []detect.Event {
	t.Helper()
	dir := t.TempDir()
	model := filepath.Join(dir, "model.json")
	want := Events(t, p, append([]string{"-train", train, "-in", in, "-save", model}, args...)...)
	require.NotEmpty(t, want)
	for name, magic := range map[string]string{"plot.png": "\x89PNG", "plot.svg": "<?xml"} {
		name = filepath.Join(dir, name)
		require.Equal(t, want, Events(t, p, "-model", model, "-in", in, "-plot", name))
		picture, err := os.ReadFile(name)
		require.NoError(t, err)
		require.True(t, strings.HasPrefix(string(picture), magic))
	}
	return want
}
