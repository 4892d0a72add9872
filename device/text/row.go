package text

import (
	"bytes"
	"math"
	"slices"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/clock"
)

// A kind is what a line turns out to be.
type kind int

const (
	nothing    kind = iota // a comment, an empty row or a repeated header
	prose                  // words where a row should be
	event                  // a row with markers and no signal
	sample                 // a row of signal
	unreadable             // a row whose cells cannot be told apart
)

// A row is a parsed line. It does not share the line's storage.
type row struct {
	clock.Tick // with the stamp in the unit of its column
	kind       kind
	line       int64
	width      int       // cells
	values     []float64 // for each channel
	quality    []float64 // for each contact
	tags       [][]byte
	labels     []device.Label // whose onsets count from the row
	size       int            // about its bytes

	short   bool   // it lacks cells that hold signal
	clipped bool   // its last number has lost digits to the end of the file
	bad     int    // the first column that is not a number, or -1
	text    []byte // of that cell, or of the line if it is no sample
}

// release keeps a row for reuse, unless it has held a very long line.
func (d *Reader) release(r *row) {
	if r.size < 1<<12+32*len(r.values) {
		d.unused = append(d.unused, r)
	}
}

func (d *Reader) newRow() *row {
	if n := len(d.unused) - 1; n >= 0 {
		r := d.unused[n]
		d.unused = d.unused[:n]
		return r
	}
	return &row{values: make([]float64, len(d.plan.inputs)), quality: make([]float64, len(d.plan.contacts)), tags: make([][]byte, len(d.plan.tags)+1)}
}

// number returns the number in cell c of the line in hand, or NaN.
func (d *Reader) number(c int) float64 { return d.table.value(d.cells, c) }

// parse fills r from a line. It changes nothing else, so that lines can be parsed
// ahead and again.
func (d *Reader) parse(r *row, l line) {
	r.kind, r.line, r.bad, r.short = nothing, l.number, -1, false
	r.labels, r.size = r.labels[:0], len(l.text)+8*len(r.values)
	if isComment(l.text) || isEmpty(l.text) || d.table.width > 1 && string(l.text) == emptyCell {
		return
	}
	if l.number == d.table.fragment {
		r.kind, r.width, r.clipped, r.Count, r.Stamp = unreadable, len(d.columns), false, math.NaN(), math.NaN()
		r.lose()
		for i := range r.quality {
			r.quality[i] = math.NaN()
		}
		return
	}
	d.cells = d.table.cells(d.cells[:0], l.text)
	r.width = len(d.cells)
	last := at(d.cells, d.table.width-1)
	r.clipped = l.open && !isWord(last) && decimals(last, d.table.mark) < d.plan.decimals
	r.Count, r.Stamp = d.number(d.plan.counter), d.number(d.plan.clock)
	if t, ok := clockTime(at(d.cells, d.plan.clock)); ok {
		r.Stamp = t
	}
	if d.export.fold > 0 {
		r.Count = math.Mod(r.Count, d.export.fold)
	}
	numbers, zeros, empty := 0, 0, 0
	for i, in := range d.plan.inputs {
		x := d.number(in.column)
		r.values[i] = (x - in.offset) * in.scale
		switch cell := at(d.cells, in.column); {
		case x == 0:
			numbers, zeros = numbers+1, zeros+1
		case !math.IsNaN(x):
			numbers++
		case len(cell) == 0:
			empty++
			r.short = r.short || in.column >= r.width
		case r.bad < 0 && (isFault(cell) || !isMissing(cell)):
			r.bad, r.text = in.column, append(r.text[:0], cell...)
		}
	}
	for i, c := range d.plan.contacts {
		r.quality[i] = d.number(c.column)
	}
	for i, t := range d.plan.tags {
		r.tags[i] = append(r.tags[i][:0], at(d.cells, t.column)...)
	}
	extra := trimmed(d.cells[min(len(d.columns), r.width):])
	spare := &r.tags[len(d.plan.tags)]
	*spare = (*spare)[:0]

	first := d.cells[0]
	switch {
	case isWord(first) && !isMissing(first) && d.table.numeric[0] && (numbers == 0 || d.plan.inputs[0].column > 0), numbers == 0 && isWord(r.text) && r.bad >= 0 && !d.table.numeric[0]:
		if !d.isHeader() {
			r.kind, r.text = prose, append(r.text[:0], l.text...)
		}
		return
	case numbers == 0 && d.isHeader(), d.export.ragged && r.width == 1 && !l.open:
		return
	case d.export.sparse && empty == len(r.values):
		r.kind = event
		return
	case d.export.ragged && len(extra) <= 3:
	case len(extra) == 1 && d.table.header != nil && (d.table.delimiter != ',' || d.table.mark != 0 || isWord(extra[0])):
		// Some recorders add a marker column when the first marker comes.
		*spare = append(*spare, extra[0]...)
	case len(extra) > 0, r.short && d.table.header == nil:
		r.kind, r.text = unreadable, append(r.text[:0], l.text...)
		r.Tick = clock.Tick{Stamp: math.NaN(), Count: math.NaN()}
		r.lose()
		return
	}
	r.kind = sample
	if d.export.zeros && zeros == len(r.values) {
		r.lose()
		if !(r.Stamp > 0 || r.Count > 0) && (d.rows == 0 || d.plan.clock >= 0) {
			r.kind = nothing // it has no place in time
		}
	}
	if d.number(d.plan.interpolated) > 0 || d.number(d.plan.valid) == 0 {
		r.lose()
	}
	if c := d.plan.stimuli; len(at(d.cells, c)) > 0 {
		r.listStimuli(d.cells[c], at(d.cells, c+1), at(d.cells, c+2))
	}
}

// listStimuli takes OpenViBE's events, whose names, times and durations are three lists
// parted by colons.
func (r *row) listStimuli(names, times, durations []byte) {
	next := func(list *[]byte) (item []byte) {
		item, *list, _ = bytes.Cut(*list, []byte(":"))
		return item
	}
	for len(names) > 0 {
		l := device.Label{Name: labelName(next(&names))}
		if t, ok := number(next(&times), '.'); ok && !math.IsNaN(r.Stamp) {
			l.Onset = t - r.Stamp
		}
		if t, ok := number(next(&durations), '.'); ok && t > 0 {
			l.Duration = t
		}
		r.labels = append(r.labels, l)
	}
}

// lose replaces the values of r with NaN.
func (r *row) lose() {
	for i := range r.values {
		r.values[i] = math.NaN()
	}
}

// isHeader reports whether the line in hand repeats the header.
func (d *Reader) isHeader() bool {
	h := d.table.header
	return len(h) > 0 && len(d.cells) > 0 && slices.EqualFunc(h[:min(len(h), 2)], d.cells[:min(len(d.cells), 2)],
		func(name string, cell []byte) bool { return bytes.EqualFold([]byte(name), cell) })
}
