package text

import (
	"bytes"
	"math"
	"strconv"

	"golang.org/x/text/width"

	"github.com/vigil/vigil/device"
)

// A tag is a column that labels rows. A run of rows with the same text makes one
// label, which is given when the run ends.
type tag struct {
	column  int
	always  bool // zero is a class too, rather than the lack of a marker
	guessed bool // the column holds text, which may be no more than a remark on all rows
	eyes    bool // the classes are those of the EEG Eye State data set

	text       []byte // of the run in hand
	start, end int64  // its rows
}

// see takes the text of the tag at the given row.
func (t *tag) see(b *device.Block, text []byte, row int64, d *Reader) {
	if !bytes.EqualFold(text, t.text) {
		t.flush(b, d)
		t.text, t.start = append(t.text, text...), row
	}
	t.end = row + 1
}

// finish ends the last run.
func (t *tag) finish(b *device.Block, d *Reader) {
	if !t.guessed || t.start > 0 || isEyeState(t.text) {
		t.flush(b, d)
	}
}

func isEyeState(text []byte) bool {
	return bytes.EqualFold(text, []byte("open")) || bytes.EqualFold(text, []byte("closed"))
}

// flush ends the run in hand.
func (t *tag) flush(b *device.Block, d *Reader) {
	text := t.text
	t.text = t.text[:0]
	x, isNumber := number(text, d.table.mark)
	if isMissing(text) || isNumber && x == 0 && !t.always {
		return
	}
	l := device.Label{Onset: float64(t.start) / d.rate, Name: labelName(text)}
	if t.always || t.end > t.start+1 {
		l.Duration = float64(t.end-t.start) / d.rate
	}
	switch {
	case t.eyes && isNumber && x == 0:
		l.Name = "open"
	case t.eyes && x == 1:
		l.Name = "closed"
	case isNumber && math.Abs(x) < 1e15:
		l.Name = strconv.FormatFloat(x, 'f', -1, 64) // so that 1.000 is 1
	}
	b.Labels = append(b.Labels, l)
}

// labelName returns a cell as the name of a label. Letters typed at full width
// become plain ones, so that the name is known for what it is.
func labelName(cell []byte) string { return width.Fold.String(unescape(cell)) }

// label adds to b the labels that a row gives or ends.
func (d *Reader) label(b *device.Block, r *row) {
	for i := range d.plan.tags {
		d.plan.tags[i].see(b, r.tags[i], d.rows, d)
	}
	d.extra.see(b, r.tags[len(d.plan.tags)], d.rows, d)
	for _, l := range r.labels {
		l.Onset += float64(d.rows) / d.rate
		b.Labels = append(b.Labels, l)
	}
}
