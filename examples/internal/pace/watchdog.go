package pace

import (
	"time"

	"github.com/vigil/vigil/device"
)

// A Watchdog is a source that does not wait for ever. When the one beneath has been
// silent for too long, Read returns an empty block, which no other source does.
//
// It makes up no samples, since a pipe that pauses may well have lost none.
type Watchdog struct {
	src   device.Source
	info  device.Info
	limit time.Duration

	done    chan reading
	pending bool // whether a goroutine is reading into block
	block   device.Block
	status  device.Status
	stalled bool
}

type reading struct {
	status device.Status
	err    error
}

// Watch returns a watchdog for src. A Read of src may still be pending when one of
// the watchdog has returned, and closing src must end it.
func Watch(src device.Source, limit time.Duration) *Watchdog {
	return &Watchdog{src: src, info: src.Info(), limit: limit, done: make(chan reading, 1), status: src.Status()}
}

// Info implements [device.Source].
func (w *Watchdog) Info() device.Info { return w.info }

// Status implements [device.Source].
func (w *Watchdog) Status() device.Status { return w.status }

// Stalled reports whether the last Read gave up waiting.
func (w *Watchdog) Stalled() bool { return w.stalled }

// Read implements [device.Source].
func (w *Watchdog) Read(b *device.Block) error {
	if !w.pending {
		w.pending = true
		go func() {
			err := w.src.Read(&w.block)
			w.done <- reading{w.src.Status(), err}
		}()
	}
	select {
	case r := <-w.done:
		w.pending, w.stalled, w.status = false, false, r.status
		*b, w.block = w.block, *b
		return r.err
	case <-time.After(w.limit):
		w.stalled = true
		b.Reset(len(w.info.Channels))
		return nil
	}
}
