package edf_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/edf"
	"github.com/vigil/vigil/internal/realdata"
)

// record writes 3.5 s of a ramp, with two lost samples, and leaves the file open.
func record(t *testing.T, name string) *edf.Writer {
	x := make([]float64, 350)
	for i := range x {
		x[i] = float64(i) - 100.25
	}
	x[150], x[151] = math.NaN(), math.NaN()
	w, err := edf.Create(name, device.Info{Start: time.Date(2024, 3, 2, 4, 5, 6, 0, time.UTC), Channels: []device.Channel{lead(100)}})
	require.NoError(t, err)
	require.NoError(t, w.Write(&device.Block{Samples: [][]float64{x}, Labels: []device.Label{{Onset: 0.5, Duration: 2, Name: "müde"}}}))
	return w
}

// killed returns the file that is left by a process killed while it records.
func killed(t *testing.T) string {
	const variable = "VIGIL_TEST_RECORD"
	if name := os.Getenv(variable); name != "" {
		record(t, name)
		fmt.Println("recording")
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(1)
	}
	name := filepath.Join(t.TempDir(), "killed.edf")
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestKill$")
	cmd.Env = append(os.Environ(), variable+"="+name)
	_, err := cmd.StdinPipe()
	require.NoError(t, err)
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	require.True(t, bufio.NewScanner(stdout).Scan())
	require.NoError(t, cmd.Process.Kill())
	require.Error(t, cmd.Wait())
	return name
}

func TestKill(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts a process")
	}
	data, err := os.ReadFile(killed(t))
	require.NoError(t, err)
	got := read(t, data)
	require.Equal(t, 300, got.Len())
	require.Equal(t, []device.Label{{Onset: 0.5, Duration: 2, Name: "müde"}}, got.Labels)
	require.Empty(t, got.Status.Problems)
}

// readWithMNE turns its warnings into errors.
const readWithMNE = `
import json, sys, warnings, mne
mne.set_log_level("warning")
warnings.simplefilter("error", RuntimeWarning)
raws = [mne.io.read_raw(name) for name in sys.argv[1:]]
print(json.dumps([{"start": str(r.info["meas_date"]), "rate": r.info["sfreq"], "samples": list(r.get_data()[0] * 1e6),
    "labels": [f"{a['onset']:g} {a['duration']:g} {a['description']}" for a in r.annotations]} for r in raws]))
`

func TestMNEReadsWhatIsWritten(t *testing.T) {
	python := realdata.MNE(t)
	names := []string{filepath.Join(t.TempDir(), "a.edf"), filepath.Join(t.TempDir(), "a.bdf"), killed(t)}
	for _, name := range names[:2] {
		require.NoError(t, record(t, name).Close())
	}
	cmd := exec.CommandContext(t.Context(), python, append([]string{"-c", readWithMNE}, names...)...)
	cmd.Stderr = t.Output()
	out, err := cmd.Output()
	require.NoError(t, err)
	var files []struct {
		Start   string
		Rate    float64
		Samples []float64
		Labels  []string
	}
	require.NoError(t, json.Unmarshal(out, &files))
	for i, n := range []int{400, 400, 300} {
		f := files[i]
		require.Equal(t, "2024-03-02 04:05:06+00:00", f.Start)
		require.Equal(t, 100.0, f.Rate)
		require.Len(t, f.Samples, n)
		require.InDelta(t, 198.75, f.Samples[299], 0.02)
		require.Equal(t, []string{"0.5 2 müde", "1.5 0.02 BAD_lost_samples"}, f.Labels)
	}
}
