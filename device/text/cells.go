package text

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// split appends the cells of a line to dst, without their padding and quotes.
// They share the line's storage. A space as delimiter stands for any run of
// blanks, and zero makes the line one cell.
func split(dst [][]byte, line []byte, delimiter byte) [][]byte {
	if delimiter == ' ' {
		line = bytes.TrimSpace(line)
	}
	for len(dst) <= MaxColumns {
		cell, rest, more := cutCell(line, delimiter)
		if dst, line = append(dst, clean(cell)), rest; !more {
			break
		}
	}
	return dst
}

// cutCell cuts the first cell off a line, and reports whether a delimiter follows it.
func cutCell(line []byte, delimiter byte) (cell, rest []byte, more bool) {
	for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && delimiter != '\t') {
		line = line[1:]
	}
	end := quoted(line)
	for end < len(line) && (delimiter == 0 || line[end] != delimiter && (delimiter != ' ' || line[end] != '\t')) {
		end++
	}
	return line[:end], line[min(end+1, len(line)):], end < len(line)
}

// quoted returns the length of the quotation that b starts with, or zero.
func quoted(b []byte) int {
	if len(b) == 0 || b[0] != '"' {
		return 0
	}
	for i := 1; i < len(b); i++ {
		if b[i] == '"' {
			if i++; i == len(b) || b[i] != '"' {
				return i
			}
		}
	}
	return 0
}

// clean strips a cell of blanks, of quotes, and of the marks with which
// spreadsheets keep a number as text.
func clean(cell []byte) []byte {
	if n := len(cell); n == 0 || cell[0]-'-' <= '9'-'-' && isDigit(cell[n-1]) {
		return cell
	}
	cell = bytes.TrimFunc(cell, isBlank)
	if bytes.HasPrefix(cell, []byte(`="`)) {
		cell = cell[1:]
	}
	if n := len(cell); n >= 2 && cell[0] == cell[n-1] && (cell[0] == '"' || cell[0] == '\'') {
		cell = bytes.TrimFunc(cell[1:n-1], isBlank)
	}
	return bytes.TrimPrefix(cell, []byte("'"))
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

func isDigit(c byte) bool { return c-'0' <= 9 }

// unescape returns a cell as text.
func unescape(cell []byte) string {
	return string(bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`)))
}

// isWord reports whether a cell starts with a letter.
func isWord(cell []byte) bool {
	r, _ := utf8.DecodeRune(cell)
	return unicode.IsLetter(r)
}

// isMissing reports whether a cell is one of the ways to write that there is no
// value.
func isMissing(cell []byte) bool {
	for _, s := range []string{"", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "n.a.", "null", "none", "?", "-", "--", "\u2013", "\u2014", `\N`} {
		if len(cell) == len(s) && bytes.EqualFold(cell, []byte(s)) {
			return true
		}
	}
	return isFault(cell)
}

// isFault reports whether a cell is what a program prints for a number that it
// failed to compute.
func isFault(cell []byte) bool {
	for _, s := range []string{"inf", "-inf", "+inf", "infinity", "-infinity", "ovf", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"} {
		if len(cell) == len(s) && bytes.EqualFold(cell, []byte(s)) {
			return true
		}
	}
	return false
}

// isComment reports whether a line is a comment, even one that a spreadsheet has
// put in quotes, or the fence of a table that was copied from Markdown.
func isComment(line []byte) bool {
	line = bytes.TrimLeft(line, " \t\"")
	if len(line) > 0 && line[0] == '#' {
		if end := bytes.IndexAny(line, ",;|\t \""); end >= 0 {
			line = line[:end]
		}
		return !isMissing(line)
	}
	return bytes.HasPrefix(line, []byte("%")) || bytes.HasPrefix(line, []byte("//")) || bytes.HasPrefix(line, []byte("```"))
}

// emptyCell is the line that pandas writes for a missing value in a single column.
const emptyCell = `""`

// isEmpty reports whether a line holds nothing but delimiters.
func isEmpty(line []byte) bool {
	return string(line) != emptyCell &&
		!bytes.ContainsFunc(line, func(r rune) bool { return r != ',' && r != ';' && r != '|' && r != '"' && !isBlank(r) })
}

// at returns cell c, which is empty if there is none.
func at(cells [][]byte, c int) []byte {
	if c < 0 || c >= len(cells) {
		return nil
	}
	return cells[c]
}

// filled counts the cells that are not empty.
func filled(cells [][]byte) int {
	n := 0
	for _, cell := range cells {
		n += min(len(cell), 1)
	}
	return n
}

// trimmed returns cells without the empty ones at the end.
func trimmed(cells [][]byte) [][]byte {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// joinQuoted joins the lines over which a quoted cell is broken, in place.
func joinQuoted(lines []line) []line {
	const reach = 8 // lines; beyond them a quote is taken for a stray one
	odd := func(l line) bool { return bytes.Count(l.text, []byte(`"`))%2 == 1 }
	joined := lines[:0]
	for i := 0; i < len(lines); i++ {
		l := lines[i]
		if odd(l) && opensQuote(l.text) {
			for j := i + 1; j < min(len(lines), i+reach); j++ {
				if odd(lines[j]) {
					for ; i < j; i++ {
						l.text = append(append(l.text, ' '), lines[i+1].text...)
					}
					break
				}
			}
		}
		joined = append(joined, l)
	}
	return joined
}

// opensQuote reports whether a cell of the line starts with a quote that it does
// not close.
func opensQuote(line []byte) bool {
	for i := 0; i < len(line); i++ {
		if line[i] == '"' && (i == 0 || bytes.IndexByte([]byte(",;|\t "), line[i-1]) >= 0) {
			n := quoted(line[i:])
			if n == 0 {
				return true
			}
			i += n - 1
		}
	}
	return false
}
