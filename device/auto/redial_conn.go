package auto

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vigil/vigil/device"
)

const (
	firstWait = 100 * time.Millisecond

	// stopTimeout is how long a device may take to accept the command to stop.
	stopTimeout = 500 * time.Millisecond

	// rateTolerance allows for a rate that was measured from time stamps.
	rateTolerance = 0.005
)

var errHungUp = errors.New("the other end closed it")

// An arrival is a block, or the failure of a connection or of an attempt at one.
type arrival struct {
	block   *device.Block
	at      time.Time // when the block was read
	dialled time.Time // when its connection was begun
	status  device.Status
	err     error
}

// A connection is one that has started.
type connection struct {
	src     device.Source
	dialled time.Time
	hangUp  func() // stops the device and closes the connection, once
}

// connect makes one attempt to connect.
func (l *Live) connect() (*connection, error) {
	c := &connection{dialled: time.Now()}
	ctx, cancel := context.WithTimeout(l.ctx, l.link.Timeout)
	defer cancel()
	explain := func(err error, timedOut string) error {
		switch {
		case l.ctx.Err() != nil:
			return l.ctx.Err()
		case ctx.Err() != nil:
			return fmt.Errorf(timedOut, l.link.Timeout)
		}
		return err
	}
	conn, err := l.link.Dial(ctx)
	if err != nil {
		return nil, explain(err, "auto: no connection was made within %v")
	}
	closeConn := sync.OnceFunc(func() { _ = conn.Close() }) // Nothing can be done about a failure.
	unwatch := context.AfterFunc(ctx, closeConn)
	c.src, err = l.link.Start(conn)
	if !unwatch() || err != nil {
		closeConn()
		return nil, explain(err, "auto: no readable signal came within %v; is the device on, and its format named?")
	}
	c.hangUp = sync.OnceFunc(func() {
		if s, ok := c.src.(interface{ Stop() error }); ok {
			impatient := time.AfterFunc(stopTimeout, closeConn)
			_ = s.Stop() // It fails whenever the device has gone already.
			impatient.Stop()
		}
		closeConn()
	})
	return c, nil
}

// run reads one connection after another, until the context ends.
func (l *Live) run(c *connection) {
	defer close(l.done)
	var block device.Block
	var err error
	for wait := firstWait; ; wait *= 2 {
		var status device.Status
		if c != nil {
			if err = sameChannels(c.src.Info().Channels, l.info.Channels); err == nil {
				began := time.Now()
				err = l.pump(c, &block)
				// A device that hangs up at once is backed off from as well.
				if status = c.src.Status(); time.Since(began) >= l.link.MaxWait {
					wait = firstWait
				}
			}
			c.hangUp()
		}
		if !l.send(arrival{status: status, err: err}) {
			return
		}
		wait = min(wait, l.link.MaxWait)
		select {
		case <-time.After(wait):
			c, err = l.connect()
		case <-l.ctx.Done():
			return
		}
	}
}

// pump passes on the blocks of a connection, and returns what ended it.
func (l *Live) pump(c *connection, block *device.Block) error {
	defer context.AfterFunc(l.ctx, c.hangUp)()
	var silent atomic.Bool
	watchdog := time.AfterFunc(l.link.Timeout, func() {
		silent.Store(true)
		c.hangUp()
	})
	for {
		err := c.src.Read(block)
		watchdog.Stop()
		switch {
		case err != nil && silent.Load():
			return fmt.Errorf("no sample came for %v", l.link.Timeout)
		case errors.Is(err, io.EOF):
			return errHungUp
		case err != nil:
			return err
		}
		if !l.send(arrival{block: block, at: time.Now(), dialled: c.dialled, status: c.src.Status()}) {
			return l.ctx.Err()
		}
		select {
		case <-l.release:
			watchdog.Reset(l.link.Timeout)
		case <-l.ctx.Done():
			return l.ctx.Err()
		}
	}
}

// send hands a to Read, unless the context ends first.
func (l *Live) send(a arrival) bool {
	if l.ctx.Err() != nil {
		return false
	}
	select {
	case l.arrivals <- a:
		return true
	case <-l.ctx.Done():
		return false
	}
}

func sameChannels(got, want []device.Channel) error {
	if len(got) != len(want) {
		return fmt.Errorf("the device now has %d channels, not %d", len(got), len(want))
	}
	for i, g := range got {
		if w := want[i]; g.Label != w.Label || g.Unit != w.Unit || math.Abs(g.Rate-w.Rate) > rateTolerance*w.Rate {
			return fmt.Errorf("channel %d is now %q in %q at %g Hz, not %q in %q at %g Hz", i+1, g.Label, g.Unit, g.Rate, w.Label, w.Unit, w.Rate)
		}
	}
	return nil
}
