package text

import (
	"bytes"
	"math"
	"strconv"
	"unicode/utf8"
)

// maxValue bounds the numbers that are read, so that scaling keeps them finite.
const maxValue = 1e100

// number parses a decimal number. The table's decimal mark, or zero if that is
// unknown, decides only what can be read in two ways, such as 1,234.
func number(cell []byte, mark byte) (float64, bool) {
	if x, ok := plainNumber(cell, mark); ok {
		return x, true
	}
	var buf [64]byte
	text := buf[:0]
	// Spreadsheets can write -5 as (5) or 5-.
	if n := len(cell) - 1; n > 1 && cell[0] == '(' && cell[n] == ')' {
		text, cell = append(text, '-'), cell[1:n]
	} else if n > 0 && cell[n] == '-' {
		text, cell = append(text, '-'), cell[:n]
	}
	text, ok := normalise(text, cell, mark)
	if !ok {
		return 0, false
	}
	x, err := strconv.ParseFloat(string(text), 64)
	return x, err == nil && math.Abs(x) <= maxValue
}

// plainNumber parses the usual case: at most 15 digits, which like their power of
// ten are exact, so that one division rounds correctly.
func plainNumber(cell []byte, mark byte) (float64, bool) {
	sign := 1.0
	if len(cell) > 0 && cell[0] == '-' {
		sign, cell = -1, cell[1:]
	}
	var value int64
	digits, point := 0, -1
	for _, c := range cell {
		switch {
		case isDigit(c) && digits < 15:
			value, digits = 10*value+int64(c-'0'), digits+1
		case c == mark && c != 0 && point < 0:
			point = digits
		default:
			return 0, false
		}
	}
	if point < 0 {
		point = digits
	}
	return sign * float64(value) / math.Pow10(digits-point), digits > 0
}

// normalise appends a number to dst as package strconv reads it.
func normalise(dst, cell []byte, mark byte) ([]byte, bool) {
	decimal, sure := decimalMark(cell)
	if !sure && mark != 0 && decimal != mark {
		decimal = 0
	}
	run, seen := 0, false // digits in a row; any digit
	for i := 0; i < len(cell) && len(dst) < cap(dst); {
		r, size := utf8.DecodeRune(cell[i:])
		if i += size; r >= '\uff01' && r <= '\uff5e' {
			r -= '\uff01' - '!' // typed at full width
			if r == '.' {
				decimal = '.'
			}
		}
		switch {
		case r >= '0' && r <= '9':
			dst, run, seen = append(dst, byte(r)), run+1, true
			continue
		case r == rune(decimal) && decimal != 0:
			dst = append(dst, '.')
		case r == '+' || r == '-' || (r == 'e' || r == 'E') && seen:
			dst = append(dst, byte(r))
		case r == '\u2212' || r == '\u2013':
			dst = append(dst, '-')
		case isSeparator(r) && run >= 1 && run <= 3 && leadingDigits(cell[i:]) == 3 && bytes.IndexByte(dst, '.') < 0:
		default:
			return nil, false
		}
		run = 0
	}
	return dst, seen && len(dst) < cap(dst)
}

// isSeparator reports whether r can part the thousands of a number.
func isSeparator(r rune) bool {
	return r == ',' || r == '.' || r == '\'' || r == '\u2019' || r == ' ' || r == '\u00a0' || r == '\u202f' || r == '\u2009'
}

func leadingDigits(b []byte) int {
	n := 0
	for n < len(b) && isDigit(b[n]) {
		n++
	}
	return n
}

// decimalMark returns the decimal mark of a number, or zero if it has none. It
// is not sure of a mark that could also part thousands.
func decimalMark(cell []byte) (mark byte, sure bool) {
	i := bytes.LastIndexAny(cell, ".,")
	if i < 0 || bytes.IndexByte(cell[:i], cell[i]) >= 0 {
		return 0, true
	}
	cell = bytes.TrimRight(cell, ")-")
	whole := bytes.TrimLeft(cell[:i], "(+-\u2212")
	group := len(whole) >= 1 && len(whole) <= 3 && leadingDigits(whole) == len(whole) && whole[0] != '0' &&
		len(cell) == i+4 && leadingDigits(cell[i+1:]) == 3
	return cell[i], !group
}

// cutUnit parts a cell such as "12.5 mV" into its number and its unit. The unit is
// nil if the cell has another form.
func cutUnit(cell []byte) (value, unit []byte) {
	end := 1 + bytes.LastIndexAny(cell, "0123456789")
	if unit = bytes.TrimSpace(cell[end:]); len(unit) == 0 || !isUnit(string(unit)) || !isNumber(cell[:end]) {
		return cell, nil
	}
	return cell[:end], unit
}

func isNumber(cell []byte) bool {
	_, ok := number(cell, 0)
	return ok
}

// day is the length of a day in seconds.
const day = 24 * 3600

// clockTime parses a time such as 12:00:53.329 or 00:53,3 into seconds. A date
// before it and a zone after it are passed over.
func clockTime(cell []byte) (float64, bool) {
	colon := bytes.IndexByte(cell, ':')
	start := colon
	for start > 0 && isDigit(cell[start-1]) {
		start--
	}
	if start == colon || start > 0 && cell[start-1] != ' ' && cell[start-1] != 'T' || start > 0 && leadingDigits(cell) == 0 {
		return 0, false
	}
	var t float64
	rest := cell[start:]
	for part := 0; ; part++ {
		n := leadingDigits(rest)
		last := n == len(rest) || rest[n] != ':' || part == 2
		if last && n < len(rest) && (rest[n] == '.' || rest[n] == ',') {
			n += 1 + leadingDigits(rest[n+1:])
		}
		x, ok := number(rest[:n], 0)
		if !ok || part > 0 && (x >= 61 || leadingDigits(rest) != 2) {
			return 0, false
		}
		if t = 60*t + x; !last {
			rest = rest[n+1:]
			continue
		}
		if start > 0 && part == 1 && leadingDigits(rest) == n {
			t *= 60 // after a date, hours and minutes
		}
		switch rest = bytes.TrimSpace(rest[n:]); {
		case bytes.EqualFold(rest, []byte("am")):
			t = math.Mod(t, day/2)
		case bytes.EqualFold(rest, []byte("pm")):
			t = math.Mod(t, day/2) + day/2
		}
		return t, true
	}
}

// isValue reports whether a cell is a number or a time.
func isValue(cell []byte) bool {
	_, ok := clockTime(cell)
	return ok || isNumber(cell)
}
