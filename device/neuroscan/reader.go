package neuroscan

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/lookahead"
	"github.com/vigil/vigil/device/internal/problem"
)

// readSize is about how many bytes of a file make one block.
const readSize = 1 << 15

// Settings tell what a file may leave open.
type Settings struct {
	// Bits is the size of a sample, 16 or 32. By default it is found from the file.
	Bits int
}

// A Reader decodes a .cnt file. It is a [device.Source].
type Reader struct {
	*header
	in       *lookahead.Reader
	width    int // bytes in a count
	inferred bool
	total    int64 // samples to deliver
	done     int64
	table    *eventTable // nil until the samples have ended
	problems problem.Log
	skipped  int64
	err      error
}

// NewReader reads the header of a .cnt file. If r is an [io.Seeker], that spares
// reading ahead for the width of the samples.
func NewReader(r io.Reader, s Settings) (*Reader, error) {
	x := &Reader{in: lookahead.New(r), width: s.Bits / 8}
	if s.Bits != 0 && s.Bits != 16 && s.Bits != 32 {
		return nil, fmt.Errorf("neuroscan: Bits is %d, not 16 or 32", s.Bits)
	}
	if err := x.open(asFile(r)); err != nil {
		return nil, fmt.Errorf("neuroscan: %w", err)
	}
	return x, nil
}

func (r *Reader) open(f *file) (err error) {
	if r.header, err = readHeader(r.in); err != nil {
		return err
	}
	if r.width == 0 {
		if r.width, err = r.statedWidth(r.in, f); err != nil {
			return err
		}
	}
	if r.inferred = r.width == 0; r.inferred {
		if r.width, err = r.inferWidth(r.in); err != nil {
			return err
		}
		r.problems.Addf("the size of a sample is not stated within reach, and %d bits is inferred from the signal", 8*r.width)
	}
	if r.run <= 1 {
		r.run = r.width
	}
	if r.run%r.width != 0 {
		return fmt.Errorf("the header claims blocks of %d bytes at byte 894, which cannot hold %d-bit samples", r.run, 8*r.width)
	}
	for c, g := range r.gains {
		setRange(&r.channels[c], g, r.width)
	}
	if len(r.bad) > 0 {
		r.problems.Addf("the file marks these channels as bad: %s", strings.Join(r.bad, ", "))
	}
	r.countSamples()
	return nil
}

func (r *Reader) countSamples() {
	if r.events == 0 {
		r.total = math.MaxInt64
		r.problems.Addf("the header points to no events, as when a recording is interrupted; all that follows it is read as samples")
		return
	}
	space, block := r.events-r.data, int64(r.run*len(r.gains))
	r.total = space / block * int64(r.run/r.width)
	switch {
	case r.samples > r.total:
		r.problems.Addf("the header counts %d samples, but there is room for %d", r.samples, r.total)
	case r.samples > 0:
		r.total = r.samples
	case space%block != 0:
		r.skipped += space % block
		r.problems.Addf("the last %d bytes before the events make no whole block of samples", space%block)
	}
}

// Info describes the file. The format is "neuroscan".
func (r *Reader) Info() device.Info { return device.Info{Format: "neuroscan", Channels: r.channels} }

// Status tells what has been found wrong with the file so far.
func (r *Reader) Status() device.Status {
	return device.Status{SkippedBytes: r.skipped, Problems: r.problems.List()}
}

// Read replaces the content of b with the next samples or, after the last, events.
func (r *Reader) Read(b *device.Block) error {
	b.Reset(len(r.gains))
	for r.err == nil && len(b.Samples[0]) == 0 && len(b.Labels) == 0 {
		if r.done < r.total {
			r.readSamples(b)
		} else {
			r.readEvents(b)
		}
	}
	if len(b.Samples[0]) > 0 || len(b.Labels) > 0 {
		return nil
	}
	return r.err
}

func (r *Reader) readSamples(b *device.Block) {
	block, perRun := r.run*len(r.gains), r.run/r.width
	n := int(min(int64(max(readSize/block, 1)*perRun), r.total-r.done))
	data := r.in.Peek((n + perRun - 1) / perRun * block)
	blocks := len(data) / block
	if blocks == 0 {
		r.skipped += int64(len(data))
		if r.events > 0 || len(data) > 0 {
			r.problems.Addf("the file ends at byte %d, after %d whole samples and without its events", r.in.Offset()+int64(len(data)), r.done)
		}
		r.end()
		return
	}
	n = min(n, blocks*perRun)
	for c, g := range r.gains {
		x := slices.Grow(b.Samples[c], blocks*perRun)
		for start := c * r.run; start < blocks*block; start += block {
			for i := start; i < start+r.run; i += r.width {
				x = append(x, g.microvolts(count(data[i:], r.width)))
			}
		}
		b.Samples[c] = x[:n]
	}
	r.done += int64(n)
	r.in.Discard(int64(blocks * block))
}

// end ends the stream, with an error if the input failed or its flag contradicts
// the inferred width.
func (r *Reader) end() {
	r.err = io.EOF
	if ahead := r.flag - r.in.Offset(); r.inferred && r.flag > 0 && ahead >= 0 {
		r.in.Discard(ahead)
		if b := r.in.Peek(1); len(b) == 1 && flagWidth(b[0]) != r.width {
			r.err = fmt.Errorf("neuroscan: the samples were misread as %d-bit, for byte %d says %d; state that, or read from a file",
				8*r.width, r.flag, 8*flagWidth(b[0]))
		}
	}
	if err := r.in.Err(); err != nil {
		r.err = fmt.Errorf("neuroscan: %w", err)
	}
}
