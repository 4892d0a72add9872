package text

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// sampleRows is the number of rows from which the shape of a table is judged.
const sampleRows = 32

// ErrNoTable is the error for text in which no rows of numbers are found.
var ErrNoTable = errors.New("text: no table of numbers found")

// A table is the shape of a text, as its first lines show it.
type table struct {
	preamble []string
	rate     float64  // that the file states, or zero
	header   []string // nil if there is none
	nominal  []bool   // columns that ARFF declares to hold classes
	first    int      // index of the first row among the lines
	fragment int64    // the number of a line that is only the end of a row, or zero
	sample   [][][]byte

	delimiter byte
	mark      byte     // decimal mark; zero if unknown
	named     bool     // cells are written name:value
	units     []string // written after the numbers of each column; nil if there are none
	width     int      // cells in a row
	numeric   []bool
}

// findTable finds the table among the first lines of a text.
func findTable(lines []line, s Settings) (*table, error) {
	var rows [][]byte
	var before []byte
	for _, l := range lines {
		if looksLikeRow(l.text, before) {
			rows = append(rows, l.text)
		}
		before = l.text
	}
	if len(rows) == 0 {
		return nil, ErrNoTable
	}
	t := &table{delimiter: findDelimiter(rows), mark: s.Decimal}
	if t.delimiter == ',' && s.Decimal == ',' && !slices.ContainsFunc(rows, quotation.Match) {
		if row := rows[len(rows)/2]; bytes.Count(row, []byte(",")) > 1 {
			return nil, fmt.Errorf("text: the commas in %s cannot both part columns and mark decimals; save the table with semicolons", quote(row))
		}
		t.delimiter = 0
	}
	if err := t.locate(lines, rows); err != nil {
		return nil, err
	}
	if s.Decimal != 0 {
		return t, nil
	}
	if t.delimiter == ',' {
		single, err := t.checkCommas(lines[t.first:])
		if err != nil {
			return nil, err
		}
		if single {
			t = &table{}
			if err := t.locate(lines, rows); err != nil {
				return nil, err
			}
		}
	}
	return t, t.findMark(lines[t.first].number)
}

// cells splits a row.
func (t *table) cells(dst [][]byte, text []byte) [][]byte {
	dst = split(dst, text, t.delimiter)
	if t.named {
		for i, cell := range dst {
			dst[i] = bytes.TrimSpace(cell[bytes.IndexAny(cell, ":=")+1:])
		}
	}
	for c, unit := range t.units[:min(len(t.units), len(dst))] {
		if n := len(dst[c]) - len(unit); unit != "" && n > 0 && string(dst[c][n:]) == unit && !isWord(dst[c]) {
			dst[c] = bytes.TrimSpace(dst[c][:n])
		}
	}
	return dst
}

// locate finds the columns that hold numbers, the first row and the header.
func (t *table) locate(lines []line, rows [][]byte) error {
	names := t.findNames(rows)
	t.findUnits(rows[len(rows)/2])
	t.measure(rows)
	if t.width > MaxColumns {
		return fmt.Errorf("text: the table has more than %d columns", MaxColumns)
	}
	t.first = slices.IndexFunc(lines, func(l line) bool { return t.fits(l.text) && !rule.Match(l.text) })
	if t.first < 0 {
		return ErrNoTable
	}
	// A title may be a number, such as a year, and so fit a narrow table.
	if i := t.first + 1; t.first == 0 && i+1 < len(lines) && t.isHeader(lines[i].text) && t.fits(lines[i+1].text) &&
		len(trimmed(t.cells(nil, lines[0].text))) < t.width {
		t.first = i + 1
	}
	if t.isNumbering(lines[t.first].text) && t.first+1 < len(lines) && bytes.Contains(lines[t.first+1].text, []byte(".")) {
		t.first++
	}
	if i := t.first - 1; i >= 0 && t.isDamagedRow(lines[i].text) && (i == 0 && t.width > 2 || i > 0 && t.isHeader(lines[i-1].text)) {
		t.first = i
	}
	others := 0
	for _, l := range lines[t.first:] {
		if t.fits(l.text) {
			t.sample = append(t.sample, t.cells(nil, l.text))
		} else if !isComment(l.text) {
			others++
		}
	}
	// Prose has the odd number on a line of its own.
	if len(t.sample) == 0 || others > len(t.sample)+1 || t.first > 8 && len(t.sample) < 2 {
		return ErrNoTable
	}
	if t.header = names; names == nil {
		t.findHeader(lines[:t.first])
	}
	t.judgeStart(lines)
	for _, l := range lines[:t.first] {
		t.preamble = append(t.preamble, string(l.text))
	}
	t.rate = statedRate(t.preamble)
	return nil
}

// findNames returns the names in rows written as name:value, as for the plotter
// of the Arduino IDE, or nil.
func (t *table) findNames(rows [][]byte) []string {
	var names []string
	for _, cell := range trimmed(split(nil, rows[len(rows)/2], t.delimiter)) {
		m := namedCell.FindSubmatch(cell)
		if m == nil {
			return nil
		}
		names = append(names, string(m[1]))
	}
	t.named = len(names) > 0 && len(rows) > 1
	return names
}

// findUnits notes the units that a typical row has after its numbers.
func (t *table) findUnits(row []byte) {
	cells := t.cells(nil, row)
	for c, cell := range cells {
		if _, unit := cutUnit(cell); unit != nil {
			if t.units == nil {
				t.units = make([]string, len(cells))
			}
			t.units[c] = string(unit)
		}
	}
}

// measure finds the usual width of a row and the columns that hold numbers.
func (t *table) measure(rows [][]byte) {
	var widths, balance []int
	for _, row := range rows {
		cells := t.cells(nil, row)
		widths = append(widths, len(cells))
		balance = append(balance, make([]int, max(0, len(cells)-len(balance)))...)
		for c, cell := range cells {
			if isValue(cell) {
				balance[c]++
			} else if !isMissing(cell) {
				balance[c]--
			}
		}
	}
	slices.Sort(widths)
	t.width = widths[len(widths)/2]
	for _, b := range balance[:t.width] {
		t.numeric = append(t.numeric, b > 0)
	}
}

// fits reports whether a line is a row of the table.
func (t *table) fits(text []byte) bool {
	cells := t.cells(nil, text)
	if isComment(text) || 2*len(cells) <= t.width || t.numeric[0] && isWord(cells[0]) && !isMissing(cells[0]) {
		return false
	}
	if t.named && bytes.Count(text, []byte(":"))+bytes.Count(text, []byte("=")) < len(trimmed(cells)) {
		return false
	}
	numbers, words, missing := 0, 0, 0
	for c, cell := range cells[:min(len(cells), t.width)] {
		switch {
		case !t.numeric[c] || len(cell) == 0:
		case isValue(cell):
			numbers++
		case isMissing(cell):
			missing++
		default:
			words++
		}
	}
	return numbers > 0 && numbers >= words || missing > 0 && words == 0
}

// isDamagedRow reports whether a line would be a row but for its first cell. A
// header may number its channels, but not with fractions or signs.
func (t *table) isDamagedRow(text []byte) bool {
	cells := t.cells(nil, text)
	if len(cells) != t.width || isComment(text) || statesRate(string(text)) {
		return false
	}
	measured := false
	for c, cell := range cells[1:] {
		if t.numeric[c+1] && !isValue(cell) && !isMissing(cell) {
			return false
		}
		measured = measured || isNumber(cell) && (leadingDigits(cell) < len(cell) || len(cell) > 2)
	}
	return measured
}

// isNumbering reports whether a line numbers the columns, as pandas does when
// they have no names.
func (t *table) isNumbering(text []byte) bool {
	cells := t.cells(nil, text)
	if len(cells) < 3 {
		return false
	}
	if len(cells[0]) == 0 {
		cells = cells[1:]
	}
	for i, cell := range cells {
		if string(cell) != strconv.Itoa(i) {
			return false
		}
	}
	return true
}
