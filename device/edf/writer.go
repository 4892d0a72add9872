package edf

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device"
)

// MaxLabel is the length in bytes of the longest text that a [Writer] puts in one
// annotation. A longer name is spread over several with the same onset.
const MaxLabel = 200

// maxRecords is the highest count that the header can hold.
const maxRecords = 99999999

var (
	errClosed = errors.New("edf: the writer is closed")
	errZero   = errors.New("edf: the writer was not opened by Create, NewWriter or NewRecorder")
)

// Settings configure a [Writer]. The zero value writes EDF+.
type Settings struct {
	// BDF writes BDF+, which has 24 bits a sample instead of 16. Other programs
	// expect the name of such a file to end in .bdf.
	BDF bool
}

// A Writer records blocks as continuous EDF+ or BDF+. Records last a second, or a
// little longer where a fractional rate needs it. Each is written, and counted in
// the header, as soon as it is full, so a killed process loses only the last.
//
// A channel is scaled to its Min and Max. If these are unknown, or so far apart
// that a step would pass 0.5 µV, it is scaled to a range around its first
// samples: ±262 mV in steps of 1/32 µV in BDF; in EDF ±8 mV in steps of 0.25 µV
// or, for a wide converter or an offset above 8 mV, ±32 mV in steps of 1 µV.
// Samples that stray from the range are clipped, and counted by
// [Writer.Clipped]. BDF therefore suits DC-coupled amplifiers better, and a
// [Recorder] suits any.
//
// Samples that are NaN, or taken without contact, are NaN to a [Reader]. Other
// programs see the bottom of the range, under an annotation BAD_lost_samples
// that a Reader hides. They also see the last record filled up with the last
// value, where a Reader returns just the samples written.
//
// The format cuts the labels of channels to 16 characters of ASCII, and keeps
// the clock time of the start but not its zone. Other programs see a date outside
// 1985 to 2084 as unknown.
type Writer struct {
	layout
	out  io.WriterAt
	file *os.File // if the writer has opened it
	err  error

	adapt func(*Writer) error // if not nil, may change the scales before a record

	buf     []byte
	records int
	clipped int64
	lost    device.Label // the latest span of lost samples, not yet annotated

	// Annotations may lie in any record. They fill the file from its start, so
	// that they are saved at once and a burst of them finds room.
	notes      [][]byte // entries that wait for room
	noteRecord int      // the record being filled
	noteUsed   int      // its bytes in use, after its start time
}

// Create creates or truncates the named file and returns a writer that closes it.
// The file is BDF+ if its name ends in .bdf, and EDF+ otherwise.
func Create(name string, info device.Info) (*Writer, error) {
	l, err := newLayout(info, Settings{BDF: strings.EqualFold(filepath.Ext(name), ".bdf")})
	if err != nil {
		return nil, err
	}
	file, err := os.Create(name)
	if err != nil {
		return nil, fmt.Errorf("edf: %w", err)
	}
	w := &Writer{layout: l, out: file, file: file}
	if w.put(w.header(0), 0); w.err != nil {
		file.Close()
		return nil, w.err
	}
	return w, nil
}

// NewWriter writes a header for the channels of info to out, which must be empty.
func NewWriter(out io.WriterAt, info device.Info, s Settings) (*Writer, error) {
	l, err := newLayout(info, s)
	if err != nil {
		return nil, err
	}
	w := &Writer{layout: l, out: out}
	if w.put(w.header(0), 0); w.err != nil {
		return nil, w.err
	}
	return w, nil
}

// Write records the samples and labels of b, which may be of any size and is not
// kept. A channel that falls three records behind another is filled with NaN.
// After a failure to write, all calls return that error.
func (w *Writer) Write(b *device.Block) error {
	if w.out == nil {
		return errZero
	}
	if len(b.Samples) != len(w.tracks) && len(b.Samples) > 0 {
		return fmt.Errorf("edf: the block has %d channels and the file %d", len(b.Samples), len(w.tracks))
	}
	if w.err != nil {
		return w.err
	}
	for c, x := range b.Samples {
		t := &w.tracks[c]
		if c < len(b.NoContact) && b.NoContact[c] {
			t.pad(len(t.queue)+len(x), math.NaN())
		} else {
			t.queue = append(t.queue, x...)
		}
	}
	for w.err == nil && w.full() {
		for c := range w.tracks {
			w.tracks[c].pad(w.tracks[c].samples, math.NaN())
		}
		w.writeRecord()
	}
	return w.Annotate(b.Labels...)
}

// Annotate records labels, which may refer to any time. One with an impossible
// time is refused with an error that affects no other. Control characters in a
// name become spaces, and an empty name becomes "n/a".
func (w *Writer) Annotate(labels ...device.Label) error {
	if w.out == nil {
		return errZero
	}
	var refused error
	for _, l := range labels {
		if math.Abs(l.Onset) < maxOnset && l.Duration >= 0 && l.Duration < maxOnset {
			w.notes = append(w.notes, w.entries(l)...)
		} else {
			refused = fmt.Errorf("edf: label %q has an onset of %g s and a duration of %g s", l.Name, l.Onset, l.Duration)
		}
	}
	if w.writeNotes(); w.err != nil {
		return w.err
	}
	return refused
}

// Clipped returns the number of samples written that lay outside their range.
func (w *Writer) Clipped() int64 { return w.clipped }

// Close writes the remaining samples and labels, and closes the file if [Create]
// opened it. Closing again does nothing.
func (w *Writer) Close() error {
	if w.out == nil {
		return errZero
	}
	if errors.Is(w.err, errClosed) {
		return nil
	}
	w.finish()
	err := w.err
	if w.file != nil {
		if e := errors.Join(w.file.Sync(), w.file.Close()); e != nil && err == nil {
			err = fmt.Errorf("edf: %w", e)
		}
	}
	w.err = errClosed
	return err
}

// finish adds padded records until they hold all samples and labels.
func (w *Writer) finish() {
	var end float64 // time of the last sample, in records
	for _, t := range w.tracks {
		end = max(end, float64(len(t.queue)-1)/float64(t.samples))
	}
	for c := range w.tracks {
		t := &w.tracks[c]
		t.pad(int(math.Ceil(end*float64(t.samples)-1e-6))-1, math.NaN())
		if t.length < 0 { // A copy may have been made of a writer that was finishing.
			t.length = int64(w.records)*int64(t.samples) + int64(len(t.queue))
		}
	}
	w.put(w.header(w.records), 0)
	for w.err == nil {
		if w.records > 0 && !slices.ContainsFunc(w.tracks, func(t track) bool { return len(t.queue) > 0 }) {
			w.noteLost()
			if w.writeNotes(); len(w.notes) == 0 {
				return
			}
		}
		w.writeRecord()
	}
}

// full reports whether a record is due.
func (w *Writer) full() bool {
	all := len(w.tracks) > 0
	for c := range w.tracks {
		t := &w.tracks[c]
		if len(t.queue) > 3*t.samples {
			return true
		}
		all = all && len(t.queue) >= t.samples
	}
	return all
}

// pad extends the queue to n samples with the given value.
func (t *track) pad(n int, value float64) {
	for len(t.queue) < n {
		t.queue = append(t.queue, value)
	}
}

// next returns the samples of the next record.
func (t *track) next() []float64 { return t.queue[:min(len(t.queue), t.samples)] }

// chooseScales settles the scales of the next record.
func (w *Writer) chooseScales() {
	changed := false
	for c := range w.tracks {
		if t := &w.tracks[c]; !t.scaled {
			// Records before the first real sample are the same on any scale.
			t.scale, t.scaled = chooseScale(t.Channel, t.next(), w.top())
			changed = changed || t.scaled
		}
	}
	if changed {
		w.put(w.header(w.records), 0)
	}
	if w.adapt != nil && w.err == nil {
		if err := w.adapt(w); err != nil {
			w.err = fmt.Errorf("edf: %w", err)
		}
	}
}

// writeRecord takes a record from the queues, padding any that is short.
func (w *Writer) writeRecord() {
	if w.records == maxRecords {
		w.err = fmt.Errorf("edf: the file has reached the limit of %d records", maxRecords)
		return
	}
	if w.chooseScales(); w.err != nil {
		return
	}
	w.buf = w.buf[:0]
	first, end := math.Inf(1), 0.0 // of the lost samples, in records
	for c := range w.tracks {
		t := &w.tracks[c]
		x := t.next()
		for i, v := range x {
			if t.last = v; math.IsNaN(v) && !t.Aux && t.Err == nil {
				first, end = min(first, float64(i)/float64(t.samples)), max(end, float64(i+1)/float64(t.samples))
			}
		}
		var clipped int
		w.buf, clipped = t.encode(w.buf, x, w.width)
		w.clipped += int64(clipped)
		for range t.samples - len(x) {
			w.buf, _ = t.encode(w.buf, []float64{t.last}, w.width)
		}
		// Moving the rest down only when it is short keeps a huge block linear.
		if rest := t.queue[len(x):]; len(rest) < t.samples {
			t.queue = append(t.queue[:0], rest...)
		} else {
			t.queue = rest
		}
	}
	w.trackLost(first, end)
	w.buf = w.appendStart(w.buf, w.records)
	w.buf = append(w.buf, make([]byte, w.dataSize+noteSpace-len(w.buf))...)

	// In this order the file is sound after each step.
	w.put(w.buf, w.offset(w.records))
	w.records++
	w.buf = strconv.AppendInt(w.buf[:0], int64(w.records), 10)
	w.put(w.buf, int64(recordsField.at))
}

// trackLost extends or ends the span of lost samples, given those of the record
// in hand. The end is zero if it has none.
func (w *Writer) trackLost(first, end float64) {
	if first > 0 {
		w.noteLost()
	}
	if end == 0 {
		return
	}
	if w.lost.Name == "" {
		w.lost = device.Label{Onset: (float64(w.records) + first) * w.duration, Name: lostLabel}
	}
	if w.lost.Duration = (float64(w.records)+end)*w.duration - w.lost.Onset; end < 1 {
		w.noteLost()
	}
}

func (w *Writer) noteLost() {
	if w.lost.Name != "" {
		w.notes = append(w.notes, w.entries(w.lost)...)
		w.lost = device.Label{}
	}
}

// writeNotes puts waiting annotations into the records that have room.
func (w *Writer) writeNotes() {
	for len(w.notes) > 0 && w.noteRecord < w.records && w.err == nil {
		w.buf = w.appendStart(w.buf[:0], w.noteRecord)
		entry, at := w.notes[0], len(w.buf)+w.noteUsed
		if at+len(entry) > noteSpace {
			w.noteRecord, w.noteUsed = w.noteRecord+1, 0
			continue
		}
		w.put(entry, w.offset(w.noteRecord)+int64(w.dataSize+at))
		w.notes, w.noteUsed = w.notes[1:], w.noteUsed+len(entry)
	}
}

// put writes p unless an earlier write has failed.
func (w *Writer) put(p []byte, offset int64) {
	if w.err != nil {
		return
	}
	if _, err := w.out.WriteAt(p, offset); err != nil {
		w.err = fmt.Errorf("edf: %w", err)
	}
}
