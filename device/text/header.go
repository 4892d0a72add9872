package text

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

// isHeader reports whether a line could name the columns.
func (t *table) isHeader(text []byte) bool {
	cells := split(nil, text, t.delimiter)
	n := filled(cells)
	return slices.ContainsFunc(cells, isWord) && !t.fits(text) && !bytes.Contains(text, []byte("labels:")) &&
		(t.width == 1 || n >= 2 && 2*n >= t.width || len(cells) == t.width && t.width == 2 && (len(cells[0]) == 0 || !t.numeric[1]))
}

var (
	attribute = regexp.MustCompile(`(?i)^\s*@attribute\s+(?:'([^']*)'|"([^"]*)"|([^\s{]+))\s*(\S*)`)
	labelList = regexp.MustCompile(`(?i)[,;\t][\s"]*labels:([^,;\t"]+)`)
	rule      = regexp.MustCompile(`^[-=_+|:\s,;]+$`)
)

// findHeader takes the names of the columns from the lines above the first row.
func (t *table) findHeader(above []line) {
	for _, l := range above {
		if m := attribute.FindSubmatch(l.text); m != nil {
			t.header = append(t.header, string(m[1])+string(m[2])+string(m[3]))
			t.nominal = append(t.nominal, bytes.HasPrefix(m[4], []byte("{")))
		} else if m := labelList.FindSubmatch(l.text); m != nil && t.header == nil {
			t.header = strings.Fields(string(m[1]))
		}
	}
	if t.header != nil {
		return
	}
	var units []string
	var commented []byte
	for _, l := range slices.Backward(above) {
		names := t.names(l.text)
		switch {
		case isComment(l.text):
			if text := bytes.TrimLeft(l.text, "#%/ \t"); commented == nil && t.isCommentedHeader(text) {
				commented = text
			}
		case rule.Match(l.text), t.width == 1 && statesRate(string(l.text)):
		case t.width == 1 && isGreeting(names[0]):
		case units == nil && isUnitRow(names):
			units = names
		case t.isHeader(l.text) && !statesRate(string(l.text)):
			t.header = names
			for c := range min(len(units), len(names)) {
				if !isMissing([]byte(units[c])) {
					t.header[c] += " (" + strings.Trim(units[c], "()[]") + ")"
				}
			}
			return
		}
	}
	if commented != nil {
		t.header = t.names(commented)
	} else {
		t.header = units
	}
}

// isGreeting reports whether the line above a lone column is a message, such as
// "Starting session", that as its name would make it something other than signal.
func isGreeting(text string) bool {
	label, unit := splitUnit(text)
	return strings.Contains(label, " ") && roleOf(label, unit) != signal
}

// names splits a header. Where blanks part the cells, a unit in brackets belongs
// to the name before it.
func (t *table) names(text []byte) []string {
	var names []string
	cells := split(nil, text, t.delimiter)
	for i, cell := range cells {
		if t.delimiter == ' ' && i > 0 && len(cells) > t.width && bytes.IndexAny(cell, "([") == 0 {
			names[len(names)-1] += " " + string(cell)
		} else {
			names = append(names, strings.Join(strings.Fields(width.Fold.String(unescape(cell))), " "))
		}
	}
	return names
}

// isCommentedHeader reports whether the text of a comment is a header, as NumPy
// writes it.
func (t *table) isCommentedHeader(text []byte) bool {
	names := t.names(text)
	if len(names) != t.width || bytes.ContainsAny(text, ":=") || slices.Contains(names, "") {
		return false
	}
	label, _ := splitUnit(names[0])
	return t.width > 1 || !strings.Contains(label, " ")
}
