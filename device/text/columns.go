package text

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vigil/vigil/device/internal/naming"
)

// A column is one column of the table.
type column struct {
	role  role
	label string
	unit  string
	aux   bool

	guessed bool // the role is not that of the name
}

// value returns the number in cell c, or NaN.
func (t *table) value(cells [][]byte, c int) float64 {
	if cell := at(cells, c); len(cell) > 0 {
		if x, ok := number(cell, t.mark); ok {
			return x
		}
	}
	return math.NaN()
}

// column returns the numbers in column c of the sample, NaN where there is none.
func (t *table) column(c int) []float64 {
	x := make([]float64, len(t.sample))
	for i, cells := range t.sample {
		x[i] = t.value(cells, c)
	}
	return x
}

// share returns the part of the sample's steps in column c for which ok holds.
func (t *table) share(c int, ok func(step float64) bool) float64 {
	x, n := t.column(c), 0
	for i := 1; i < len(x); i++ {
		if ok(x[i] - x[i-1]) {
			n++
		}
	}
	return float64(n) / float64(max(1, len(x)-1))
}

// isCounter reports whether column c counts the rows.
func (t *table) isCounter(c int) bool {
	return t.share(c, func(step float64) bool { return step == 1 }) >= 0.8
}

// isClock reports whether the values of column c show that it holds time.
func (t *table) isClock(c int, rate float64) bool {
	if cells := t.sample[len(t.sample)/2]; c < len(cells) {
		if _, ok := clockTime(cells[c]); ok {
			return true
		}
	}
	x := t.column(c)
	n := len(x) - 1
	if epochUnit(x[n]) > 0 && t.share(c, func(step float64) bool { return step >= 0 }) >= 0.8 {
		return true
	}
	mean := (x[n] - x[0]) / float64(n)
	even := t.share(c, func(step float64) bool { return math.Abs(step-mean) < mean/2 }) >= 0.9
	// Few rows must prove more, since a signal may also rise for a while.
	return even && (n >= 7 || x[0] == 0 && mean < 0.1) && (rate == 0 || unitForRate(mean, rate, 1.15) > 0)
}

// describe gives each column its role.
func (t *table) describe(s Settings) []column {
	names := t.header
	if s.Columns != nil {
		names = s.Columns
	} else if t.hasRowNames() {
		names = append([]string{""}, names...)
	}
	columns := make([]column, max(len(names), t.width))
	for c := range columns {
		col := &columns[c]
		if c < len(names) {
			col.label, col.unit = splitUnit(names[c])
		}
		col.unit = cmp.Or(t.unitInRows(c), col.unit)
		col.role, col.aux = roleOf(col.label, col.unit), naming.Aux(col.label)
		_, voltage := naming.Microvolts(col.unit)
		col.aux = col.aux || !voltage && naming.NotVoltage(col.label)
		switch {
		case c < len(t.nominal) && t.nominal[c]:
			col.role = state
		case s.Columns != nil && (col.label == "" || col.label == "-"), t.holdsUnit(c):
			col.role = unused
		case col.role != signal || s.Columns != nil:
		case col.label == "" && names != nil && c >= len(names) && c > 0:
			col.role = marker
		case !voltage && !isLead(col.label):
			col.role = t.guess(c, columns, cmp.Or(t.rate, s.Rate))
			col.guessed = col.label != ""
		}
	}
	return columns
}

// hasRowNames reports whether the rows start with a number that has no heading, as
// R writes them.
func (t *table) hasRowNames() bool {
	if len(t.header) != t.width-1 || len(t.header) == 0 || !t.numeric[t.width-1] || !t.isCounter(0) {
		return false
	}
	first := roleOf(splitUnit(t.header[0]))
	return first != counter && first != stamps || t.isClock(1, 0)
}

// holdsUnit reports whether column c gives, in every row, the unit of the one before.
func (t *table) holdsUnit(c int) bool {
	unit := at(t.sample[0], c)
	return c > 0 && isUnit(string(unit)) && !slices.ContainsFunc(t.sample[:len(t.sample)-1], func(cells [][]byte) bool { return !bytes.Equal(at(cells, c), unit) })
}

// unitInRows returns the unit that the rows give for column c, if any.
func (t *table) unitInRows(c int) string {
	if c < len(t.units) && t.units[c] != "" {
		return t.units[c]
	}
	if t.holdsUnit(c + 1) {
		return string(t.sample[0][c+1])
	}
	return ""
}

// guess returns the role of a column whose name does not settle it.
func (t *table) guess(c int, columns []column, rate float64) role {
	words, empty := 0, 0
	for _, cells := range t.sample {
		if c >= len(cells) || isMissing(cells[c]) {
			empty++
		} else if !isValue(cells[c]) {
			words++
		}
	}
	leading := c == 0 || c == 1 && (columns[0].role == counter || columns[0].role == stamps)
	more := c+1 < t.width && slices.Contains(t.numeric[c+1:], true)
	switch label := strings.ToLower(columns[c].label); {
	case empty == len(t.sample) && label == "":
		return unused
	case 2*words > len(t.sample)-empty && leadingDigits(t.sample[0][min(c, len(t.sample[0])-1)]) > 0 && c == 0:
		return unused // a date
	case 2*words > len(t.sample)-empty:
		return state
	case leading && more && t.isCounter(c) && (len(t.sample) >= 8 || t.header != nil && (label == "" || strings.HasPrefix(label, "sample"))):
		return counter
	case (leading && more || c > 0 && epochUnit(t.column(c)[0]) > 0 || math.IsNaN(t.column(c)[0])) && t.isClock(c, rate):
		return stamps
	}
	return signal
}

func describeColumn(c int, col column) string {
	if col.label == "" {
		return fmt.Sprintf("column %d", c+1)
	}
	return fmt.Sprintf("column %d (%s)", c+1, quote([]byte(col.label)))
}
