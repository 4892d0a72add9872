// Package stream does what all packet decoders do alike: it buffers the input,
// counts faults, and turns samples into blocks that keep to the contract of
// [device.Source]. A decoder supplies only the step that takes one packet.
package stream

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/problem"
)

const (
	// Size is the most bytes that a decoder can look ahead.
	Size = 1 << 16

	// firstSize is that of the buffer until a decoder needs more.
	firstSize = 1 << 13

	// batch is the number of sampling instants after which decoding pauses for
	// a block to be delivered.
	batch = 256

	// patience is the number of empty reads that mean a broken reader.
	patience = 100
)

// A Decoder lies between a reader of bytes and a reader of blocks. All its
// channels, of which there are at most 32, have the same rate.
type Decoder struct {
	Info   device.Info   // set before the first sample
	Counts device.Status // all but the problems

	// Step decodes or skips some of [Decoder.Bytes], and reports whether it did.
	// What it does must not depend on how many bytes follow those that it needs.
	Step func() bool

	// Flush, if not nil, is called once after the last step.
	Flush func()

	name    string
	r       io.Reader
	store   []byte
	buf     []byte // the part of store that is not yet decoded
	offset  int64  // of buf in the stream
	skipped int64  // bytes since the last packet
	readErr error  // what ended the input
	err     error  // what Read returns once the queue is empty
	log     problem.Log

	off     uint32    // a bit for each channel that is off the skin
	samples []float64 // the queue, instant after instant
	offs    []uint32  // the value of off at each of those instants
	next    int       // the first instant not yet delivered
}

// New returns a decoder of r, whose errors begin with name.
func New(name string, r io.Reader) *Decoder {
	return &Decoder{name: name, r: r, store: make([]byte, firstSize)}
}

// Bytes returns what has arrived and is not yet taken or skipped.
func (d *Decoder) Bytes() []byte { return d.buf }

// Offset returns the place of [Decoder.Bytes] in the stream.
func (d *Decoder) Offset() int64 { return d.offset }

// Ended reports whether no more bytes will come.
func (d *Decoder) Ended() bool { return d.readErr != nil }

// More waits until more bytes have come or the input has ended. It returns
// false if the input had ended already, or if the buffer is full.
func (d *Decoder) More() bool {
	if d.Ended() || len(d.buf) == Size {
		return false
	}
	have := len(d.buf)
	if have == len(d.store) {
		d.store = make([]byte, 2*have)
	}
	if cap(d.buf) < len(d.store) {
		copy(d.store, d.buf)
	}
	n := 0
	for try := 0; n == 0 && d.readErr == nil; try++ {
		if n, d.readErr = d.r.Read(d.store[have:]); n <= 0 && d.readErr == nil && try == patience {
			d.readErr = io.ErrNoProgress
		}
		n = max(n, 0)
	}
	d.buf = d.store[:have+n]
	return true
}

// Until runs steps until done reports true, which it returns, or until the input
// ends or the decoder fails. It is for the time before the first call of Read.
func (d *Decoder) Until(done func() bool) bool {
	for !done() {
		if d.err != nil || !d.Step() && !d.More() {
			return false
		}
	}
	return true
}

// Refuse returns the error for a stream that cannot be opened: the failure of
// the decoder or of its input if there was one, and otherwise the reason given.
func (d *Decoder) Refuse(format string, args ...any) error {
	if d.err != nil {
		return d.err
	}
	if d.Ended() && !errors.Is(d.readErr, io.EOF) {
		return d.inputError()
	}
	return fmt.Errorf("%s: %s", d.name, fmt.Sprintf(format, args...))
}

func (d *Decoder) inputError() error {
	return fmt.Errorf("%s: byte %d: %w", d.name, d.offset+int64(len(d.buf)), d.readErr)
}

// Fail ends the stream with err, after the samples so far.
func (d *Decoder) Fail(err error) {
	if d.err == nil {
		d.err = fmt.Errorf("%s: byte %d: %w", d.name, d.offset, err)
	}
}

// Take consumes n bytes that were understood.
func (d *Decoder) Take(n int) {
	if d.skipped > 0 {
		d.problem(d.offset-d.skipped, "noise or damage; bytes skipped: %d", d.skipped)
		d.skipped = 0
	}
	d.buf = d.buf[n:]
	d.offset += int64(n)
}

// Skip consumes n bytes that belong to no packet.
func (d *Decoder) Skip(n int) {
	d.skipped += int64(n)
	d.Counts.SkippedBytes += int64(n)
	d.buf = d.buf[n:]
	d.offset += int64(n)
}

// Skipped returns the number of bytes skipped since any were last taken.
func (d *Decoder) Skipped() int64 { return d.skipped }

// Problemf records a problem at the present offset. Once the log is full it
// allocates nothing.
func (d *Decoder) Problemf(format string, args ...int64) { d.problem(d.offset, format, args...) }

func (d *Decoder) problem(offset int64, format string, args ...int64) {
	if d.log.Room() {
		boxed := []any{offset}
		for _, a := range args {
			boxed = append(boxed, a)
		}
		d.log.Addf("byte %d: "+format, boxed...)
	}
}

// SetContact tells whether the samples of a channel are, from now on, taken on
// the skin.
func (d *Decoder) SetContact(channel int, on bool) {
	if d.off |= 1 << channel; on {
		d.off &^= 1 << channel
	}
}

// Emit queues one sampling instant, a sample for each channel.
func (d *Decoder) Emit(samples ...float64) {
	d.samples = append(d.samples, samples...)
	d.offs = append(d.offs, d.off)
}

// Lose queues n sampling instants of NaN, and counts them.
func (d *Decoder) Lose(n int) {
	for range n {
		for range d.Info.Channels {
			d.samples = append(d.samples, math.NaN())
		}
		d.offs = append(d.offs, d.off)
		d.Counts.Lost++
	}
}

// Status is as in [device.Source].
func (d *Decoder) Status() device.Status {
	s := d.Counts
	s.Problems = d.log.List()
	return s
}

// Read is as in [device.Source]. A block ends where the contact changes.
func (d *Decoder) Read(b *device.Block) error {
	width := len(d.Info.Channels)
	b.Reset(width)
	if d.next == len(d.offs) {
		d.samples, d.offs, d.next = d.samples[:0], d.offs[:0], 0
		if d.decode(); len(d.offs) == 0 {
			return d.err
		}
	}
	first, off := d.next, d.offs[d.next]
	for d.next < len(d.offs) && d.offs[d.next] == off {
		d.next++
	}
	for c, x := range b.Samples {
		for i := first; i < d.next; i++ {
			x = append(x, d.samples[i*width+c])
		}
		b.Samples[c], b.NoContact[c] = x, off>>c&1 == 1
	}
	return nil
}

// decode fills the queue from what has arrived, and waits only while it is empty.
func (d *Decoder) decode() {
	for d.err == nil && len(d.offs) < batch {
		switch {
		case d.Step():
		case len(d.offs) > 0:
			return
		case d.Ended():
			d.finish()
		case !d.More():
			d.Fail(io.ErrShortBuffer)
		}
	}
}

func (d *Decoder) finish() {
	if d.err = io.EOF; !errors.Is(d.readErr, io.EOF) {
		d.err = d.inputError()
	}
	if d.Flush != nil {
		d.Flush()
	}
	if d.Skip(len(d.buf)); d.skipped > 0 {
		d.problem(d.offset-d.skipped, "the stream is cut short or ends in noise; bytes left over: %d", d.skipped)
	}
}
