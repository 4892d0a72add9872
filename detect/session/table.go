package session

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/vigil/vigil/detect"
)

// missing stands for an unknown value in a table, as in BIDS.
const missing = "n/a"

// EventsHeader is the first line of the table that [Log.WriteEvents] writes.
const EventsHeader = "onset\tduration\ttrial_type\tdecided\tscore\treason\n"

// WriteEvents writes the spans of the run so far as a BIDS table of events. Its column
// decided is the time of the event, and score its value. Each epoch of a hypnogram has
// a row too, such as epoch/awake.
func (l *Log) WriteEvents(w io.Writer) error {
	spans := l.Spans()
	for i, stage := range l.Summary().Sleep.Epochs {
		start := float64(i) * EpochSeconds
		spans = append(spans, Span{start, start + EpochSeconds, detect.Event{Time: math.NaN(), Kind: "epoch/" + stage}})
	}
	sortSpans(spans)
	table := newTSV(w)
	rows := [][]string{strings.Fields(EventsHeader)}
	for _, s := range spans {
		score := missing
		if s.Event.HasValue {
			score = numberCell(s.Event.Value)
		}
		rows = append(rows, []string{
			numberCell(s.Start), numberCell(s.Duration()), textCell(string(s.Event.Kind)), numberCell(s.Event.Time), score, textCell(s.Event.Reason),
		})
	}
	return table.WriteAll(rows)
}

// A Table writes a tab-separated line for each recording of a [Survey], under a header.
type Table struct {
	w       *csv.Writer
	started bool
}

// NewTable returns a table that writes to w.
func NewTable(w io.Writer) *Table { return &Table{w: newTSV(w)} }

// Write writes a row at once.
func (t *Table) Write(r Row) error {
	header, row := []string{"file"}, []string{textCell(r.File)}
	for _, c := range r.Summary.columns() {
		if r.Summary.Duration == 0 {
			c.value = math.NaN()
		}
		header, row = append(header, c.name), append(row, numberCell(c.value))
	}
	rows := [][]string{append(header, "problem"), append(row, textCell(r.problem()))}
	if t.started {
		rows = rows[1:]
	}
	t.started = true
	return t.w.WriteAll(rows)
}

func newTSV(w io.Writer) *csv.Writer {
	table := csv.NewWriter(w)
	table.Comma = '\t'
	return table
}

func numberCell(v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return missing
	}
	return strconv.FormatFloat(math.Round(v*1e4)/1e4, 'f', -1, 64)
}

// textCell keeps text in one cell, and a spreadsheet from taking it for a formula.
func textCell(text string) string {
	text = strings.TrimSpace(strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text))
	switch {
	case text == "":
		return missing
	case strings.ContainsAny(text[:1], `=+-@"`):
		return "'" + text
	}
	return text
}
