package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/internal/browsertest"
)

// patience is spent only by a test that fails.
const patience = 3 * time.Minute

// A running program has its two outputs in one text.
type running struct {
	t    *testing.T
	stop func() // interrupts it, and requires a clean exit

	mu   sync.Mutex
	text strings.Builder
}

func start(t *testing.T, args ...string) *running {
	r := &running{t: t}
	ctx, interrupt := context.WithCancel(t.Context())
	status := make(chan int)
	go func() { status <- program.Execute(ctx, args, r, r) }()
	r.stop = sync.OnceFunc(func() {
		interrupt()
		assert.Zero(t, <-status, r)
	})
	t.Cleanup(r.stop)
	return r
}

func (r *running) Write(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.text.Write(p)
}

func (r *running) String() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.text.String()
}

// await returns the first text that the program prints to match a pattern.
func (r *running) await(pattern string) string {
	r.t.Helper()
	re := regexp.MustCompile("(?s)" + pattern)
	require.Eventually(r.t, func() bool { return re.MatchString(r.String()) }, patience, 20*time.Millisecond, "%s in\n%v", pattern, r)
	return re.FindString(r.String())
}

// alarm waits for the server to tell of an alarm, and meanwhile repeats the actions.
func (r *running) alarm(kind string, acknowledged bool, actions ...func()) {
	r.t.Helper()
	url := r.await(`http://\S+`)
	want := regexp.MustCompile(fmt.Sprintf(`"alarm":{"kind":%q[^}]*"acknowledged":%t`, kind, acknowledged))
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		response, err := http.Get(url + "state")
		require.NoError(r.t, err)
		state, err := io.ReadAll(response.Body)
		require.NoError(r.t, errors.Join(err, response.Body.Close()))
		if want.Match(state) {
			return
		}
		require.True(r.t, time.Now().Before(deadline), "%s is not in %s", want, state)
		for _, act := range actions {
			act()
		}
	}
}

// lines returns 20 s of open eyes at 128 Hz as text, in pieces of so many samples.
func lines(t *testing.T, samples int) []string {
	r, err := sim.Record(sim.Settings{Rate: 128, Channels: []string{"O2"}, Dropouts: sim.Off, Script: []sim.Phase{{Duration: 20}}})
	require.NoError(t, err)
	var pieces []string
	for x := range slices.Chunk(r.Samples[0], samples) {
		var text []byte
		for _, v := range x {
			text = fmt.Appendf(text, "%.2f\n", v)
		}
		pieces = append(pieces, string(text))
	}
	return pieces
}

func recorded(t *testing.T, name string) (r *device.Recording, names []string) {
	r, err := auto.Load(name, auto.Settings{})
	require.NoError(t, err)
	for _, l := range r.Labels {
		names = append(names, l.Name)
	}
	return r, names
}

func TestStandardInputStalls(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for the clock")
	}
	in, feed, err := os.Pipe()
	require.NoError(t, err)
	defer in.Close()
	defer feed.Close()
	defer func(f *os.File) { os.Stdin = f }(os.Stdin)
	os.Stdin = in
	name := filepath.Join(t.TempDir(), "drive.edf")
	r := start(t, "-in", "-", "-rate", "128", "-json", "-http", "127.0.0.1:0", "-record", name)
	defer r.stop()

	// It is silent first before its first byte, and then in the middle.
	for i, half := range lines(t, 10*128) {
		r.await(strings.Repeat(`"clear".*`, i) + `"unknown","reason":"stalled".*"signal-lost","reason":"stalled"`)
		r.alarm("signal-lost", false)
		_, err = feed.WriteString(half)
		require.NoError(t, err)
		r.await(strings.Repeat(`"signal-lost".*"(open|closed)".*"clear".*`, i+1))
	}
	r.await(`"time":20,`)
	r.stop()

	kept, names := recorded(t, name)
	require.Equal(t, 20.0, kept.Duration())
	require.Subset(t, names, []string{"vigil: signal-lost (stalled)", "vigil: clear"})
}

func TestSilentServer(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for the clock")
	}
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer func() { require.NoError(t, l.Close()) }()
	var silent sync.Mutex
	pieces := lines(t, 8)
	go func() {
		for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
			for i := 0; err == nil; i++ {
				time.Sleep(time.Second / 16)
				silent.Lock()
				_, err = io.WriteString(conn, pieces[i%len(pieces)])
				silent.Unlock()
			}
			_ = conn.Close()
		}
	}()
	name := filepath.Join(t.TempDir(), "drive.edf")
	r := start(t, "-in", "tcp:"+l.Addr().String(), "-rate", "128", "-http", "127.0.0.1:0", "-record", name)
	r.await(`\d  (open|closed)`)
	silent.Lock()
	r.await("signal-lost")
	r.alarm("signal-lost", false)
	silent.Unlock()
	r.await("signal-lost.*clear")
	r.alarm("clear", false)
	r.stop()

	kept, names := recorded(t, name)
	lost := slices.DeleteFunc(kept.Samples[0], func(v float64) bool { return !math.IsNaN(v) })
	require.Greater(t, len(lost), 4*128)
	require.Subset(t, names, []string{"vigil: signal-lost (lost)", "vigil: clear"})
}

func TestPageInBrowser(t *testing.T) {
	tab := browsertest.Start(t)
	// The eyes stay closed for longer than the slowest machine needs.
	in := file(t, 2, []sim.Phase{{Duration: 15}, {Duration: 3600, Eyelid: sim.Held, Closure: 1}}, "O2")
	r := start(t, "-train", file(t, 1, sim.Calibration(), "O2"), "-in", in, "-http", "127.0.0.1:0", "-speed", "5")
	tab.Open(r.await(`http://\S+`))
	tab.Until(`document.querySelector("#sound").dataset.armed == "true"`, tab.Click("#sound"))

	const warning = `document.querySelector("#headline").innerText == "Warning"`
	tab.Until(warning + ` && document.querySelector("#eyes .value").innerText == "Closed"`)
	tab.Eval("spy.notes = spy.buzzes = 0")
	tab.Until(warning + ` && document.body.dataset.ringing == "true" && spy.notes > 0 && spy.buzzes > 0`)
	r.alarm("warning", true, tab.Click("#action"))
	tab.Until(warning+` && document.body.dataset.ringing == "false"`, tab.Click("#action"))

	r.stop()
	tab.Until(`document.querySelector("#headline").innerText == "Replay stopped"`)
	require.Empty(t, tab.Eval("spy.errors"))
}

func TestPageStaysAfterAFileThatIsCutShort(t *testing.T) {
	tab := browsertest.Start(t)
	in := file(t, 2, []sim.Phase{{Duration: 15}, {Duration: 100, Eyelid: sim.Held, Closure: 1}}, "O2", "Fp1")
	require.NoError(t, os.Truncate(in, int64(len(content(t, in))/2)))
	r := start(t, "-in", in, "-http", "127.0.0.1:0", "-speed", "0", "-stay")
	r.await("its page stays")
	tab.Open(r.await(`http://\S+`))
	tab.Until(`/Recording cut short.*of the 115 records.*Warning, for/s.test(document.body.innerText)`)
}

// The device sends one row in 16, after some seconds of good signal.
func TestTricklingDevice(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for the clock")
	}
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer func() { require.NoError(t, l.Close()) }()
	rows := lines(t, 1)
	go func() {
		if conn, err := l.Accept(); err == nil {
			_, err = io.WriteString(conn, strings.Join(rows[:10*128], ""))
			for i := 0; err == nil; i++ {
				time.Sleep(time.Second / 8)
				_, err = io.WriteString(conn, rows[16*i%len(rows)])
			}
			_ = conn.Close()
		}
	}()
	r := start(t, "-in", "tcp:"+l.Addr().String(), "-rate", "128")
	r.await(`\d  (open|closed).*signal-lost`)
	r.await("fewer samples than its rate")
	r.stop()
}
