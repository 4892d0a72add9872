package auto_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/internal/devicetest"
)

// These tests run on the fake clock of synctest, so none of them really waits.

const clockRate = 100

// A clockDevice sends, for each sample, the time at which it was taken, so that any
// shift of time shows. Its second channel has half the rate.
type clockDevice struct {
	began    time.Time
	channels []device.Channel

	// The device refuses connections, and drops its own, from away to back. From
	// quiet to loud it sends nothing, and keeps the samples only if it buffers.
	away, back  time.Duration
	quiet, loud time.Duration
	buffers     bool
	handshake   time.Duration // during which samples gather

	mu           sync.Mutex
	dials        []time.Duration
	stops, opens int
}

type clockConn struct {
	net.Conn // never used
	*clockDevice
	closed chan struct{}
	first  int
	next   int
}

func (d *clockDevice) now() time.Duration { return time.Since(d.began) }

func (d *clockDevice) isAway() bool { return d.now() >= d.away && d.now() < d.back }

func (d *clockDevice) index() int { return int(d.now() * clockRate / time.Second) }

func (d *clockDevice) link() auto.Link {
	d.began = time.Now()
	d.channels = []device.Channel{{Label: "a", Rate: clockRate}, {Label: "b", Rate: clockRate / 2}}
	return auto.Link{
		Dial: func(context.Context) (io.ReadWriteCloser, error) {
			d.mu.Lock()
			defer d.mu.Unlock()
			if d.dials = append(d.dials, d.now()); d.isAway() {
				return nil, errors.New("refused")
			}
			d.opens++
			return &clockConn{clockDevice: d, closed: make(chan struct{}), first: d.index(), next: d.index()}, nil
		},
		Start: func(rw io.ReadWriter) (device.Source, error) {
			time.Sleep(d.handshake)
			return clockSource{rw.(*clockConn)}, nil
		},
	}
}

func (c *clockConn) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.opens--
	close(c.closed)
	return nil
}

type clockSource struct{ *clockConn }

func (s clockSource) Info() device.Info { return device.Info{Format: "clock", Channels: s.channels} }

func (s clockSource) Status() device.Status {
	return device.Status{SkippedBytes: 3, Problems: []string{"noise"}}
}

func (s clockSource) Stop() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stops++
	return nil
}

func (s clockSource) Read(b *device.Block) error {
	for {
		quiet := s.now() >= s.quiet && s.now() < s.loud
		if quiet && !s.buffers {
			s.next = s.index()
		}
		if s.isAway() {
			return io.EOF
		}
		if !quiet && s.next < s.index() {
			break
		}
		select {
		case <-time.After(20 * time.Millisecond):
		case <-s.closed:
			return net.ErrClosed
		}
	}
	b.Reset(2)
	for end := min(s.index(), s.next+50); s.next < end; s.next++ {
		at := float64(s.next) / clockRate
		if b.Samples[0] = append(b.Samples[0], at); s.next%2 == 0 {
			b.Samples[1] = append(b.Samples[1], at)
		}
		if s.next == 25*clockRate && s.quiet == 0 {
			b.Labels = append(b.Labels, device.Label{Onset: float64(s.next-s.first) / clockRate, Name: "25 s"})
		}
	}
	return nil
}

// prompt fails the test if a Read waits longer than a stall.
type prompt struct {
	*auto.Live
	t *testing.T
}

func (p prompt) Read(b *device.Block) error {
	began := time.Now()
	err := p.Live.Read(b)
	assert.LessOrEqual(p.t, time.Since(began), 4500*time.Millisecond)
	return err
}

// followClock reads for thirty seconds, and checks that time did not shift.
func followClock(t *testing.T, d *clockDevice, link auto.Link) (*devicetest.Result, string) {
	t.Helper()
	var notices strings.Builder
	link.Notify = func(s string) { notices.WriteString(s + "\n") }
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	src, err := auto.Redial(ctx, link)
	require.NoError(t, err)
	got := devicetest.Read(t, prompt{src, t})
	require.NoError(t, src.Close())
	assert.ErrorIs(t, got.Err, context.DeadlineExceeded)
	assert.Zero(t, d.opens, "connections left open")
	assert.InDelta(t, 30*clockRate, got.Len(), 0.15*clockRate)
	for c, x := range got.Samples {
		for i, v := range x {
			if !math.IsNaN(v) {
				require.InDelta(t, v, float64(i)/got.Info.Channels[c].Rate, 0.15, "channel %d", c)
			}
		}
	}
	assert.EqualValues(t, len(devicetest.NaNs(got.Samples[0])), got.Status.Lost)
	rest, told := strings.CutPrefix(notices.String(), "noise\n")
	assert.True(t, told, "the decoder's problem")
	return got, rest
}

func TestRedialKeepsTime(t *testing.T) {
	const s = time.Second
	for name, c := range map[string]struct {
		device  *clockDevice
		lost    float64 // in seconds
		notices string
	}{
		"no fault":       {&clockDevice{}, 0, `^$`},
		"short delay":    {&clockDevice{quiet: 5 * s, loud: 6 * s, buffers: true}, 0, `^$`},
		"long delay":     {&clockDevice{quiet: 5 * s, loud: 9 * s, buffers: true}, 4, `^at 5.0 s, the device has gone silent\n.*back after 4.0 s\n$`},
		"silence":        {&clockDevice{quiet: 5 * s, loud: 9 * s}, 4, `silent\n.*back after 4.0 s\n$`},
		"long silence":   {&clockDevice{quiet: 5 * s, loud: 20 * s}, 15, `silent\n.*lost: no sample came for 10s\n.*back after 15.0 s\n$`},
		"brief absence":  {&clockDevice{away: 5 * s, back: 5*s + s/20}, 0.1, `lost: the other end closed it\n.*back after 0.1 s\n$`},
		"absence":        {&clockDevice{away: 5 * s, back: 11 * s}, 6.3, `closed it\n.*cannot reconnect: refused\n.*back after 6.3 s\n$`},
		"slow handshake": {&clockDevice{away: 5 * s, back: 8 * s, handshake: 2 * s}, 5.1, `back after 5.1 s\n$`},
		"gone for good":  {&clockDevice{away: 5 * s, back: 99 * s}, 25, `refused\n$`},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				got, notices := followClock(t, c.device, c.device.link())
				assert.InDelta(t, c.lost, float64(got.Status.Lost)/clockRate, 0.15)
				assert.Regexp(t, c.notices, notices)
			})
		})
	}
}

func TestRedialKeepsTimeThroughAnyFaults(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	upTo := func(seconds float64) time.Duration {
		return time.Duration(rng.Float64() * seconds * float64(time.Second))
	}
	for range 80 {
		d := &clockDevice{away: 3*time.Second + upTo(12), quiet: 3*time.Second + upTo(12), buffers: true, handshake: upTo(2)}
		d.back, d.loud = d.away+upTo(5), d.quiet+upTo(12)
		t.Run(fmt.Sprint(d.away, d.back, d.quiet, d.loud, d.handshake), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { followClock(t, d, d.link()) })
		})
	}
}

func TestRedialBacksOffAndAccumulates(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := &clockDevice{away: time.Second, back: 15 * time.Second}
		got, _ := followClock(t, d, d.link())
		var waits []time.Duration
		for i := 2; i < len(d.dials); i++ {
			waits = append(waits, (d.dials[i]-d.dials[i-1])/time.Millisecond)
		}
		assert.Equal(t, []time.Duration{200, 400, 800, 1600, 3200, 5000, 5000}, waits)
		assert.Equal(t, 2, d.stops)
		assert.EqualValues(t, 6, got.Status.SkippedBytes)
		assert.Subset(t, got.Status.Problems, []string{"noise", "connection 2: noise"})
		require.Len(t, got.Labels, 1)
		assert.InDelta(t, 25, got.Labels[0].Onset, 0.05)
	})
}

func TestRedialRefusesOtherChannels(t *testing.T) {
	for want, channels := range map[string][]device.Channel{
		"now has 1 channels, not 2": {{Label: "a", Rate: clockRate}},
		`channel 2 is now "c"`:      {{Label: "a", Rate: clockRate}, {Label: "c", Rate: clockRate / 2}},
		"at 200 Hz, not":            {{Label: "a", Rate: 2 * clockRate}, {Label: "b", Rate: clockRate}},
	} {
		synctest.Test(t, func(t *testing.T) {
			d := &clockDevice{away: 5 * time.Second, back: 6 * time.Second}
			link := d.link()
			start := link.Start
			link.Start = func(rw io.ReadWriter) (device.Source, error) {
				if d.now() > 0 {
					d.channels = channels
				}
				return start(rw)
			}
			got, notices := followClock(t, d, link)
			assert.InDelta(t, 25*clockRate, got.Status.Lost, 0.15*clockRate)
			assert.Equal(t, 1, strings.Count(notices, want), notices)
		})
	}
}

func TestSlowCallerLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		src, err := auto.Redial(t.Context(), new(clockDevice).link())
		require.NoError(t, err)
		var b device.Block
		for i := range 200 {
			if i%50 == 0 {
				time.Sleep(time.Minute)
			}
			require.NoError(t, src.Read(&b))
		}
		assert.Zero(t, src.Status().Lost)
		require.NoError(t, src.Close())
		assert.ErrorIs(t, src.Read(&b), context.Canceled)
	})
}

func TestFirstConnectionMustSucceed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		silent := auto.Link{Dial: func(context.Context) (io.ReadWriteCloser, error) {
			conn, _ := net.Pipe()
			return conn, nil
		}}
		for want, link := range map[string]auto.Link{
			"no Dial":           {},
			"no format":         {Dial: silent.Dial, Settings: auto.Settings{Format: "nonesuch"}},
			"negative duration": {Dial: silent.Dial, Stall: -1},
			"refused":           (&clockDevice{back: time.Hour}).link(),
			"within 10s":        silent,
			"no channel": {Dial: silent.Dial, Start: func(io.ReadWriter) (device.Source, error) {
				return new(device.Recording).Source(), nil
			}},
		} {
			_, err := auto.Redial(t.Context(), link)
			assert.ErrorContains(t, err, want)
		}
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		_, err := auto.Redial(ctx, silent)
		assert.Equal(t, context.Canceled, err)
	})
}
