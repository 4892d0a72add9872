package lsl

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"
)

const (
	maxClients     = 64
	maxQueue       = 4096 // markers that wait for one inlet
	requestTimeout = 5 * time.Second
)

// accept serves the data port until it is closed.
func (o *Outlet) accept() {
	for {
		conn, err := o.listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			time.Sleep(100 * time.Millisecond) // The process may be out of descriptors.
		case o.admit(conn):
			o.running.Go(func() { o.serve(conn) })
		default:
			_ = conn.Close()
		}
	}
}

func (o *Outlet) admit(conn net.Conn) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.closed || len(o.clients) == maxClients {
		return false
	}
	o.clients[conn] = nil
	return conn.SetDeadline(time.Now().Add(requestTimeout)) == nil
}

func (o *Outlet) dismiss(conn net.Conn) {
	o.mu.Lock()
	defer o.mu.Unlock()
	delete(o.clients, conn)
	_ = conn.Close()
}

// serve answers one request. If an answer cannot be written, the inlet has gone.
func (o *Outlet) serve(conn net.Conn) {
	defer o.dismiss(conn)
	lines := bufio.NewScanner(io.LimitReader(conn, maxHeader))
	lines.Scan()
	method, uid, _ := strings.Cut(strings.TrimSpace(lines.Text()), " ")
	if method == fullInfoRequest || method == shortInfoRequest && lines.Scan() && o.info.matches(lines.Text()) {
		_, _ = conn.Write(o.info.marshal())
		return
	}
	// An inlet of a later minor version falls back to the one that it is offered.
	version, ok := strings.CutPrefix(method, "LSL:streamfeed/")
	if !ok {
		return
	}
	for lines.Scan() && lines.Text() != "" { //nolint:revive // Inlets convert the byte order, so no option matters.
	}
	switch v := number(version); {
	case !(v >= 110 && v < 200):
		fmt.Fprint(conn, "LSL/110 505 Version not supported\r\n\r\n")
	case uid != "" && uid != o.info.UID:
		fmt.Fprint(conn, "LSL/110 404 Not found\r\n\r\n")
	default:
		o.feed(conn)
	}
}

// feed sends markers until the inlet leaves or the outlet is closed.
func (o *Outlet) feed(conn net.Conn) {
	queue := make(chan []byte, maxQueue)
	queue <- fmt.Appendf(nil, "LSL/110 200 OK\r\nUID: %s\r\nByte-Order: 1234\r\nSuppress-Subnormals: 0\r\nData-Protocol-Version: 110\r\n\r\n%s",
		o.info.UID, o.preamble)
	o.mu.Lock()
	if !o.closed { // Otherwise conn has been closed, and the first write fails.
		o.clients[conn] = queue
		_ = conn.SetDeadline(time.Time{})
	}
	o.mu.Unlock()

	// Markers may be hours apart, so an inlet's leaving is noticed by reading.
	gone := make(chan struct{})
	o.running.Go(func() {
		_, _ = io.Copy(io.Discard, conn)
		close(gone)
	})
	for {
		select {
		case samples, open := <-queue:
			if _, err := conn.Write(samples); err != nil || !open {
				return
			}
		case <-gone:
			return
		}
	}
}
