package text

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/problem"
)

// blockSize is about the most samples in a block, over all channels.
const blockSize = 4096

// A Reader is a [device.Source] that decodes a table, from a file or as a device
// prints it.
type Reader struct {
	info    device.Info
	table   *table
	columns []column
	export  export
	plan    plan
	rate    float64

	in        *lines
	live      bool   // it may be a device, which must not be waited for
	held      []line // read ahead and not yet parsed
	heldBytes int
	inErr     error // what follows them
	cells     [][]byte
	garbled   bool // has been reported

	row, ahead *row
	waiting    bool  // row has yet to be delivered
	peeked     bool  // ahead follows it
	gap        int64 // rows of NaN to deliver first
	rows       int64 // delivered, with those filled in
	filled     int64
	err        error

	clock     clockTrack
	counter   counterTrack
	noContact []bool // at the row in hand
	headband  bool   // is off
	extra     tag    // for a marker column that the header lacks

	status   device.Status
	problems problem.Log
}

// Info describes the table. Its format is "text", "arff", "testbench",
// "emotivpro", "openbci-gui", "brainflow", "muse-lsl" or "mindmonitor". Columns
// without a name are labelled ch1, ch2 and so on.
func (d *Reader) Info() device.Info { return d.info }

// Status counts as lost the rows in which every channel is NaN, and as bad
// packets the lines that could not be read in full.
func (d *Reader) Status() device.Status {
	s := d.status
	if s.Problems = d.problems.List(); d.clock.stalls > 0 && !d.clock.even && d.counter.step == 0 {
		s.Problems = append(s.Problems, fmt.Sprintf("timestamps that do not increase: %d; rows are timed by counting them", d.clock.stalls))
	}
	return s
}

// Read implements [device.Source].
func (d *Reader) Read(b *device.Block) error {
	b.Reset(len(d.info.Channels))
	size := 0 // in rows
	for d.err == nil && size*len(b.Samples)+len(b.Labels) < blockSize {
		if !d.waiting {
			if (size > 0 || len(b.Labels) > 0) && !d.peeked && len(d.held) == 0 && !d.in.ready() {
				break
			}
			d.advance(b)
			continue
		}
		if size == 0 {
			d.copyContact(b.NoContact)
		} else if !d.sameContact(b.NoContact) {
			break
		}
		d.deliver(b)
		size++
	}
	if size > 0 || len(b.Labels) > 0 {
		return nil
	}
	return d.err
}

// fetch parses the next line into r.
func (d *Reader) fetch(r *row) error {
	var l line
	if len(d.held) > 0 {
		l, d.held[0] = d.held[0], line{}
		d.held = d.held[1:]
	} else if d.inErr == nil {
		l, d.inErr = d.in.next()
	}
	if l.text == nil {
		return d.inErr
	}
	d.parse(r, l)
	d.checkEncoding(l)
	return nil
}

// checkEncoding reports the first line that is in an unknown code page.
func (d *Reader) checkEncoding(l line) {
	if !d.garbled && l.garbles(l.text) {
		d.garbled = true
		d.problems.Addf("line %d %s", l.number, garbled)
	}
}

// peek returns the line after the row in hand, or nil at the end.
func (d *Reader) peek() *row {
	for !d.peeked && d.fetch(d.ahead) == nil {
		d.peeked = d.ahead.kind != nothing
	}
	if !d.peeked {
		return nil
	}
	return d.ahead
}

// advance takes the next line, and leaves it waiting if it is a sample.
func (d *Reader) advance(b *device.Block) {
	if d.peeked {
		d.row, d.ahead, d.peeked = d.ahead, d.row, false
	} else if d.err = d.fetch(d.row); d.err != nil {
		for i := range d.plan.tags {
			d.plan.tags[i].finish(b, d)
		}
		d.extra.flush(b, d)
		return
	}
	r := d.row
	if r.kind == event {
		for _, text := range r.tags {
			moment := tag{text: text, start: d.rows}
			moment.flush(b, d)
		}
	}
	if r.kind == nothing || r.kind == event || !d.check(r) {
		return
	}
	for i, c := range d.plan.contacts {
		// Slower streams leave cells empty, and the last word stands.
		if q := r.quality[i]; !math.IsNaN(q) {
			off := c.role == quality && q == 0 || c.role == horseshoe && q >= 4
			if c.channel < 0 {
				d.headband = off
			} else {
				d.noContact[c.channel] = off
			}
		}
	}
	d.gap, d.waiting = int64(d.gapBefore()), true
	d.filled += d.gap
}

// check reports what is wrong with a row, and whether it stands for a sample.
func (d *Reader) check(r *row) bool {
	cut := r.kind != prose && (r.short || r.clipped || r.kind == unreadable && r.width < len(d.columns)) && d.peek() == nil && errors.Is(d.inErr, io.EOF)
	if !cut && r.kind == sample && r.bad < 0 && !r.short {
		return true
	}
	if d.status.BadPackets++; d.problems.Room() {
		switch {
		case r.line == d.table.fragment:
			d.problems.Addf("line %d looks like the end of a row whose start is missing, and is taken as lost", r.line)
		case cut && r.width >= d.table.width:
			d.problems.Addf("the file is cut short: line %d ends within its last number and is left out", r.line)
		case cut:
			d.problems.Addf("the file is cut short: line %d has %d of %d cells and is left out", r.line, r.width, d.table.width)
		case r.kind == prose:
			d.problems.Addf("line %d is not a row of numbers and is left out: %s", r.line, quote(r.text))
		case r.kind == unreadable || r.bad < 0:
			d.problems.Addf("line %d has %d cells instead of %d", r.line, r.width, d.table.width)
		default:
			d.problems.Addf("line %d, %s: %s is not a number", r.line, describeColumn(r.bad, d.columns[r.bad]), quote(r.text))
		}
	}
	return !cut && r.kind != prose
}

func (d *Reader) copyContact(dst []bool) {
	for c, off := range d.noContact {
		dst[c] = off || d.headband
	}
}

func (d *Reader) sameContact(flags []bool) bool {
	if len(d.plan.contacts) == 0 {
		return true
	}
	return slices.EqualFunc(flags, d.noContact, func(flag, off bool) bool { return flag == (off || d.headband) })
}

// deliver adds one row to b: of the gap while that lasts, then the row in hand.
func (d *Reader) deliver(b *device.Block) {
	lost := true
	for c, x := range d.row.values {
		if d.gap > 0 {
			x = math.NaN()
		}
		b.Samples[c], lost = append(b.Samples[c], x), lost && math.IsNaN(x)
	}
	if lost {
		d.status.Lost++
	}
	if d.gap > 0 {
		d.gap--
	} else {
		d.waiting = false
		if d.row.kind == sample {
			for i := range d.plan.tags {
				d.plan.tags[i].see(b, d.row.tags[i], d.rows, d)
			}
			d.extra.see(b, d.row.tags[len(d.plan.tags)], d.rows, d)
		}
	}
	d.rows++
}
