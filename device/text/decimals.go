package text

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

var (
	tightComma = regexp.MustCompile(`\d,\d`)
	looseComma = regexp.MustCompile(`\d, +-?\d`)
)

// checkCommas looks for decimal commas in a table that has been split at commas.
// It reports whether the table is really a single column, and otherwise refuses
// what can be read in two ways.
func (t *table) checkCommas(rows []line) (single bool, err error) {
	width, widest := len(t.header), 0
	for width > 0 && t.header[width-1] == "" {
		width--
	}
	wider, narrowest := 0, MaxColumns
	for _, cells := range t.sample {
		cells = trimmed(cells)
		for c, cell := range cells {
			if isNumber(cell) && bytes.ContainsAny(cell, ".,") || t.named && c > 0 {
				return false, nil // the table has its decimal mark
			}
		}
		if len(cells) > width && leadingDigits(cells[len(cells)-1]) > 0 {
			wider++
		}
		widest, narrowest = max(widest, len(cells)), min(narrowest, len(cells))
	}
	row := rows[0].text
	switch {
	case t.header != nil && (2*wider <= len(t.sample) || widest == width+1 && t.isCounter(0)):
		return false, nil
	case widest == 2 && t.header == nil && t.mayBeFraction(1) && len(t.preamble) > 0 && isName(t.preamble[len(t.preamble)-1]):
		return true, nil
	case t.header != nil, tightComma.Match(row) && looseComma.Match(row), t.looksFractional(widest):
		return false, fmt.Errorf("%w: line %d: the commas in %s may part columns or mark decimals; if both, save the table with semicolons or decimal points",
			ErrDecimal, rows[0].number, quote(row))
	}
	return false, nil
}

// isName reports whether a line is the name of one column rather than a title or
// the greeting of a microcontroller.
func isName(text string) bool {
	label, unit := splitUnit(string(clean([]byte(text))))
	phrase := strings.Contains(label, " ") && !strings.ContainsAny(label, "0123456789")
	return isWord([]byte(label)) && (unit != "" || isLead(label) && !phrase || slices.Contains([]string{"value", "signal", "raw", "data"}, strings.ToLower(label)))
}

// mayBeFraction reports whether column c holds only digits.
func (t *table) mayBeFraction(c int) bool {
	return !slices.ContainsFunc(t.sample, func(cells [][]byte) bool { return c < len(cells) && leadingDigits(cells[c]) != len(cells[c]) })
}

// looksFractional reports whether some column has the signs of being the decimals
// of the one before it.
func (t *table) looksFractional(width int) bool {
	padded := func(cell []byte) bool { return len(cell) > 1 && cell[0] == '0' }
	negative := func(cell []byte) bool { return len(cell) > 0 && cell[0] == '-' }
	count := func(c int, is func([]byte) bool) (n int) {
		for _, cells := range t.sample {
			if c < len(cells) && is(cells[c]) {
				n++
			}
		}
		return n
	}
	for c := 1; c < width; c++ {
		if !t.mayBeFraction(c) || count(c-1, padded) > 0 {
			continue
		}
		lengths := count(c, func(cell []byte) bool { return len(cell) == 1 })
		switch {
		case count(c, padded) > 0, count(c-1, func(cell []byte) bool { return string(cell) == "-0" }) > 0:
			return true
		case width > 2 || t.isCounter(0) || count(c, func(cell []byte) bool { return len(cell) > 1 || string(cell) > "1" }) == 0:
		case count(0, negative) > 0 && count(0, negative) < len(t.sample):
			return true // one column swings about zero and the other never does
		case len(t.sample) >= sampleRows/2 && (lengths == len(t.sample) || lengths > 0 && count(c, func(cell []byte) bool { return bytes.HasSuffix(cell, []byte("0")) }) == 0):
			return true // one decimal, or several without their final zeros
		}
	}
	return false
}

// findMark finds the decimal mark of the table whose first row is on the given
// line.
func (t *table) findMark(line int64) error {
	var cells [][]byte
	for _, row := range t.sample {
		for c, cell := range row[:min(len(row), t.width)] {
			if t.numeric[c] {
				cells = append(cells, cell)
			}
		}
	}
	var doubtful []byte
	if t.mark, doubtful = findMark(cells, t.delimiter); doubtful != nil {
		return fmt.Errorf("%w: from line %d: the mark in %s may part thousands or set off decimals", ErrDecimal, line, quote(doubtful))
	}
	return nil
}

// findMark returns the decimal mark of some cells, or zero if they have none or
// both. If it cannot tell, it returns a cell that shows why.
func findMark(cells [][]byte, delimiter byte) (mark byte, doubtful []byte) {
	var point, comma, maybePoint, maybeComma bool
	var bare, hundreds, padded, positive, negative bool
	for _, cell := range cells {
		x, ok := number(cell, 0)
		switch m, sure := decimalMark(cell); {
		case !ok:
		case m == 0:
			bare, hundreds = true, hundreds || math.Abs(x) >= 100 && math.Abs(x) < 1000
		case sure:
			point, comma = point || m == '.', comma || m == ','
		default:
			doubtful, maybePoint, maybeComma = cell, maybePoint || m == '.', maybeComma || m == ','
			padded, positive, negative = padded || bytes.HasSuffix(cell, []byte("0")), positive || x > 0, negative || x < 0
		}
	}
	// Thousands cannot swing about zero without passing through the hundreds.
	swings := positive && negative && !hundreds
	switch {
	case point && comma, !point && !comma && doubtful == nil:
		return 0, nil
	case comma:
		return ',', nil
	case point:
		return '.', nil
	case maybePoint && maybeComma:
		return 0, doubtful
	case maybeComma && (delimiter == ';' || swings || delimiter != ',' && !bare):
		return ',', nil
	// A program that writes 30 for 30.000 would write 1.5 for 1.500.
	case maybePoint && (delimiter != ';' || swings || !bare || !padded):
		return '.', nil
	}
	return 0, doubtful
}

// quote returns the start of some text from the input, fit for a message.
func quote(text []byte) string {
	if len(text) > 40 {
		return fmt.Sprintf("%.40q...", text)
	}
	return fmt.Sprintf("%q", text)
}
