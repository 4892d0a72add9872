package main

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/netip"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/lsl"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/internal/netns"
)

// asProgram makes the test binary run the program, for the tests of its signals and files.
const asProgram = "VIGIL_TEST_AS_MONITOR"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	m.Run()
}

func command(t *testing.T, args ...string) *exec.Cmd {
	// Under nohup the program would inherit an ignored SIGHUP, and rightly go on ignoring it.
	if signal.Ignored(syscall.SIGHUP) {
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, os.Args[0], args...)
	cmd.Env = append(os.Environ(), asProgram+"=1")
	return cmd
}

// smallPipe returns a pipe that is full after a page.
func smallPipe(t *testing.T) (r, w *os.File) {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	t.Cleanup(func() { r.Close(); w.Close() })
	_, err = unix.FcntlInt(w.Fd(), unix.F_SETPIPE_SZ, 4096)
	require.NoError(t, err)
	return r, w
}

func TestBrokenOutputStopsNothing(t *testing.T) {
	in := content(t, file(t, 2, []sim.Phase{{Duration: 1500}, {Duration: 60, Eyelid: sim.Held, Closure: 1}}, "O2", "Fp1"))
	_, blocked := smallPipe(t)
	reader, closed := smallPipe(t)
	require.NoError(t, reader.Close())
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	require.NoError(t, err)
	defer full.Close()

	for stdout, stop := range map[*os.File]syscall.Signal{blocked: syscall.SIGTERM, closed: syscall.SIGHUP, full: syscall.SIGINT} {
		dir, stderr := t.TempDir(), &running{t: t}
		name, script := filepath.Join(dir, "drive.edf"), filepath.Join(dir, "alarm")
		require.NoError(t, os.WriteFile(script, []byte("#!/bin/sh\ncat >> \"$0.log\"\n"), 0o700))
		cmd := command(t, "-in", "-", "-json", "-record", name, "-on-alarm", script, "-events", filepath.Join(dir, "events.tsv"))
		cmd.Stdout, cmd.Stderr = stdout, stderr
		stdin, err := cmd.StdinPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		_, err = io.WriteString(stdin, in)
		require.NoError(t, err)
		require.Eventually(t, func() bool {
			alarms, _ := os.ReadFile(script + ".log")
			r, err := auto.Load(name, auto.Settings{})
			return err == nil && r.Duration() >= 1555 && strings.Contains(string(alarms), `"warning"`)
		}, patience, 100*time.Millisecond, stop)

		require.NoError(t, cmd.Process.Signal(stop))
		require.NoError(t, cmd.Wait(), stderr)
		require.Regexp(t, `\d{3,} lines were dropped`, stderr.String())
		require.Contains(t, content(t, filepath.Join(dir, "events.tsv")), "\twarning\t")
	}
}

func TestReplayEndsWithItsOutput(t *testing.T) {
	reader, stdout := smallPipe(t)
	cmd := command(t, "-json")
	cmd.Stdout = stdout
	require.NoError(t, cmd.Start())
	_, err := reader.Read(make([]byte, 1))
	require.NoError(t, err)
	require.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	require.NoError(t, cmd.Wait(), "a blocked pipe does not keep it from a signal")

	require.NoError(t, reader.Close())
	cmd = command(t, "-json")
	cmd.Stdout = stdout
	require.EqualError(t, cmd.Run(), "exit status 1")
}

func TestTokenRule(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		client := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
		status := func(method, url, host string) int {
			request, err := http.NewRequest(method, url, nil)
			require.NoError(t, err)
			request.Host = host
			response, err := client.Do(request)
			require.NoError(t, err)
			require.NoError(t, response.Body.Close())
			return response.StatusCode
		}
		r := start(t, "-http", ":8080")
		token := strings.TrimPrefix(r.await(`http://192.0.2.1:8080/\?token=\w+\n`), "http://192.0.2.1:8080/")
		token = strings.TrimSpace(token)
		r.await("not encrypted")
		for route, want := range map[string]int{
			"GET /": 200, "GET /state": 200, "GET /events": 200, "GET /next": 400, "GET /report": 200, "POST /acknowledge": 400, "POST /start": 204,
		} {
			method, path, _ := strings.Cut(route, " ")
			for _, server := range []string{"http://192.0.2.1:8080", "http://127.0.0.1:8080"} {
				require.Equal(t, want, status(method, server+path+token, ""), route)
				require.Equal(t, 403, status(method, server+path, ""), route)
				require.Equal(t, 403, status(method, server+path+"?token=old", "localhost"), route)
				require.Equal(t, 403, status(method, server+path+token, "example.com"), route)
			}
		}
		r.stop()

		r = start(t, "-http", "127.0.0.1:8081")
		require.Equal(t, 200, status("GET", strings.TrimSpace(r.await(`http://\S+\n`)), ""))
		require.NotContains(t, r.String(), "token")
	}, netip.MustParseAddr("192.0.2.1"))
}

func TestMarkersReachLSL(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		in, feed, err := os.Pipe()
		require.NoError(t, err)
		defer feed.Close()
		os.Stdin = in
		start(t, "-in", "-", "-lsl-out", "cab 7")
		require.Eventually(t, func() bool {
			streams, _ := lsl.Resolve(t.Context(), nil, time.Second/2)
			return len(streams) == 1 && streams[0].Name == "cab 7" && streams[0].Type == "Markers"
		}, patience, time.Millisecond)

		// It is alone in the namespace, and so has the first of LSL's ports.
		conn, err := net.Dial("tcp", "127.0.0.1:16572")
		require.NoError(t, err)
		defer conn.Close() //nolint:errcheck // It was only read.
		markers := &running{t: t}
		go io.Copy(markers, conn) //nolint:errcheck // What it copies is checked.
		_, err = io.WriteString(conn, "LSL:streamfeed/110\r\n\r\n")
		require.NoError(t, err)
		markers.await("200 OK")
		_, err = feed.WriteString(content(t, file(t, 2, []sim.Phase{{Duration: 20}, {Duration: 40, Eyelid: sim.Held, Closure: 1}}, "O2", "Fp1")))
		require.NoError(t, err)
		markers.await("closed.*warning")
		require.NotContains(t, markers.String(), "perclos")
	})
}
