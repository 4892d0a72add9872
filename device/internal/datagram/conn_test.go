package datagram

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device/internal/multicast"
	"github.com/vigil/vigil/internal/netns"
)

const address = "127.0.0.1:5000"

func isSignal(datagram []byte) bool { return string(datagram) != "noise" }

// sender returns a function that sends to address from a new port of the given host.
func sender(t *testing.T, host string) func(string) {
	dialer := net.Dialer{LocalAddr: &net.UDPAddr{IP: net.ParseIP(host)}}
	conn, err := dialer.Dial("udp", address)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return func(text string) {
		_, err := io.WriteString(conn, text)
		require.NoError(t, err)
	}
}

func expect(t *testing.T, conn io.Reader, datagrams ...string) {
	t.Helper()
	var want []byte
	for _, d := range datagrams {
		want = Append(want, []byte(d))
	}
	got := make([]byte, len(want))
	_, err := io.ReadFull(conn, got)
	require.NoError(t, err)
	require.Equal(t, want, got)
}

func TestKeepsToItsFirstSender(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		dial := Listener(address, isSignal)
		conn, err := dial(t.Context())
		require.NoError(t, err)
		d := NewDecoder("test", conn, nil)
		first, restarted, stranger := sender(t, "127.0.0.1"), sender(t, "127.0.0.1"), sender(t, "127.0.0.2")
		stranger("noise")
		expect(t, conn, "noise")
		first("a")
		expect(t, conn, "a")
		stranger("x")
		restarted("y")
		first("b")
		expect(t, conn, "b")
		require.Len(t, d.Status().Problems, 1)
		assert.Contains(t, d.Status().Problems[0], "a second sender, 127.0.0.2:")
		require.NoError(t, conn.Close())
		_, err = conn.Read(make([]byte, 1))
		assert.ErrorIs(t, err, net.ErrClosed)

		conn, err = dial(t.Context())
		require.NoError(t, err)
		defer conn.Close()
		stranger("x")
		restarted("c")
		expect(t, conn, "c")
	})
}

func TestPauseOfTheReaderLosesNothing(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		taken := make(chan bool)
		conn, err := Listener(address, func([]byte) bool { return !<-taken })(t.Context())
		require.NoError(t, err)
		defer conn.Close()
		send := sender(t, "127.0.0.1")
		var sent []string
		for i := range 400 { // 24 MB, which no socket holds
			sent = append(sent, fmt.Sprintf("%60000d", i))
			send(sent[i])
			taken <- true
		}
		expect(t, conn, sent...)
	})
}

func TestGroupIsSharedAmongListeners(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		group := netip.MustParseAddrPort("225.1.1.1:6677")
		var conns []io.Reader
		for range 2 {
			conn, err := Listener(group.String(), isSignal)(t.Context())
			require.NoError(t, err)
			defer conn.Close()
			conns = append(conns, conn)
		}
		out, err := multicast.ListenShared(netip.MustParseAddrPort("127.0.0.1:0"))
		require.NoError(t, err)
		defer func() { _ = out.Close() }()
		multicast.Send(out, []byte("a"), group, 1)
		for _, conn := range conns {
			expect(t, conn, "a")
		}
	})
}

func TestFailures(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		conn, err := Listener(address, isSignal)(ctx)
		require.NoError(t, err)
		defer conn.Close()
		err = NewDecoder("test", conn, nil).Await(func() string { return "" })
		assert.EqualError(t, err, "test: no signal came to 127.0.0.1:5000; only programs on this machine can reach that address; for a phone or another computer, listen on 0.0.0.0")

		for bad, want := range map[string]string{address: "the port free", "127.0.0.1:0": "has no port", "127.0.0.1": "missing port", "[ff02::1]:5000": "address"} {
			_, err := Listener(bad, isSignal)(t.Context())
			assert.ErrorContains(t, err, want)
		}
	})
}
