package lsl

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"
)

const (
	maxName = 255 // bytes

	// flushTimeout is how long Close waits for inlets to take the last markers.
	flushTimeout = time.Second
)

// An Outlet publishes markers: a stream of type "Markers" with one channel of
// strings, as LabRecorder records them. It is safe for concurrent use.
type Outlet struct {
	info     *streamInfo
	preamble []byte // the test samples
	clock    localClock

	listener net.Listener
	sockets  []*net.UDPConn
	running  sync.WaitGroup

	mu      sync.Mutex
	clients map[net.Conn]chan []byte // the queue is nil until a feed is asked for
	closed  bool
}

// NewOutlet offers a stream of markers under the given name until it is closed. It
// starts goroutines to answer inlets. Unless the network is local, it listens on
// every address, and anyone who can reach this machine can read the markers.
func NewOutlet(name string, n *Network) (*Outlet, error) {
	if strings.TrimSpace(name) == "" || len(name) > maxName || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return nil, fmt.Errorf("lsl: a stream's name must be 1 to %d bytes of text, not %.40q", maxName, name)
	}
	var preamble []byte
	for range testOffsets {
		preamble = appendMarker(preamble, testStamp, "10")
	}
	host, _ := os.Hostname() // It only tells machines apart.
	// With a source ID, a recorder resumes when the program is restarted.
	info := &streamInfo{Name: name, Type: "Markers", ChannelCount: 1, ChannelFormat: "string", Host: host, SourceID: fmt.Sprintf("vigil-%s-%x", host, name)}
	return publish(info, preamble, newClock(), n)
}

// publish completes info and starts to serve it.
func publish(info *streamInfo, preamble []byte, c localClock, n *Network) (*Outlet, error) {
	s, err := newScope(context.Background(), n)
	if err != nil {
		return nil, err
	}
	o := &Outlet{info: info, preamble: preamble, clock: c, clients: map[net.Conn]chan []byte{}}
	if o.listener, err = listenInRange(s, net.Listen, "tcp4"); err != nil {
		return nil, err
	}
	service, err := listenInRange(s, net.ListenPacket, "udp4")
	if err != nil {
		return nil, errors.Join(err, o.listener.Close())
	}
	o.sockets = []*net.UDPConn{service.(*net.UDPConn)}
	// Without the shared port, inlets that ask this machine directly still find it.
	if shared, err := s.listenForQueries(); err == nil {
		o.sockets = append(o.sockets, shared)
	}
	info.Version, info.Session = "1.1", cmp.Or(s.Session, defaultSession)
	info.UID = strings.ToLower(rand.Text()) // liblsl compares it after lowering the header's case.
	info.CreatedAt = strconv.FormatFloat(c.now(), 'f', 6, 64)
	info.DataPort, info.ServicePort = uint16(o.listener.Addr().(*net.TCPAddr).Port), uint16(service.LocalAddr().(*net.UDPAddr).Port)
	for _, conn := range o.sockets {
		o.running.Go(func() { o.answerDatagrams(conn) })
	}
	o.running.Go(o.accept)
	return o, nil
}

// Push sends a marker, stamped with the time at which it happened, to the inlets that
// are connected. It never waits: an inlet that is 4096 markers behind is disconnected.
// After Close it does nothing.
func (o *Outlet) Push(marker string, at time.Time) {
	o.send(appendMarker(nil, o.clock.stamp(at), marker))
}

func (o *Outlet) send(samples []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for conn, queue := range o.clients {
		if queue == nil || o.closed {
			continue
		}
		select {
		case queue <- samples:
		default:
			_ = conn.Close() // Its goroutine then fails to write, and ends.
		}
	}
}

// Close withdraws the stream, after giving inlets up to a second to take the markers
// that were pushed. Its error is always nil.
func (o *Outlet) Close() error {
	o.mu.Lock()
	if !o.closed {
		o.closed = true
		_ = o.listener.Close()
		for _, conn := range o.sockets {
			_ = conn.Close()
		}
		for conn, queue := range o.clients {
			if queue == nil {
				_ = conn.Close()
				continue
			}
			_ = conn.SetDeadline(time.Now().Add(flushTimeout))
			close(queue)
		}
	}
	o.mu.Unlock()
	o.running.Wait()
	return nil
}
