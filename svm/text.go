package svm

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/vigil/vigil/internal/dataset"
)

// Limits of LIBSVM's files, which are sparse and so can describe far more than
// they hold.
const (
	maxLine        = 64 << 20
	maxFileColumns = 1 << 20
)

// A lineReader splits a text file into lines of fields. It passes over a
// byte-order mark, empty lines and comments that begin with #.
type lineReader struct {
	name    string // of the kind of file, for errors
	scanner *bufio.Scanner
	line    int
	// whole requires a last line to be ended, as it is when a program wrote it.
	whole bool
	ended bool
}

func newLineReader(r io.Reader, name string, whole bool) *lineReader {
	l := &lineReader{name: name, scanner: bufio.NewScanner(r), whole: whole}
	l.scanner.Buffer(nil, maxLine)
	l.scanner.Split(l.split)
	return l
}

// split ends a line at LF, CR LF or CR.
func (l *lineReader) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	i := bytes.IndexAny(data, "\r\n")
	l.ended = i >= 0
	switch {
	case i < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case i < 0, data[i] == '\r' && i+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[i:], []byte("\r\n")):
		return i + 2, data[:i], nil
	}
	return i + 1, data[:i], nil
}

// next returns the fields of the next line that has any, or none at the end.
func (l *lineReader) next() ([]string, error) {
	for l.scanner.Scan() && (l.ended || l.scanner.Err() == nil) {
		l.line++
		text := strings.TrimPrefix(l.scanner.Text(), "\ufeff")
		if strings.ContainsRune(text, 0) {
			return nil, l.errorf("this is binary or UTF-16, not plain text; save it as UTF-8")
		}
		text, _, _ = strings.Cut(text, "#")
		if fields := strings.Fields(text); len(fields) > 0 {
			if l.whole && !l.ended {
				return nil, l.errorf("the line has no end, so the file may be cut short")
			}
			return fields, nil
		}
	}
	err := l.scanner.Err()
	if err == nil {
		return nil, nil
	}
	l.line++
	if errors.Is(err, bufio.ErrTooLong) {
		return nil, l.errorf("the line is longer than %d MiB", maxLine>>20)
	}
	return nil, l.errorf("%w", err)
}

func (l *lineReader) errorf(format string, args ...any) error {
	return fmt.Errorf("%s, line %d: %w", l.name, l.line, fmt.Errorf(format, args...))
}

// parseNumber reads a finite number. An int may be written as 1.0 or +1.
func parseNumber[T int | float64](field string) (T, error) {
	var zero T
	_, whole := any(zero).(int)
	if whole {
		if n, err := strconv.Atoi(field); err == nil {
			return T(n), nil
		}
	}
	v, err := strconv.ParseFloat(field, 64)
	switch {
	case err != nil && strings.Contains(field, ","):
		return 0, fmt.Errorf("%.40q is not a number; decimals take a point, and fields are parted by spaces", field)
	case err != nil || !dataset.Finite(v) || strings.Contains(field, "_"):
		return 0, fmt.Errorf("%.40q is not a finite number", field)
	case whole && (v != math.Trunc(v) || math.Abs(v) > math.MaxInt32):
		return 0, fmt.Errorf("%.40q is not an integer in range", field)
	}
	return T(v), nil
}

// parseNumbers reads exactly n numbers.
func parseNumbers[T int | float64](fields []string, n int) ([]T, error) {
	if len(fields) != n {
		return nil, fmt.Errorf("there are %d values, not %d", len(fields), n)
	}
	values := make([]T, n)
	for i, field := range fields {
		var err error
		if values[i], err = parseNumber[T](field); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// A sparseTable collects rows of index:value fields.
type sparseTable struct {
	features int // as the caller gave it; 0 if unknown
	width    int // features, or else the greatest index so far
	rows     int
	entries  []sparseEntry
}

type sparseEntry struct {
	row, column int
	value       float64
}

func newSparseTable(features int) (*sparseTable, error) {
	if features < 0 || features > maxFileColumns {
		return nil, fmt.Errorf("%d features; there must be from 0 to %d", features, maxFileColumns)
	}
	return &sparseTable{features: features, width: features}, nil
}

// column reads an index, which must be beyond the previous one, and widens t.
func (t *sparseTable) column(field string, previous int) (int, error) {
	index, err := strconv.Atoi(field)
	switch {
	case err != nil:
		return 0, fmt.Errorf("%.40q is not an index", field)
	case index < 1:
		return 0, fmt.Errorf("index %d; indices begin at 1", index)
	case index <= previous:
		return 0, fmt.Errorf("index %d follows %d; indices must increase", index, previous)
	case t.features > 0 && index > t.features:
		return 0, fmt.Errorf("index %d is beyond the %d features", index, t.features)
	case index > maxFileColumns:
		return 0, fmt.Errorf("index %d is beyond the limit of %d", index, maxFileColumns)
	}
	t.width = max(t.width, index)
	return index, nil
}

func (t *sparseTable) addRow(fields []string) error {
	index := 0
	for _, field := range fields {
		before, after, ok := strings.Cut(field, ":")
		if !ok {
			return fmt.Errorf("%.40q is not of the form index:value", field)
		}
		var err error
		if index, err = t.column(before, index); err != nil {
			return err
		}
		value, err := parseNumber[float64](after)
		if err != nil {
			return fmt.Errorf("index %d: %w", index, err)
		}
		t.entries = append(t.entries, sparseEntry{t.rows, index - 1, value})
	}
	t.rows++
	return t.checkSize()
}

func (t *sparseTable) checkSize() error {
	if t.width > 0 && t.rows > maxValues/t.width {
		return fmt.Errorf("%d rows of %d features are more than the limit of %d values", t.rows, t.width, maxValues)
	}
	return nil
}

// dense returns the rows one after another, with zero for what was left out.
func (t *sparseTable) dense() []float64 {
	data := make([]float64, t.rows*t.width)
	for _, e := range t.entries {
		data[e.row*t.width+e.column] = e.value
	}
	return data
}

// writeSparse ends a line with the values of x that are not zero. The last is
// always written, as the format has no other way to give the number of features.
func writeSparse(w *bufio.Writer, x []float64) {
	for j, v := range x {
		if v != 0 || j == len(x)-1 {
			fmt.Fprintf(w, " %d:%v", j+1, v)
		}
	}
	fmt.Fprintln(w)
}
