package edf

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/problem"
	"github.com/vigil/vigil/internal/vec"
)

// fillBlock is about the number of samples in a block that fills a gap.
const fillBlock = 1 << 16

// A Reader is a [device.Source] that decodes EDF, EDF+, BDF or BDF+. Each block
// is one data record or part of a gap, which is filled with NaN. Annotation
// signals are not channels: their texts are the labels.
type Reader struct {
	h  *header
	in *bufio.Reader

	record  []byte
	notes   notes
	waiting bool  // the record has been read but not delivered
	count   int64 // records read
	err     error // what follows the waiting record

	origin float64 // start of the first record on the file's clock
	skew   float64 // how far that clock has strayed from the count of samples
	at     float64 // time delivered, in records
	gapEnd float64 // time at which the waiting record starts, in records
	filled float64 // length of all gaps, in records
	total  int     // samples in a record

	headset  headset
	status   device.Status
	problems problem.Log
}

// NewReader reads the header from r, and the first record too, which gives the
// start its fraction of a second.
func NewReader(r io.Reader) (*Reader, error) {
	in := bufio.NewReaderSize(r, 16<<10) // Larger records bypass the buffer.
	h, err := readHeader(in)
	if err != nil {
		return nil, err
	}
	d := &Reader{h: h, in: in, headset: findHeadset(h.info.Channels)}
	for i, c := range h.info.Channels {
		d.total += h.signals[i].samples
		if c.Err != nil {
			d.problems.Addf("%v", c.Err)
		}
	}
	if h.discontinuous && len(h.notes) == 0 {
		d.problems.Addf("the recording is marked as discontinuous but has no annotations to place its records, so they are joined")
	}
	if len(h.notes) > 0 {
		d.err = d.next()
	}
	if !h.info.Start.IsZero() && math.Abs(d.origin) < 1e9 {
		h.info.Start = h.info.Start.Add(time.Duration(math.Round(d.origin * 1e9)))
	}
	return d, nil
}

// Info describes the file. Its format is "edf" or "bdf". The format has no time
// zones, so Start is the recorder's clock labelled as UTC.
func (d *Reader) Info() device.Info { return d.h.info }

// Status reports gaps, broken channels and annotations and, once the end is
// reached, a wrong record count. SkippedBytes is the size of a partial last
// record.
func (d *Reader) Status() device.Status {
	s := d.status
	s.Problems = d.problems.List()
	return s
}

// Read implements [device.Source].
func (d *Reader) Read(b *device.Block) error {
	b.Reset(len(d.h.signals))
	for d.err == nil {
		switch {
		case !d.waiting:
			d.err = d.next()
		case d.at < d.gapEnd:
			if d.fill(b) {
				return nil
			}
		default:
			if d.deliver(b) {
				return nil
			}
		}
	}
	return d.err
}

// next reads a record and finds its place in time.
func (d *Reader) next() error {
	// The buffer grows only as data arrive, whatever the header claims.
	d.record = d.record[:0]
	for have := 0; have < d.h.recordSize; have = len(d.record) {
		step := min(d.h.recordSize-have, max(have, 64<<10))
		d.record = slices.Grow(d.record, step)
		n, err := io.ReadFull(d.in, d.record[have:have+step])
		d.record = d.record[:have+n]
		if isEnd(err) {
			d.finish()
			return io.EOF
		}
		if err != nil {
			return fmt.Errorf("edf: record %d: %w", d.count+1, err)
		}
	}
	d.count++
	d.waiting = true
	if d.notes.parse(d.record, d.h.notes); d.notes.bad > 0 && d.problems.Room() {
		d.problems.Addf("record %d: unreadable annotations: %d", d.count, d.notes.bad)
	}
	return d.place()
}

// finish reports how the end of the file differs from what the header claims.
func (d *Reader) finish() {
	claimed, partial := int64(d.h.records), ""
	if n := len(d.record); n > 0 {
		d.status.SkippedBytes = int64(n)
		partial = fmt.Sprintf("record %d has %d of its %d bytes and is left out", d.count+1, n, d.h.recordSize)
		if claimed <= d.count {
			d.problems.Addf("the file is cut short: %s", partial)
		}
	}
	switch {
	case claimed < 0:
		d.problems.Addf("the header has no record count, as after an interrupted recording; the file holds %d", d.count)
	case claimed > d.count && partial != "":
		d.problems.Addf("the file is cut short: it holds %d of the %d records that its header claims; %s", d.count, claimed, partial)
	case claimed > d.count:
		d.problems.Addf("the file is cut short: it holds %d of the %d records that its header claims", d.count, claimed)
	case claimed < d.count:
		d.problems.Addf("the file holds %d records, though its header claims %d", d.count, claimed)
	}
}

// place compares the start of the waiting record with the end of the last.
func (d *Reader) place() error {
	if d.total == 0 || len(d.h.notes) == 0 {
		return nil
	}
	if math.IsNaN(d.notes.start) {
		if d.h.discontinuous && d.problems.Room() {
			d.problems.Addf("record %d has no start time and is joined to the one before", d.count)
		}
		return nil
	}
	if d.count == 1 {
		d.origin = d.notes.start
	}
	now := d.at * d.h.duration
	step := d.notes.start - d.origin - d.skew - now
	fastest := 0
	for _, s := range d.h.signals {
		fastest = max(fastest, s.samples)
	}
	// Gaps are whole samples of the fastest channel.
	gap := math.Round(step/d.h.duration*float64(fastest)) / float64(fastest)
	switch {
	case gap == 0:
	case gap < 0 || !d.h.discontinuous:
		d.skew += step
		if d.problems.Room() {
			d.problems.Addf("record %d: the clock jumps by %.6g s at %.6g s; the records are joined", d.count, step, now)
		}
	case step > MaxGap:
		return fmt.Errorf("edf: record %d: a gap of %.6g s is past the limit of %d s", d.count, step, MaxGap)
	case (d.filled+gap)*float64(d.total) > MaxFill:
		return fmt.Errorf("edf: record %d: a gap of %.6g s takes the gaps past the limit of %d samples", d.count, step, MaxFill)
	default:
		d.filled += gap
		d.gapEnd = d.at + gap
		if d.problems.Room() {
			d.problems.Addf("record %d: a gap of %.6g s at %.6g s", d.count, step, now)
		}
	}
	return nil
}

// fill puts the next part of a gap in b, and reports whether it has a sample.
func (d *Reader) fill(b *device.Block) bool {
	end := min(d.gapEnd, d.at+float64(max(1, fillBlock/d.total)))
	most := 0
	for c := range d.h.signals {
		s := &d.h.signals[c]
		// Rounding the ends rather than the length keeps channels in step.
		n := int(math.Round(end*float64(s.samples)) - math.Round(d.at*float64(s.samples)))
		n = s.take(n)
		for range n {
			b.Samples[c] = append(b.Samples[c], math.NaN())
		}
		most = max(most, n)
	}
	d.at = end
	d.status.Lost += int64(most)
	return most > 0
}

// deliver decodes the waiting record into b, and reports whether it held a
// sample or a label.
func (d *Reader) deliver(b *device.Block) bool {
	most, lost := 0, 0
	for c := range d.h.signals {
		s := &d.h.signals[c]
		n := s.take(s.samples)
		b.Samples[c] = slices.Grow(b.Samples[c], n)[:n]
		most, lost = max(most, n), max(lost, s.decode(b.Samples[c], s.bytes(d.record), d.h.width))
	}
	d.status.Lost += int64(max(lost, d.headset.apply(b)))
	for _, l := range d.notes.labels {
		if !d.h.marksLost || l.Name != lostLabel {
			l.Onset -= d.origin
			b.Labels = append(b.Labels, l)
		}
	}
	d.at++
	d.waiting = false
	return most > 0 || len(b.Labels) > 0
}

// take returns how many of the next n samples come before the padding.
func (s *signal) take(n int) int {
	n = int(min(int64(n), s.left))
	s.left -= int64(n)
	return n
}

// decode scales the counts in raw into dst, and returns how many are lost.
// Counts outside the digital range are common, and are not clamped.
func (s *signal) decode(dst []float64, raw []byte, width int) (lost int) {
	gain, offset := s.gain, s.offset
	if width == 2 {
		vec.ScaleCounts(dst, raw, gain, offset)
	} else {
		for i := range dst {
			p := raw[3*i : 3*i+3]
			dst[i] = float64(int32(p[0])|int32(p[1])<<8|int32(int8(p[2]))<<16)*gain + offset
		}
	}
	// The lowest count is a zero and then 0x80, which most records do not hold.
	if s.marksLost && bytes.Contains(raw, []byte{0, 0x80}) {
		for i := range dst {
			if p := raw[width*i:][:width]; p[width-1] == 0x80 && p[0]|p[width-2] == 0 {
				dst[i] = math.NaN()
				lost++
			}
		}
	}
	return lost
}
