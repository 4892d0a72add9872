package main

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestWorkloadsHaveBothHalves(t *testing.T) {
	for _, w := range workloads() {
		require.Positive(t, w.target, w.name)
		script, err := scripts.ReadFile("timing/" + w.module + "_peer.py")
		require.NoError(t, err)
		require.Contains(t, string(script), strings.ReplaceAll(w.name, "-", "_"))
	}
}

// steady returns a contender that claims the same time for every call, and logs
// its turns.
func steady(name string, each time.Duration, log *strings.Builder, result ...float64) *contender {
	return &contender{
		name:   name,
		result: func() ([]float64, error) { return result, nil },
		run: func(calls int) (time.Duration, error) {
			log.WriteString(name)
			return time.Duration(calls) * each, nil
		},
	}
}

func TestRaceTakesTurnsAndTheFastestForm(t *testing.T) {
	var log strings.Builder
	forms := []*contender{steady("s", 9*time.Second, &log, 1), steady("f", 4*time.Second, &log, 1)}
	got, err := race(steady("v", time.Second, &log, 1), forms, within(0))
	require.NoError(t, err)
	require.Equal(t, timing{time.Second, 4 * time.Second, "f"}, got)
	require.Equal(t, 4.0, got.ratio())
	require.Equal(t, "vsf"+"vsf"+"vfs"+"vf"+"vf"+"vf", log.String())

	quick := steady("v", time.Millisecond, &log, 1)
	got, err = race(quick, []*contender{steady("f", time.Second, &log, 1)}, within(0))
	require.NoError(t, err)
	require.Equal(t, 1000.0, got.ratio())
	require.Equal(t, 64, quick.calls)
}

func TestRaceChecksResults(t *testing.T) {
	var log strings.Builder
	for want, result := range map[string][]float64{
		"value 1 is 2 here and 2.1 there":  {1, 2.1},
		"value 1 is 2 here and +Inf there": {1, math.Inf(1)},
		"here and":                         {1, math.NaN()},
		"2 values here and 1 there":        {1},
	} {
		forms := []*contender{steady("good", turn, &log, 1, 2.001), steady("bad", turn, &log, result...)}
		_, err := race(steady("v", turn, &log, 1, 2), forms, within(0.01))
		require.ErrorContains(t, err, "the results disagree with bad: ")
		require.ErrorContains(t, err, want)
	}
}

func TestMedianAndShort(t *testing.T) {
	require.Equal(t, time.Duration(4), (&contender{timings: []time.Duration{9, 1, 4}}).median())
	require.Equal(t, time.Duration(5), (&contender{timings: []time.Duration{9, 1, 4, 6}}).median())
	require.Equal(t, "12.3ms", short(12345678))
}

// transpose is a workload whose peer is the given Python.
func transpose(script string) []workload {
	return []workload{{name: "a-t", target: 1, module: "trial", setup: func(_ context.Context, dir string) (job, error) {
		err := errors.Join(
			os.Mkdir(filepath.Join(dir, "timing"), 0o700),
			os.WriteFile(filepath.Join(dir, "timing", "trial_peer.py"), []byte(script), 0o600),
		)
		return job{
			inputs: map[string]array{"x": {[]float64{1, 2, 3, 4, 5, 6}, []int{2, 3}}},
			run:    func() error { return nil },
			result: func() []float64 { return []float64{1, 4, 2, 5, 3, 6} },
			agree:  within(0),
		}, err
	}}}
}

func TestWrongFlags(t *testing.T) {
	for want, args := range map[string][]string{
		`"zzz" matches none of a-t`: {"-run", "zzz"},
		"missing closing )":         {"-run", "("},
		`unexpected argument "a-t"`: {"a-t"},
		"not defined: -quick":       {"-quick"},
	} {
		var stderr strings.Builder
		require.Equal(t, 2, run(t.Context(), transpose(""), args, io.Discard, &stderr))
		require.Contains(t, stderr.String(), want)
	}
}

func TestNoPython(t *testing.T) {
	var stdout, stderr strings.Builder
	args := []string{"-json", "-python", filepath.Join(t.TempDir(), "python3")}
	require.Equal(t, 1, run(t.Context(), transpose(""), args, &stdout, &stderr))
	require.Empty(t, stdout.String())
	require.Contains(t, stderr.String(), "apt-get install python3")
}

func TestWithPython(t *testing.T) {
	const python = "/usr/bin/python3"
	if exec.CommandContext(t.Context(), python, "-c", "import numpy").Run() != nil {
		t.Skip("needs Debian's python3-numpy")
	}
	const header = "from form import Form\nprint('chatter')\ndef a_t(x: object) -> list[Form]:\n    "
	for _, c := range []struct {
		body, stdout, stderr string
		status               int
	}{
		{"return [Form('NumPy', lambda: x.T)]", `^\{"name":"a-t","ratio":[0-9.]+\}\n$`, "", 0},
		{"return [Form('NumPy', lambda: x)]", "^$", "peers: a-t: the results disagree with NumPy: value 1 is 4 here and 2 there", 1},
		{"return [Form('NumPy', lambda: 1 / 0)]", "^$", "ZeroDivisionError", 1},
		{"import absent.part", "^$", "run: apt-get install python3-absent\n", 1},
		{"raise SystemExit", "^$", "no answer from", 1},
	} {
		var stdout, stderr strings.Builder
		status := run(t.Context(), transpose(header+c.body), []string{"-json", "-python", python}, &stdout, &stderr)
		require.Equal(t, c.status, status, stderr.String())
		require.Regexp(t, c.stdout, stdout.String())
		require.Contains(t, stderr.String(), c.stderr)
	}
}
