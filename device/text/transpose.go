package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// transpose turns a table that has a channel in each row, as EEGLAB exports it. Since
// its first instant ends only with the last line, all of it is held in memory.
func (d *Reader) transpose() error {
	if errors.Is(d.inErr, errLong) && len(token.FindAll(d.in.rest, 1024)) == 1024 {
		d.in.limit, d.inErr = MaxTransposed, nil
		d.holdUpTo(math.MaxInt)
	}
	defer func(in *lines) { in.limit = MaxLine }(d.in)
	var rows []line
	var names [][]byte
	width, size, labelled := 0, 0, true
	for i := 0; i < len(d.held) || width > 0 && d.holdUpTo(math.MaxInt); i++ {
		l := d.held[i]
		cells := token.FindAll(l.text[:min(len(l.text), MaxLine)], -1)
		cells = cells[:max(0, len(cells)-1)] // The last may be cut.
		if isComment(l.text) || len(cells) <= 16 && width == 0 {
			continue
		}
		words := len(cells)
		for words > 0 && (isValue(cells[words-1]) || isMissing(cells[words-1])) {
			words--
		}
		if words > 3 {
			return nil // a header, or a row with words in it
		}
		name := bytes.Join(cells[:words], nil)
		labelled = labelled && (len(name) > 0 || len(rows) == 0) && !slices.ContainsFunc(names, func(n []byte) bool { return bytes.Equal(n, name) })
		rows, names, width = append(rows, l), append(names, name), max(width, len(cells))
		if len(rows) >= width || len(rows) > MaxColumns || !labelled && (width < 100 || 4*len(rows) > width) {
			return nil
		}
		d.in.limit = MaxTransposed
		if size += len(l.text); size > MaxTransposed {
			return fmt.Errorf("text: line %d: a table with a channel in each row may have %d bytes; save it with a channel in each column", l.number, MaxTransposed)
		}
	}
	if len(rows) == 0 || !errors.Is(d.inErr, io.EOF) || len(names[len(names)-1]) == 0 && width < 100 {
		return nil
	}

	t := &transposed{}
	var starts [][]byte
	for _, l := range d.held {
		if l.number < rows[0].number {
			t.out = append(append(t.out, l.text...), '\n')
		}
	}
	for _, l := range rows {
		t.rows, starts = append(t.rows, l.text), append(starts, l.text[:min(len(l.text), 1024)])
	}
	t.delimiter = findDelimiter(starts)
	d.problems.Addf("the table is read with a channel in each of its %d rows, so a line in a message is a column of the file", len(rows))
	d.in, d.inErr, d.live, d.held, d.heldBytes = newLines(t), nil, false, nil, 0
	d.holdSample()
	return nil
}

// transposed gives the columns of some rows as lines.
type transposed struct {
	rows      [][]byte // what is left of each
	delimiter byte
	buf, out  []byte
}

func (t *transposed) Read(p []byte) (int, error) {
	if len(t.out) == 0 {
		if !slices.ContainsFunc(t.rows, func(row []byte) bool { return len(row) > 0 }) {
			return 0, io.EOF
		}
		t.buf = t.buf[:0]
		for i, row := range t.rows {
			var cell []byte
			cell, t.rows[i], _ = cutCell(row, t.delimiter)
			t.buf = append(append(t.buf, cell...), t.delimiter)
		}
		t.buf[len(t.buf)-1] = '\n'
		t.out = t.buf
	}
	n := copy(p, t.out)
	t.out = t.out[n:]
	return n, nil
}
