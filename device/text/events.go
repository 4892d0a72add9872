package text

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/naming"
	"github.com/vigil/vigil/device/internal/problem"
)

// maxEventBytes bounds the size of an event file.
const maxEventBytes = 64 << 20

// Events are the content of an event file.
type Events struct {
	Labels   []device.Label // in the order of the file
	Problems []string       // the rows that were left out, as in [device.Status]
}

// ReadEvents is [ReadEventFile] without the problems.
func ReadEvents(r io.Reader) ([]device.Label, error) {
	e, err := ReadEventFile(r)
	return e.Labels, err
}

// ReadEventFile reads a BIDS event file: a table with the columns onset and duration,
// in seconds, and trial_type.
//
// The table may be saved in any of the ways that the package accepts. Its columns
// may come in any order and state another unit, as in "onset (ms)", and start and end
// will do for onset and duration. Without trial_type, the names are in label, event,
// description, stage, value or type, or else in the first other column of words; failing
// all, they are "n/a". A missing duration is zero. Events whose onset is n/a, as BIDS
// allows, are left out and reported.
func ReadEventFile(r io.Reader) (Events, error) {
	var all []line
	for in, size := newLines(r), 0; ; {
		l, err := in.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return Events{}, err
		}
		if size += len(l.text); size > maxEventBytes || l.number > MaxEvents {
			return Events{}, fmt.Errorf("text: line %d: the events pass the limit of %d lines or %d bytes", l.number, MaxEvents, maxEventBytes)
		}
		if !isEmpty(l.text) {
			all = append(all, l.keep())
			in.use(len(l.text))
		}
	}
	all = joinQuoted(all)
	for i, l := range all[:min(len(all), MaxPreamble)] {
		if h, ok := parseEventHeader(l.text); ok {
			return h.read(all[i+1:])
		}
	}
	return Events{}, errors.New("text: the events have no header row with an onset column")
}

// An eventHeader tells where the parts of an event are. Absent columns are -1.
type eventHeader struct {
	text                 []byte
	delimiter            byte
	units                []float64 // of each column, in seconds
	onset, duration, end int
	names                []int // in order of preference
	kind, value          int   // two of them
}

func parseEventHeader(text []byte) (eventHeader, bool) {
	for _, delimiter := range []byte("\t;,| ") {
		h := eventHeader{text: text, delimiter: delimiter}
		var keys []string
		for _, name := range (&table{delimiter: delimiter}).names(bytes.TrimLeft(text, "#% ")) {
			label, unit := splitUnit(name)
			keys, h.units = append(keys, strings.Join(naming.Words(label), "")), append(h.units, cmp.Or(seconds(unit), 1))
		}
		find := func(names ...string) (found []int) {
			for _, name := range names {
				if i := slices.Index(keys, name); i >= 0 {
					found = append(found, i)
				}
			}
			return found
		}
		first := func(names ...string) int { return append(find(names...), -1)[0] }
		h.onset, h.duration, h.end = first("onset", "onsettime", "start", "starttime", "begin"), first("duration", "dur"), first("end", "endtime", "stop", "offset")
		h.names = find("trialtype", "label", "event", "eventtype", "description", "annotation", "stage", "state", "name", "type", "value")
		h.kind, h.value = first("type", "eventtype"), first("value")
		// A title may well have one of these words.
		strict := delimiter == ' ' || isComment(text)
		if h.onset >= 0 && (h.duration >= 0 && !strict || len(h.names) > 0 && (!strict || h.onset == 0 && len(keys) <= 2+len(h.names))) {
			return h, true
		}
	}
	return eventHeader{}, false
}

// read parses the rows below the header.
func (h *eventHeader) read(lines []line) (Events, error) {
	lines = slices.DeleteFunc(lines, func(l line) bool { return isComment(l.text) || bytes.Equal(l.text, h.text) || rule.Match(l.text) })
	rows := make([][][]byte, len(lines))
	var times [][]byte
	for i, l := range lines {
		cells := split(nil, l.text, h.delimiter)
		switch width := len(h.units); {
		case len(cells) <= width:
		case h.delimiter == ' ' && len(h.names) > 0 && h.names[0] == width-1:
			cells[width-1] = bytes.Join(cells[width-1:], []byte(" "))
		case h.delimiter == ',' && len(trimmed(cells)) > width:
			return Events{}, fmt.Errorf("text: line %d has %d cells instead of %d: its commas may part columns or mark decimals; save the table with tabs or decimal points", l.number, len(cells), width)
		}
		rows[i], times = cells, append(times, at(cells, h.onset), at(cells, h.duration), at(cells, h.end))
	}
	mark, doubtful := findMark(times, h.delimiter)
	if doubtful != nil {
		return Events{}, fmt.Errorf("text: the mark in %s may part thousands or set off decimals; save the table with tabs, decimal points and no marks for thousands", quote(doubtful))
	}

	h.rankNames(rows)
	var e Events
	var problems problem.Log
	for i, cells := range rows {
		if i == 0 && h.readUnits(cells) || filled(cells) == 0 {
			continue
		}
		if bytes.EqualFold(at(cells, h.onset), []byte("n/a")) {
			problems.Addf("line %d: the event %.40q is left out, since its onset is n/a", lines[i].number, h.name(cells))
			continue
		}
		l, err := h.event(cells, mark)
		if err == nil && lines[i].garbles([]byte(l.Name)) {
			err = errors.New("the event's name " + garbled)
		}
		if err != nil {
			return e, fmt.Errorf("text: line %d: %w", lines[i].number, err)
		}
		e.Labels = append(e.Labels, l)
	}
	e.Problems = problems.List()
	return e, nil
}

// rankNames suits the columns of names to what they hold. A type such as "Stimulus" or
// "Markers" says less than a value, unless the types vary and the values are mere codes.
func (h *eventHeader) rankNames(rows [][][]byte) {
	words := func(c int) bool {
		return slices.ContainsFunc(rows, func(cells [][]byte) bool { return isWord(at(cells, c)) && !isMissing(at(cells, c)) })
	}
	varies := func(c int) bool {
		return slices.ContainsFunc(rows, func(cells [][]byte) bool { return !bytes.Equal(at(cells, c), at(rows[0], c)) })
	}
	for c := 0; c < len(h.units) && len(h.names) == 0; c++ {
		if words(c) && c != h.onset && c != h.duration && c != h.end {
			h.names = []int{c}
		}
	}
	if h.value < 0 {
		return
	}
	switch best := h.names[0]; {
	case best == h.kind && (words(h.value) || varies(h.value) && !varies(best)), !varies(best) && varies(h.value) && words(h.value):
		h.names = slices.Insert(h.names, 0, h.value)
	}
}

func (h *eventHeader) name(cells [][]byte) string {
	for _, c := range h.names {
		if cell := at(cells, c); len(cell) > 0 && !bytes.EqualFold(cell, []byte("n/a")) {
			return labelName(cell)
		}
	}
	return "n/a"
}

// readUnits takes the units from a row, and reports whether it is a row of units.
func (h *eventHeader) readUnits(cells [][]byte) bool {
	unit := func(c int) float64 { return seconds(strings.Trim(string(at(cells, c)), "()[]")) }
	if unit(h.onset) == 0 {
		return false
	}
	for c := range h.units {
		h.units[c] = cmp.Or(unit(c), h.units[c])
	}
	return true
}

func (h *eventHeader) event(cells [][]byte, mark byte) (device.Label, error) {
	var t [3]float64
	for i, c := range []int{h.onset, h.duration, h.end} {
		cell := at(cells, c)
		if i > 0 && isMissing(cell) && !isFault(cell) || i == 2 && h.duration >= 0 {
			continue
		}
		if x, ok := number(cell, mark); ok {
			t[i] = x * h.units[c]
		} else if value, unit := cutUnit(cell); seconds(string(unit)) > 0 {
			x, _ = number(value, mark)
			t[i] = x * seconds(string(unit))
		} else if t[i], ok = clockTime(cell); !ok || bytes.ContainsAny(cell, " T") {
			return device.Label{}, fmt.Errorf("column %d: %s is not a time in seconds", c+1, quote(cell))
		}
		if i == 2 {
			t[1] = t[2] - t[0]
		}
		if t[1] < 0 {
			return device.Label{}, fmt.Errorf("column %d: with %s the event ends before it starts", c+1, quote(cell))
		}
	}
	return device.Label{Onset: t[0], Duration: t[1], Name: h.name(cells)}, nil
}
