package lsl

import (
	"errors"
	"fmt"
	"math"
	"net"
	"net/netip"
	"sync/atomic"
	"time"
)

const (
	timeRequest = "LSL:timedata"

	probes        = 8 // in a wave
	probeTimeout  = 64 * time.Millisecond
	probeInterval = 2 * time.Second // between waves
)

// A localClock is this machine's monotonic time in seconds, as stamps count it.
type localClock struct {
	start  time.Time
	origin float64 // the reading at start
}

func newClock() localClock { return localClock{time.Now(), uptime()} }

func (c localClock) now() float64              { return c.stamp(time.Now()) }
func (c localClock) stamp(t time.Time) float64 { return c.origin + t.Sub(c.start).Seconds() }

func (c localClock) time(stamp float64) time.Time {
	return c.start.Add(time.Duration((stamp - c.origin) * float64(time.Second)))
}

// A clockSync follows the offset of an outlet's clock, as NTP's clock filter does: of
// a wave of probes, that with the shortest round trip counts.
type clockSync struct {
	localClock
	conn   *net.UDPConn
	latest atomic.Pointer[float64]
	stop   chan struct{}
	done   chan struct{}
}

// startClockSync measures the offset, and goes on doing so until it is closed.
func startClockSync(service netip.AddrPort) (*clockSync, error) {
	conn, err := net.DialUDP("udp4", nil, net.UDPAddrFromAddrPort(service))
	if err != nil {
		return nil, err
	}
	s := &clockSync{localClock: newClock(), conn: conn, stop: make(chan struct{}), done: make(chan struct{})}
	s.measure(0)
	go func() {
		defer close(s.done)
		for wave := 1; ; wave++ {
			select {
			case <-time.After(probeInterval):
				s.measure(wave)
			case <-s.stop:
				return
			}
		}
	}()
	return s, nil
}

// offset returns what is added to the outlet's stamps to give this machine's. It
// returns false if the outlet has never answered.
func (s *clockSync) offset() (float64, bool) {
	if offset := s.latest.Load(); offset != nil {
		return *offset, true
	}
	return 0, false
}

func (s *clockSync) measure(wave int) {
	best, quickest := 0.0, math.Inf(1)
	reply := make([]byte, 256)
	for range probes {
		// A failure to send shows as a missing reply.
		_, _ = fmt.Fprintf(s.conn, "%s\r\n%d %.9f\r\n", timeRequest, wave, s.now())
		_ = s.conn.SetReadDeadline(time.Now().Add(probeTimeout))
		n, err := s.conn.Read(reply)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if offset, trip, ok := parseTimeReply(reply[:n], wave, s.now()); ok && trip < quickest {
			best, quickest = offset, trip
		}
	}
	if !math.IsInf(quickest, 1) {
		s.latest.Store(&best)
	}
}

// parseTimeReply returns the offset and the round trip of a probe that was sent at
// t0, received at t1, answered at t2 and back at t3.
func parseTimeReply(reply []byte, wave int, t3 float64) (offset, trip float64, ok bool) {
	var answered int
	var t0, t1, t2 float64
	_, err := fmt.Sscan(string(reply), &answered, &t0, &t1, &t2)
	offset, trip = ((t0-t1)+(t3-t2))/2, (t3-t0)-(t2-t1)
	return offset, trip, err == nil && answered == wave && math.Abs(offset) < maxStamp && math.Abs(trip) < probeInterval.Seconds()
}

func (s *clockSync) close() {
	close(s.stop)
	_ = s.conn.Close() // Nothing is pending.
	<-s.done
}
