package text

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/clock"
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

	translated []byte

	// A line is parsed into a row, waits in the queue for the tracker's verdict, and is
	// then in hand until it and the gap before it are delivered.
	ahead  *row // has been parsed, and not yet queued
	queue  []*row
	next   int  // the first row of the queue that still waits
	queued int  // bytes
	ended  bool // no row will be added
	unused []*row
	row    *row  // in hand
	gap    int64 // rows of NaN to deliver first
	rows   int64 // delivered, with those filled in
	filled int64
	err    error

	time         timeColumn
	tracker      *clock.Tracker
	conflict     bool  // between the stamps and the rate has been reported
	stalls       int64 // stamps that did not increase
	stallsMatter bool  // no counter makes up for them

	noContact []bool // at the row in hand
	headband  bool   // is off
	extra     tag    // for a marker column that the header lacks

	status   device.Status
	problems problem.Log
}

// Info describes the table. Its format is "text", "arff", or the name of an export, such
// as "openbci-gui". Columns without a name are labelled ch1, ch2 and so on.
func (d *Reader) Info() device.Info { return d.info }

// Status counts as lost the rows in which every channel is NaN, and as bad
// packets the lines that could not be read in full.
func (d *Reader) Status() device.Status {
	s := d.status
	s.Problems = d.problems.List()
	if rate, conflict := d.tracker.Drift(); conflict && !d.conflict {
		s.Problems = append(s.Problems, fmt.Sprintf("the time stamps give a rate of %.4g Hz, not the %g Hz by which time is counted", rate, d.rate))
	}
	if d.stalls > 0 && d.stallsMatter {
		s.Problems = append(s.Problems, fmt.Sprintf("timestamps that do not increase: %d; rows are timed by counting them", d.stalls))
	}
	return s
}

// Read implements [device.Source].
func (d *Reader) Read(b *device.Block) error {
	b.Reset(len(d.info.Channels))
	size := 0 // in rows
	for d.err == nil && size*len(b.Samples)+len(b.Labels) < blockSize {
		if d.row == nil {
			if d.advance(b) {
				continue
			}
			if (size > 0 || len(b.Labels) > 0) && d.ahead == nil && len(d.held) == 0 && !d.in.ready() {
				break
			}
			d.enqueue()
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

// checkEncoding reports the first line that is in an unknown code page.
func (d *Reader) checkEncoding(l line) {
	if !d.garbled && l.garbles(l.text) {
		d.garbled = true
		d.problems.Addf("line %d %s", l.number, garbled)
	}
}

func (d *Reader) readContact(r *row) {
	for i, c := range d.plan.contacts {
		// Slower streams leave cells empty, and the last word stands.
		switch q := r.quality[i]; {
		case math.IsNaN(q):
		case c.channel < 0:
			d.headband = c.isOff(q)
		default:
			d.noContact[c.channel] = c.isOff(q)
		}
	}
}

// check reports what is wrong with a row, and whether it stands for a sample.
func (d *Reader) check(r *row) bool {
	cut := r.kind != prose && (r.short || r.clipped || r.kind == unreadable && r.width < len(d.columns)) && d.atEnd() && errors.Is(d.inErr, io.EOF)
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
		if d.row.kind == sample {
			d.label(b, d.row)
		}
		d.release(d.row)
		d.row = nil
	}
	d.rows++
}
