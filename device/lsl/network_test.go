package lsl

import (
	"context"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/internal/netns"
)

// The tests of this file ask and listen on LSL's own ports, so each has a namespace.

var local = &Network{Local: true}

// offer publishes a signal of five samples, the first of which is 10 s old by the outlet's
// clock. That is an hour ahead, and the stamps are ahead of it by skew.
func offer(t *testing.T, info *streamInfo, n *Network, skew float64) *Outlet {
	c := newClock()
	c.origin += 3600
	data := floats.preamble()
	for i, stamp := range evenStamps(c.now()-10+skew, 5) {
		data = floats.sample(data, stamp, float64(i), 0)
	}
	o, err := publish(info, data, c, n)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, o.Close()) })
	return o
}

func (o *Outlet) stream() Stream { return o.info.stream(loopback) }

// ask sends a request to an outlet's data port.
func ask(t *testing.T, o *Outlet, text string) net.Conn {
	conn, err := request(deadline(t), o.stream(), text)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// subscribe returns a feed of markers, of which the header and the test samples have been read.
func subscribe(t *testing.T, o *Outlet) net.Conn {
	conn := ask(t, o, feedRequest+" "+o.info.UID+"\r\nMax-Buffer-Length: 1\r\n\r\n")
	for got, b := "", make([]byte, 1); !strings.HasSuffix(got, string(o.preamble)); got += string(b) {
		_, err := io.ReadFull(conn, b)
		require.NoError(t, err)
	}
	return conn
}

func TestDiscovery(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		ctx := deadline(t)
		a := offer(t, eeg("a", "float32"), local, 0)
		b := offer(t, eeg("b", "float32"), &Network{Local: true, Session: "other"}, 0)
		// Outside the range of ports, only multicast finds it.
		offer(t, eeg("c", "float32"), &Network{BasePort: 20000}, 0)
		assert.Equal(t, "127.0.0.1:16572", a.listener.Addr().String())

		for last, n := range map[string]*Network{"b": local, "c": {}} {
			streams, err := resolve(ctx, n, time.Minute, func(s Stream) bool { return s.Name == last })
			require.NoError(t, err)
			assert.Equal(t, last, streams[len(streams)-1].Name)
		}
		streams, err := resolve(ctx, &Network{Local: true, Session: "other"}, time.Minute, func(Stream) bool { return true })
		require.NoError(t, err)
		assert.Equal(t, []Stream{b.stream()}, streams)

		ended, cancel := context.WithCancel(ctx)
		cancel()
		_, err = Resolve(ended, local, time.Hour)
		assert.ErrorIs(t, err, context.Canceled)
	})
}

func TestClockCorrection(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		// Stamps in Unix time are not the outlet's clock, so the arrival stands in.
		for skew, age := range map[float64]time.Duration{0: 10 * time.Second, 1.7e9: 0} {
			before := time.Now()
			in, err := Connect(deadline(t), offer(t, eeg("a", "float32"), local, skew).stream())
			require.NoError(t, err)
			assert.WithinRange(t, in.Info().Start.Add(age), before.Add(-time.Second), time.Now().Add(time.Second))
			assert.Equal(t, []float64{0, 1, 2, 3, 4}, take(t, in, 5)[0])
			assert.WithinDuration(t, in.Info().Start.Add(time.Minute), in.Time(60), time.Second)
			require.NoError(t, in.Close())
			assert.ErrorIs(t, in.Read(new(device.Block)), net.ErrClosed)
		}
	})
}

func TestConnectRefuses(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		stale := offer(t, eeg("a", "float32"), local, 0).stream()
		stale.uid = "earlier"
		_, err := Connect(deadline(t), stale)
		assert.ErrorContains(t, err, `its port now serves "a"`)

		silent, err := publish(eeg("b", "float32"), floats.preamble(), newClock(), local)
		require.NoError(t, err)
		defer func() { _ = silent.Close() }()
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		_, err = Connect(ctx, silent.stream())
		assert.ErrorIs(t, err, context.DeadlineExceeded)
	})
}

func TestLinkReturnsToItsOwnDevice(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		first := offer(t, eeg("Amp", "float32"), local, 0)
		link, back := Link("amp", local), false
		link.Notify = func(s string) { back = back || strings.Contains(s, "is back") }
		link.Stall = time.Hour
		src, err := auto.Redial(deadline(t), link)
		require.NoError(t, err)
		defer func() { _ = src.Close() }()
		take(t, src, 5)

		// A connection to this one would be reported, since its channels differ.
		neighbour := eeg("Amp", "float32")
		neighbour.SourceID, neighbour.Channels = "serial 0", nil
		offer(t, neighbour, local, 0)
		require.NoError(t, first.Close())
		offer(t, eeg("Amp", "float32"), local, 0)
		for b := new(device.Block); !back; {
			require.NoError(t, src.Read(b))
		}
		assert.NotContains(t, strings.Join(src.Status().Problems, "\n"), "channel 1 is now")
		assert.Positive(t, src.Status().Lost)
	})
}

func TestChoiceOfStream(t *testing.T) {
	signal := Stream{Name: "Muse", Type: "eeg", Channels: 4, Rate: 256, Format: "float32", Session: "default", Host: "pc"}
	motion, elsewhere, markers := signal, signal, signal
	motion.Type, elsewhere.Session, markers.Format, markers.Rate = "ACC", "other", "string", 0
	named, unnamed := &target{name: "Muse"}, new(target)
	assert.Greater(t, named.rank(signal), named.rank(motion))
	assert.Greater(t, named.rank(motion), named.rank(elsewhere))
	assert.Positive(t, unnamed.rank(elsewhere))
	assert.Zero(t, unnamed.rank(motion)+named.rank(markers))
	assert.EqualError(t, named.notFound([]Stream{markers}),
		`lsl: there is no signal named "Muse"; the streams are "Muse" (type "eeg", 4 × string, irregular, on "pc"), which cannot be read since its values are not numbers`)
}

func TestOutlet(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		o, err := NewOutlet("events", local)
		require.NoError(t, err)
		for request, want := range map[string]string{
			fullInfoRequest + "\r\n":                   "<name>events</name>",
			shortInfoRequest + "\r\nname='events'\r\n": "<type>Markers</type>",
			feedRequest + " earlier\r\n\r\n":           "404",
			"LSL:streamfeed/200\r\n\r\n":               "505",
		} {
			answer, err := io.ReadAll(ask(t, o, request))
			require.NoError(t, err)
			assert.Contains(t, string(answer), want)
		}

		ask(t, o, "") // It does not hold up Close.
		conn := subscribe(t, o)
		o.Push("warning", o.clock.start)
		require.NoError(t, o.Close())
		o.Push("too late", time.Now())
		got, err := io.ReadAll(conn)
		require.NoError(t, err)
		assert.Equal(t, appendMarker(nil, o.clock.origin, "warning"), got)

		_, err = NewOutlet("two\nlines", local)
		assert.ErrorContains(t, err, "name")
	})
}

func TestStuckInletIsDropped(t *testing.T) {
	netns.Run(t, func(t *testing.T) {
		o, err := NewOutlet("events", local)
		require.NoError(t, err)
		defer func() { _ = o.Close() }()
		conn := subscribe(t, o)
		marker := strings.Repeat("x", 4096)
		for range 4 * maxQueue {
			o.Push(marker, time.Now())
		}
		n, _ := io.Copy(io.Discard, conn)
		assert.Less(t, n, int64(4*maxQueue*len(marker)))
	})
}
