package text

import (
	"math"
	"slices"
)

// judgeStart looks at the first row of a table with nothing above it, which may be
// the end of a row whose start was never captured. Such a row must not shape the
// table: a wrong first stamp would make a time column pass for signal.
func (t *table) judgeStart(lines []line) {
	const least = 8 // rows, to know what a whole one is like
	if len(t.sample) <= least || t.first > 1 {
		return
	}
	first, rest := t.cells(nil, lines[0].text), t.sample[1:]
	switch {
	case t.first == 1:
		// With half its cells or fewer it is no row, and would pass for a title.
		if t.header == nil && len(first) < t.width && !slices.ContainsFunc(first, isWord) && !isComment(lines[0].text) && !rule.Match(lines[0].text) {
			t.first, t.fragment = 0, lines[0].number
		}
	case !slices.ContainsFunc(rest, func(cells [][]byte) bool { return len(cells) <= len(first) }), t.isTail(first, rest):
		t.sample, t.fragment = rest, lines[0].number
	case len(first[0]) == 0:
		t.sample = rest
	}
}

// isTail reports whether the first number of a row has lost its start: it is shorter
// than the next row's, and is alone in lying far from the rows that follow.
func (t *table) isTail(first [][]byte, rest [][][]byte) bool {
	if t.named || len(first[0]) >= len(rest[0][0]) || !t.leaps(0, first, rest) {
		return false
	}
	for c := 1; c < min(len(first), t.width); c++ {
		if t.leaps(c, first, rest) {
			return false
		}
	}
	return true
}

// leaps reports whether column c changes far more from the first row to the next than
// it does between any of the rest.
func (t *table) leaps(c int, first [][]byte, rest [][][]byte) bool {
	var most float64
	for i := 1; i < len(rest); i++ {
		if step := math.Abs(t.value(rest[i], c) - t.value(rest[i-1], c)); step > most {
			most = step
		}
	}
	return most > 0 && math.Abs(t.value(first, c)-t.value(rest[0], c)) > 5*most
}
