package brainvision

import (
	"bufio"
	"errors"
	"io"
	"math"
	"strconv"
)

// maxCell is the length from which a cell is no number.
const maxCell = 64

// A scanner splits text data into cells, in constant memory however long its lines are.
type scanner struct {
	in           *bufio.Reader
	decimalComma bool
	cell         []byte
	offset       int64
	err          error
}

func (h *header) scanner(r io.Reader) *scanner {
	return &scanner{in: bufio.NewReader(r), decimalComma: h.decimalComma}
}

// next reads the next cell of the line, and reports false at its end, which it leaves unread.
func (s *scanner) next() bool {
	for s.cell = s.cell[:0]; s.err == nil; s.offset++ {
		var c byte
		switch c, s.err = s.in.ReadByte(); {
		case s.err != nil:
			return len(s.cell) > 0 && errors.Is(s.err, io.EOF)
		case c == '\n':
			_ = s.in.UnreadByte() // It cannot fail after ReadByte.
			return len(s.cell) > 0
		case c <= ' ' || c == ';' || c == ',' && !s.decimalComma:
			if len(s.cell) > 0 {
				s.offset++
				return true
			}
		case c == ',':
			s.cell = append(s.cell[:min(len(s.cell), maxCell)], '.')
		default:
			s.cell = append(s.cell[:min(len(s.cell), maxCell)], c)
		}
	}
	return false
}

// skipCells passes over up to n cells of the line, and returns how many there were.
func (s *scanner) skipCells(n int64) (skipped int64) {
	for skipped < n && s.next() {
		skipped++
	}
	return skipped
}

// skipLines passes over n line ends, and returns the cells before the last.
func (s *scanner) skipLines(n int64) (cells int64) {
	for ; n > 0 && s.err == nil; n-- {
		if cells = s.skipCells(math.MaxInt64); s.err == nil {
			_, s.err = s.in.ReadByte()
			s.offset++
		}
	}
	return cells
}

// value returns the number in the cell, or reports it and returns NaN.
func (r *Reader) value(s *scanner, channel int, instant int64) float64 {
	x, err := strconv.ParseFloat(string(s.cell), 64)
	if err == nil && len(s.cell) <= maxCell {
		return x
	}
	if r.source.Problems.Room() {
		r.source.Problems.Addf("sample %d of channel %d: %.40q is not a number", instant+1, channel+1, s.cell)
	}
	return math.NaN()
}

// multiplexedText decodes a line for each instant. One with too few or too many cells is NaN.
func (r *Reader) multiplexedText(data io.Reader, h *header) {
	s, row := h.scanner(data), make([]float64, len(h.channels))
	s.skipLines(h.skipLines)
	var instant int64
	r.source.Decode = func(dst [][]float64, n int) error {
		for ; n > 0 && s.err == nil; n-- {
			s.skipCells(h.skipColumns)
			cells := 0
			for ; cells < len(row) && s.next(); cells++ {
				row[cells] = r.value(s, cells, instant)
			}
			got := int64(cells) + s.skipLines(1)
			if got == 0 {
				continue
			}
			if got != int64(len(row)) {
				r.source.Problems.Addf("sample %d has %d values instead of %d, and is taken as lost", instant+1, got, len(row))
				if s.err != nil {
					break
				}
				for c := range row {
					row[c] = math.NaN()
				}
			}
			for c, x := range row {
				dst[c] = append(dst[c], x)
			}
			instant++
		}
		return s.err
	}
}

// vectorisedText decodes a line for each channel. It reads the data once to find the
// lines, and then follows them all side by side.
func (r *Reader) vectorisedText(data io.ReaderAt, h *header) error {
	s := h.scanner(io.NewSectionReader(data, 0, math.MaxInt64))
	s.skipLines(h.skipLines)
	var rows []*scanner
	var length int64
	for c := 0; c < len(h.channels); {
		s.skipCells(h.skipColumns)
		start := s.offset
		cells := s.skipLines(1)
		if s.err != nil && !errors.Is(s.err, io.EOF) {
			return s.err
		}
		if cells == 0 && s.err == nil {
			continue
		}
		if c++; c > 1 && cells != length {
			r.source.Problems.Addf("channel %d has %d samples, and an earlier one %d; NaN makes up the difference", c, cells, length)
		}
		rows, length = append(rows, h.scanner(io.NewSectionReader(data, start, s.offset-start))), max(length, cells)
	}
	var instant int64
	r.source.Decode = func(dst [][]float64, n int) error {
		for ; n > 0; n, instant = n-1, instant+1 {
			if instant == length {
				return io.EOF
			}
			var err error
			for c, row := range rows {
				x := math.NaN()
				if row.next() {
					x = r.value(row, c, instant)
				} else if row.err != nil && !errors.Is(row.err, io.EOF) {
					err = row.err
				}
				dst[c] = append(dst[c], x)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	return nil
}
