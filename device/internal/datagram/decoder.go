// Package datagram does what the decoders of UDP protocols do alike. A [Conn] turns
// datagrams into a stream of bytes, in which each follows its size as a big-endian
// 32-bit integer, and a [Decoder] takes that stream apart again.
package datagram

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/problem"
	"github.com/vigil/vigil/device/internal/stream"
)

const (
	prefixSize = 4
	maxSize    = stream.Size - prefixSize // more than UDP carries

	// maxLead is the most datagrams that may come before the first with a sample.
	maxLead = 1000

	// maxMarks is the most labels between two samples.
	maxMarks = 256
)

// Append appends a datagram to a stream.
func Append(dst, datagram []byte) []byte {
	return append(binary.BigEndian.AppendUint32(dst, uint32(len(datagram))), datagram...)
}

// A Decoder adds datagrams and labels to a [stream.Decoder]. It is a [device.Source]
// but for Info.
type Decoder struct {
	*stream.Decoder

	// Release, for a decoder that holds samples back, emits one if it can, and reports
	// whether it did. It is told whether more datagrams can come.
	Release func(more bool) bool

	log       problem.Log
	datagrams int64
	instants  int64
	labels    []device.Label
	marks     int // since the last sample
}

// NewDecoder returns a decoder that passes each datagram of r to decode.
func NewDecoder(name string, r io.Reader, decode func(datagram []byte)) *Decoder {
	d := &Decoder{Decoder: stream.New(name, r), Release: func(bool) bool { return false }}
	d.Info.Format = name
	d.Step = func() bool { return d.Release(true) || d.next(decode) || d.Ended() && d.Release(false) }
	if conn, ok := r.(*Conn); ok {
		conn.reportf = d.Reportf
	}
	return d
}

// next passes the next datagram to decode, and reports whether there was one.
func (d *Decoder) next(decode func(datagram []byte)) bool {
	p := d.Bytes()
	if len(p) < prefixSize {
		return false
	}
	size := binary.BigEndian.Uint32(p)
	if size > maxSize {
		if !d.Release(false) {
			d.Fail(fmt.Errorf("a datagram claims %d bytes, and none has more than %d", size, maxSize))
		}
		return true
	}
	end := prefixSize + int(size)
	if len(p) < end {
		return false
	}
	d.datagrams++
	decode(p[prefixSize:end:end])
	d.Take(end)
	return true
}

// Await decodes until the channels are known, which must be within the first 1000
// datagrams. Otherwise it returns an error, with what why says of those that came instead.
func (d *Decoder) Await(why func() string) error {
	d.Until(func() bool { return d.Info.Channels != nil || d.datagrams == maxLead })
	if d.Info.Channels != nil {
		return nil
	}
	reason := why()
	err := d.Refuse("%s", cmp.Or(reason, "no datagram came"))
	if silence, ok := errors.AsType[silenceError](err); ok {
		return fmt.Errorf("%s: %s", d.Info.Format, cmp.Or(reason, string(silence)))
	}
	return err
}

// Emit is as in [stream.Decoder].
func (d *Decoder) Emit(samples ...float64) {
	d.Decoder.Emit(samples...)
	d.instants, d.marks = d.instants+1, 0
}

// Lose is as in [stream.Decoder].
func (d *Decoder) Lose(n int) {
	d.Decoder.Lose(n)
	d.instants += int64(n)
}

func (d *Decoder) seconds() float64 {
	if d.instants == 0 {
		return 0
	}
	return float64(d.instants) / d.Info.Channels[0].Rate
}

// Mark labels the time of the next sample.
func (d *Decoder) Mark(name string) {
	if d.marks++; d.marks <= maxMarks {
		d.labels = append(d.labels, device.Label{Onset: d.seconds(), Name: name})
	} else if d.marks == maxMarks+1 {
		d.Reportf("over %d markers came with no sample between them, and the rest are left out", maxMarks)
	}
}

// Reportf records a problem at the time of the next sample.
func (d *Decoder) Reportf(format string, args ...any) {
	if d.log.Room() {
		d.log.Addf("at %.3f s, %s", d.seconds(), fmt.Sprintf(format, args...))
	}
}

// Status is as in [device.Source].
func (d *Decoder) Status() device.Status {
	s := d.Decoder.Status()
	if s.Problems == nil {
		s.Problems = d.log.List()
	} else {
		s.Problems = append(d.log.List(), s.Problems...)
	}
	return s
}

// Read is as in [device.Source]. Labels wait for a sample or the end, so that they
// cannot pass for signal on a link that has lost its own.
func (d *Decoder) Read(b *device.Block) error {
	err := d.Decoder.Read(b)
	b.Labels, d.labels = append(b.Labels, d.labels...), d.labels[:0]
	if len(b.Labels) > 0 {
		return nil
	}
	return err
}
