package source

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

// sixteens returns n ThinkGear packets, each of which is a sample of 16 counts.
func sixteens(n int) []byte { return bytes.Repeat([]byte("\xaa\xaa\x04\x80\x02\x00\x10\x6d"), n) }

// cytonPackets returns n packets, counted from zero.
func cytonPackets(n int) []byte {
	var p []byte
	for i := range n {
		p = append(p, []byte{0: 0xa0, 1: byte(i), 4: 1, 32: 0xc0}...)
	}
	return p
}

// deadline returns a context that keeps a faulty test from hanging.
func deadline(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

// openPatiently opens a live source that takes no pause of a busy machine for the
// silence of its device.
func openPatiently(ctx context.Context, t *testing.T, spec string, s auto.Settings, notify func(string)) *auto.Live {
	t.Helper()
	link, err := newLink(spec, s, notify)
	require.NoError(t, err)
	link.Stall, link.Timeout = time.Hour, time.Hour
	src, err := auto.Redial(ctx, link)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, src.Close()) })
	return src
}

// take reads until n samples of the first channel have come, and returns the
// number of NaN among them.
func take(t *testing.T, src device.Source, n int) (lost int) {
	t.Helper()
	for b := new(device.Block); n > 0; {
		require.NoError(t, src.Read(b))
		for _, v := range b.Samples[0] {
			if math.IsNaN(v) {
				lost++
			} else {
				n--
			}
		}
	}
	require.Zero(t, n)
	return lost
}

// serve runs each script on a connection to a loopback server, and returns the
// spec of the server.
func serve(t *testing.T, scripts ...func(net.Conn)) string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	done := make(chan struct{})
	t.Cleanup(func() {
		_ = l.Close()
		<-done
	})
	go func() {
		defer close(done)
		for _, script := range scripts {
			conn, err := l.Accept()
			if err != nil {
				return
			}
			script(conn)
			_ = conn.Close()
		}
	}()
	return "tcp:" + l.Addr().String()
}

// play sends the reply to each command as it comes, and returns all that it
// received once the other end has gone. The reply to "" is sent at once.
func play(rw io.ReadWriter, replies map[string][]byte) string {
	_, _ = rw.Write(replies[""]) // A failure shows at the other end.
	var got []byte
	for r := bufio.NewReader(rw); ; {
		c, err := r.ReadByte()
		if err != nil {
			return string(got)
		}
		got = append(got, c)
		for command, reply := range replies {
			if command != "" && strings.HasSuffix(string(got), command) {
				_, _ = rw.Write(reply)
			}
		}
	}
}

func TestTCPReconnects(t *testing.T) {
	spec := serve(t,
		func(c net.Conn) { _, _ = c.Write(sixteens(300)) },
		func(c net.Conn) { play(c, map[string][]byte{"": sixteens(200)}) },
	)
	var notices []string
	ctx, cancel := context.WithCancel(deadline(t))
	src := openPatiently(ctx, t, spec, auto.Settings{}, func(s string) { notices = append(notices, s) })
	assert.Zero(t, take(t, src, 300))
	// On a busy machine, NaN may stand in for the first of the 200.
	var b device.Block
	for len(notices) < 2 {
		require.NoError(t, src.Read(&b))
	}
	assert.GreaterOrEqual(t, src.Status().Lost, int64(51), "the wait of 0.1 s")
	assert.Contains(t, notices[0], "the connection was lost")
	assert.Contains(t, notices[1], "the signal is back")

	time.AfterFunc(10*time.Millisecond, cancel)
	var err error
	for err == nil {
		err = src.Read(&b)
	}
	assert.ErrorIs(t, err, context.Canceled)
}

func TestDeviceIsStartedAgainAndStoppedOnCancel(t *testing.T) {
	board := map[string][]byte{"v": []byte("$$$"), "b": cytonPackets(50)}
	commands := make(chan string, 2)
	spec := serve(t,
		func(c net.Conn) {
			commands <- play(struct {
				io.Reader
				io.Writer
			}{io.LimitReader(c, int64(len("svcb"))), c}, board)
		},
		func(c net.Conn) { commands <- play(c, board) },
	)
	back := false
	ctx, cancel := context.WithCancel(deadline(t))
	src := openPatiently(ctx, t, spec, auto.Settings{Format: "cyton"}, func(s string) { back = strings.Contains(s, "is back") })
	var b device.Block
	for !back {
		require.NoError(t, src.Read(&b))
	}
	cancel()
	assert.ErrorIs(t, src.Read(&b), context.Canceled)
	assert.Equal(t, "svcb", <-commands)
	assert.Equal(t, "svcbs", <-commands)
}

func TestServerIsLive(t *testing.T) {
	spec := serve(t, func(c net.Conn) { play(c, map[string][]byte{"": sixteens(100)}) })
	src, err := Open(deadline(t), spec, Settings{}, nil)
	require.NoError(t, err)
	assert.True(t, src.Live())
	assert.Equal(t, "thinkgear", src.Info().Format)
	assert.NoError(t, src.Close())
}

func TestHandshakes(t *testing.T) {
	const (
		acquireInfo = "DATA\x00\x01\x00\x03\x00\x00\x00\x1c" +
			"\x1c\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x04\x00\x00\x00\xfa\x00\x00\x00\x02\x00\x00\x00\x00\x00\x80\x3f"
		acquireData = "DATA\x00\x02\x00\x01\x00\x00\x00\x08\x01\x00\x02\x00\x03\x00\x04\x00"
	)
	var museData []byte
	for id := range byte(4) {
		museData = append(museData, []byte{0: 0x27, 1: 0x3e, 3: 3 + id, 23: 0}...)
	}
	for format, c := range map[string]struct {
		options  string
		replies  map[string][]byte
		samples  int
		commands string
	}{
		"dongle":    {":headset=1a2b", map[string][]byte{"\x1a\x2b": sixteens(4)}, 4, "\xc1\xc0\x1a\x2b\xc1"},
		"connector": {"", map[string][]byte{"\n": []byte("{\"rawEeg\":5}\r")}, 1, `{"enableRawOutput":true,"format":"Json"}` + "\n"},
		"daisy":     {"", map[string][]byte{"v": []byte("$$$"), "b": cytonPackets(9)}, 4, "svCbs"},
		"mobilab":   {":inputs=1+2,scale=0.5", map[string][]byte{"\x20": {0x63}, "\x61": make([]byte, 12)}, 3, "\x62\x63\xc0\x20\x61\x62"},
		"muse":      {"", map[string][]byte{"d\n": museData}, 12, "\x02h\n\x04p21\n\x02d\n\x02h\n"},
		"acquire": {"", map[string][]byte{"CTRL\x00\x03\x00\x05": []byte(acquireInfo), "CTRL\x00\x03\x00\x03": []byte(acquireData)}, 4,
			"CTRL\x00\x01\x00\x02\x00\x00\x00\x00"},
	} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			commands := make(chan string, 1)
			spec := serve(t, func(conn net.Conn) { commands <- play(conn, c.replies) })
			src := openPatiently(deadline(t), t, spec, auto.Settings{Format: format + c.options}, nil)
			take(t, src, c.samples)
			require.NoError(t, src.Close())
			got := <-commands
			assert.True(t, strings.HasSuffix(got, c.commands), "%q", got)
		})
	}
}

func TestBadSpecs(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	hangsUp := serve(t, func(net.Conn) {})
	for spec, want := range map[string]string{
		missing:                            "missing",
		"serial:":                          "name a port",
		"serial:" + missing:                "opening the port at 57600 baud",
		"serial:" + missing + ",baud=9600": "at 9600 baud",
		"serial:" + missing + ",300":       "at 300 baud",
		"serial:" + missing + ",baud=0":    "not a baud rate",
		"serial:" + missing + ",gain=8":    "not a baud rate",
		"hid:" + missing:                   missing,
		"hid:" + t.TempDir():               "not a device",
		"tcp:":                             "name a host and a port",
		"tcp:nothing":                      "name a host and a port",
		hangsUp:                            hangsUp + ": thinkgear: no valid packet",
	} {
		_, err := Open(deadline(t), spec, Settings{Settings: auto.Settings{Format: "thinkgear"}}, nil)
		assert.ErrorContains(t, err, want, spec)
	}
}

func TestCancelEndsAPendingOpen(t *testing.T) {
	ctx, cancel := context.WithCancel(deadline(t))
	spec := serve(t, func(c net.Conn) {
		cancel()
		play(c, nil)
	})
	_, err := Open(ctx, spec, Settings{}, nil)
	assert.ErrorIs(t, err, context.Canceled)

	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer w.Close()
	_, err = openInput(ctx, r, auto.Settings{})
	assert.ErrorIs(t, err, context.Canceled)
}

func TestFile(t *testing.T) {
	name := filepath.Join(t.TempDir(), "capture")
	require.NoError(t, os.WriteFile(name, sixteens(1000), 0o600))
	in, err := os.Open(name)
	require.NoError(t, err)
	defer in.Close()
	byName, err := Open(t.Context(), name, Settings{}, nil)
	require.NoError(t, err)
	redirected, err := openInput(t.Context(), in, auto.Settings{})
	require.NoError(t, err)
	for _, src := range []*Source{byName, redirected} {
		assert.False(t, src.Live())
		assert.Zero(t, take(t, src, 1000))
		assert.Equal(t, io.EOF, src.Read(new(device.Block)))
		assert.NoError(t, src.Close())
	}
}

func TestCancelEndsAPendingReadOfAPipe(t *testing.T) {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer w.Close()
	_, err = w.Write(sixteens(100))
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(deadline(t))
	src, err := openInput(ctx, r, auto.Settings{})
	require.NoError(t, err)
	take(t, src, 100)
	time.AfterFunc(10*time.Millisecond, cancel)
	assert.ErrorIs(t, src.Read(new(device.Block)), context.Canceled)
	assert.NoError(t, src.Close())
}
