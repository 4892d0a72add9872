package text

import (
	"bytes"
	"regexp"
	"slices"
)

var (
	token     = regexp.MustCompile(`[^\s,;|"]+`)
	namedCell = regexp.MustCompile(`^>?(\pL[\pL\pN_]*) ?[:=] ?([-+.\d]+)$`)
	blankPair = regexp.MustCompile(`\d[ \t]+[-+]?\d`)
	quotation = regexp.MustCompile(`"[^"]*"`)
)

// looksLikeRow guesses, before the delimiter is known, whether a line is a row of
// the table. A row starts with a number or a time, has two, or starts like the
// line before and has one.
func looksLikeRow(text, before []byte) bool {
	if isComment(text) || bytes.HasPrefix(text, []byte("@")) {
		return false
	}
	tokens := token.FindAll(text, 64)
	numbers := 0
	for i, t := range tokens {
		if t, _ = cutUnit(clean(t)); isValue(t) && i == 0 {
			return true
		} else if isValue(t) || namedCell.Match(t) {
			numbers++
		}
	}
	if numbers == 0 {
		return false
	}
	key, _, _ := bytes.Cut(tokens[0], []byte(":"))
	return numbers >= 2 && 3*numbers >= len(tokens) || bytes.HasPrefix(before, key) || isMissing(tokens[0])
}

// findDelimiter returns the delimiter that most rows have, or zero for none.
func findDelimiter(rows [][]byte) byte {
	most := func(has func(row []byte) bool) bool {
		n := 0
		for _, row := range rows {
			if has(quotation.ReplaceAll(row, []byte("0"))) {
				n++
			}
		}
		return 2*n > len(rows)
	}
	for _, d := range []byte("\t;|,") {
		if !most(func(row []byte) bool { return bytes.IndexByte(row, d) >= 0 }) {
			continue
		}
		// Tabs may only pad the cells, and commas may be decimal marks.
		switch {
		case d == '\t' && most(func(row []byte) bool {
			return bytes.Contains(row, []byte(",\t")) || bytes.Contains(row, []byte(";\t")) || len(trimmed(split(nil, row, d))) == 1 && bytes.ContainsAny(row, ",; ")
		}):
		case d == ',' && most(func(row []byte) bool {
			return slices.ContainsFunc(split(nil, row, d), func(c []byte) bool { return blankPair.Match(c) && !bytes.ContainsAny(c, ":.") && !isWord(c) })
		}):
		default:
			return d
		}
	}
	if most(func(row []byte) bool {
		_, isTime := clockTime(row)
		_, unit := cutUnit(bytes.TrimSpace(row))
		return len(bytes.Fields(row)) > 1 && unit == nil && (isTime || !namedCell.Match(bytes.TrimSpace(row)))
	}) {
		return ' '
	}
	return 0
}
