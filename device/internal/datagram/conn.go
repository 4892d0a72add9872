package datagram

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"sync"
	"time"

	"github.com/vigil/vigil/device/internal/multicast"
)

const (
	// maxQueue is the most bytes that wait for a slow reader.
	maxQueue = 32 << 20

	// socketBuffer is asked of the system, which may grant less.
	socketBuffer = 4 << 20
)

// Listener returns the Dial function of a link that listens on a UDP address, or joins
// it if it is an IPv4 multicast group.
//
// A connection keeps to the first sender of a datagram that belongs to the protocol.
// The next connection, as after a silence, accepts that host on any port, since a
// program that restarts gets a new one. No other host is ever accepted.
func Listener(address string, belongs func(datagram []byte) bool) func(context.Context) (io.ReadWriteCloser, error) {
	var host netip.Addr // Each connection's goroutine ends before the next is made.
	return func(ctx context.Context) (io.ReadWriteCloser, error) {
		socket, err := listen(address)
		if err != nil {
			return nil, err
		}
		// This ends just before ctx does, whose error could not tell what was awaited.
		if deadline, ok := ctx.Deadline(); ok {
			_ = socket.SetReadDeadline(deadline.Add(-time.Until(deadline) / 50))
		}
		_ = socket.SetReadBuffer(socketBuffer)
		c := &Conn{socket: socket, done: make(chan struct{}), reportf: func(string, ...any) {}}
		c.arrived.L = &c.mu
		go c.receive(&host, belongs)
		return c, nil
	}
}

func listen(address string) (*net.UDPConn, error) {
	local, err := net.ResolveUDPAddr("udp", address)
	switch {
	case err != nil:
		return nil, err
	case local.Port == 0:
		return nil, fmt.Errorf("the address %q has no port to listen on", address)
	case local.IP.IsMulticast():
		return listenToGroup(netip.AddrPortFrom(local.AddrPort().Addr().Unmap(), uint16(local.Port)))
	}
	socket, err := net.ListenUDP("udp", local)
	if err != nil {
		return nil, fmt.Errorf("%w; the host must be this machine, and the port free", err)
	}
	return socket, nil
}

func listenToGroup(group netip.AddrPort) (*net.UDPConn, error) {
	socket, err := multicast.ListenShared(group) // It refuses IPv6.
	if err != nil {
		return nil, err
	}
	if err := multicast.Join(socket, group.Addr()); err != nil {
		return nil, errors.Join(err, socket.Close())
	}
	return socket, nil
}

// A Conn is the stream of one sender's datagrams. A goroutine empties the socket, so
// that a pause of the reader loses none.
type Conn struct {
	socket  *net.UDPConn
	done    chan struct{}
	reportf func(format string, args ...any)

	mu       sync.Mutex
	arrived  sync.Cond
	queue    bytes.Buffer
	stranger netip.AddrPort // the first other sender
	told     bool           // of it
	err      error
}

func (c *Conn) receive(host *netip.Addr, belongs func([]byte) bool) {
	defer close(c.done)
	var sender netip.AddrPort
	buffer := make([]byte, maxSize)
	for c.err == nil { // Only this goroutine sets it.
		n, from, err := c.socket.ReadFromUDPAddrPort(buffer)
		from = netip.AddrPortFrom(from.Addr().Unmap(), from.Port())
		c.mu.Lock()
		switch {
		case errors.Is(err, os.ErrDeadlineExceeded):
			c.err = c.silence()
		case err != nil:
			c.err = err
		case sender.IsValid() && from != sender, host.IsValid() && from.Addr() != *host:
			if !c.stranger.IsValid() {
				c.stranger = from
			}
		case c.queue.Len() > maxQueue:
			c.err = fmt.Errorf("the reader has fallen %d MiB behind", maxQueue>>20)
		default:
			if !sender.IsValid() && belongs(buffer[:n]) {
				sender, *host = from, from.Addr()
				_ = c.socket.SetReadDeadline(time.Time{})
			}
			// What does not belong is passed on too, for the decoder to say why.
			c.queue.Write(Append(c.queue.AvailableBuffer(), buffer[:n]))
		}
		c.mu.Unlock()
		c.arrived.Signal()
	}
}

// A silenceError tells that no datagram of the protocol came in time.
type silenceError string

func (e silenceError) Error() string { return string(e) }

func (c *Conn) silence() error {
	local := c.socket.LocalAddr().(*net.UDPAddr)
	hint := "is the sender streaming to this machine and port, and does the firewall let it through?"
	if c.stranger.IsValid() {
		hint = fmt.Sprintf("%v is sending, but is not the first sender", c.stranger.Addr())
	} else if local.IP.IsLoopback() {
		hint = "only programs on this machine can reach that address; for a phone or another computer, listen on 0.0.0.0"
	}
	return silenceError(fmt.Sprintf("no signal came to %v; %s", local, hint))
}

// Read waits for datagrams, and returns as much of them as fits.
func (c *Conn) Read(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.queue.Len() == 0 && c.err == nil {
		c.arrived.Wait()
	}
	if c.stranger.IsValid() && !c.told {
		c.told = true
		c.reportf("a second sender, %v, is ignored", c.stranger)
	}
	if c.queue.Len() == 0 {
		return 0, c.err
	}
	return c.queue.Read(p)
}

// Write fails, since these protocols have no commands.
func (c *Conn) Write([]byte) (int, error) { return 0, errors.ErrUnsupported }

// Close releases the port, and ends a pending Read.
func (c *Conn) Close() error {
	err := c.socket.Close()
	<-c.done
	return err
}
