package session

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
)

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// flood writes twice what an output can hold, and returns the number of lines.
func flood(o *Output) int {
	const width = 1000
	for i := range 2 * maxBacklog / width {
		fmt.Fprintf(o, "%*d\n", width, i)
	}
	return 2 * maxBacklog / width
}

func TestBlockedOutputKeepsTheNewest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var text strings.Builder
		release, began := make(chan struct{}), time.Now()
		o := NewOutput(writerFunc(func(p []byte) (int, error) { <-release; return text.Write(p) }))
		lines := flood(o)
		require.LessOrEqual(t, time.Since(began), stuckAfter)
		close(release)
		o.Flush(t.Context())
		dropped, cause := o.Dropped()
		require.NoError(t, cause)
		require.InDelta(t, maxBacklog, text.Len(), 3000)
		require.EqualValues(t, lines-strings.Count(text.String(), "\n"), dropped)
		require.True(t, strings.HasSuffix(text.String(), fmt.Sprintln(lines-1)))
	})
}

func TestSlowOutputLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var text strings.Builder
		o := NewOutput(writerFunc(func(p []byte) (int, error) { time.Sleep(stuckAfter / 2); return text.Write(p) }))
		lines := flood(o)
		o.Flush(t.Context())
		require.Equal(t, lines, strings.Count(text.String(), "\n"))
	})
}

func TestFlushEndsWithItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release := make(chan struct{})
		defer close(release)
		o := NewOutput(writerFunc(func(p []byte) (int, error) { <-release; return len(p), nil }))
		fmt.Fprint(o, "a\n")
		fmt.Fprint(o, "b\nc\n")
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		o.Flush(ctx)
		o.Flush(ctx)
		dropped, _ := o.Dropped()
		require.EqualValues(t, 3, dropped)
	})
}

func TestOutputOutlastsAFullDisk(t *testing.T) {
	var text strings.Builder
	room := 6
	o := NewOutput(writerFunc(func(p []byte) (n int, err error) {
		if len(p) > room {
			p, err = p[:room], syscall.ENOSPC
		}
		room -= len(p)
		text.Write(p)
		return len(p), err
	}))
	fmt.Fprint(o, "one\ntwo\n")
	fmt.Fprint(o, "three\n")
	o.Flush(t.Context())
	room = 100
	fmt.Fprint(o, "four\n")
	o.Flush(t.Context())
	dropped, cause := o.Dropped()
	require.EqualValues(t, 2, dropped)
	require.ErrorIs(t, cause, syscall.ENOSPC)
	require.Equal(t, "one\ntw\nfour\n", text.String())
}

func TestAlarmProgram(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a script")
	}
	// The first run ends only once the second has, so neither can have waited for it.
	script := filepath.Join(t.TempDir(), "on alarm; $x")
	require.NoError(t, os.WriteFile(script, []byte(`#!/bin/sh
read -r event
case $event in *advisory*) until [ -s "$0.log" ]; do sleep 0.05; done;; esac
echo "$event" >> "$0.log"
case $event in *advisory*) exit 3;; esac
`), 0o700))
	notices := make(chan string, 9)
	p, err := NewAlarmProgram(script, func(text string) { notices <- text })
	require.NoError(t, err)
	p.Observe(Update{Events: []detect.Event{at(1, detect.Closed, ""), at(2, detect.Advisory, ""), at(3, detect.Clear, ""), at(4, detect.SignalLost, "flat")}})
	require.Contains(t, <-notices, "failed on the advisory at 0:02.0: exit status 3")
	require.NoError(t, p.Close())
	got, err := os.ReadFile(script + ".log")
	require.NoError(t, err)
	require.Equal(t, `{"time":4,"event":"signal-lost","reason":"flat"}`+"\n"+`{"time":2,"event":"advisory"}`+"\n", string(got))

	_, err = NewAlarmProgram("echo hello", nil)
	require.Error(t, err)
}
