package text

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// An export is what is known of the files that some program writes.
type export struct {
	format   string
	rates    []float64 // that its devices have; nil for any
	assumed  bool      // the one rate is only the usual one
	cycles   []float64 // lengths that its counter's cycle can have, ascending
	uneven   bool      // stamps are times of arrival
	zeros    bool      // a row of zeros is a placeholder
	sparse   bool      // rows without EEG belong to other streams
	min, max float64
}

var museLeads = []string{"TP9", "AF7", "AF8", "TP10"}

// recognise tells which program wrote a table, and corrects its columns to suit.
func (t *table) recognise(columns []column) (export, error) {
	has := func(prefix string) bool {
		return slices.ContainsFunc(columns, func(c column) bool { return strings.HasPrefix(strings.ToLower(c.label), prefix) })
	}
	above := strings.ToLower(strings.Join(t.preamble, "\n"))
	emotivCycles := []float64{128, 129, 256}
	switch {
	case t.nominal != nil:
		return export{format: "arff"}, nil

	case has("eeg.counter"), has("eeg.") && has("cq."):
		keepSignals(columns, "eeg.", "eeg.rawcq", "eeg.battery", "eeg.batterypercent", "eeg.fwbuffersize", "eeg.fwclocktime")
		only(columns, counter, "eeg.counter")
		only(columns, interpolated, "eeg.interpolated")
		only(columns, marker, "markervalueint", "eeg.markerhardware")
		return export{format: "emotivpro", rates: []float64{128, 256}, cycles: emotivCycles, sparse: true}, nil

	case has("mot.") && has("timestamp"), has("pow.") && has("timestamp"), has("pm.engagement"):
		return export{}, errors.New("text: this EmotivPRO export has no raw EEG, only motion, metrics or band power; export it again with the EEG stream")

	case has("counter") && has("interpolated") && has("raw_cq"):
		only(columns, clock)
		for c, col := range columns {
			if col.role == signal && col.aux {
				columns[c].role = unused
			}
		}
		return export{format: "testbench", rates: []float64{128}, assumed: true, cycles: emotivCycles}, nil

	case has("raw_tp9") && has("timestamp"):
		keepSignals(columns, "raw_")
		markAux(columns)
		return export{format: "mindmonitor", uneven: true, sparse: true}, nil

	case has("timestamps") && has("tp9") && has("af7"):
		markAux(columns)
		return export{format: "muse-lsl", uneven: true, min: -1000, max: 2047 * 0.48828125}, nil

	case strings.Contains(above, "%openbci"), strings.Contains(above, "%obci"), has("sample index") && has("exg channel"):
		t.openBCI(columns, above)
		e := export{format: "openbci-gui", cycles: []float64{256}, uneven: true, zeros: true}
		if !slices.ContainsFunc(columns, func(c column) bool { return c.role == clock }) {
			e.rates, e.assumed = []float64{250}, true
		}
		if statedRate(t.preamble) == 200 {
			e.cycles = nil // the Ganglion numbers packets, not samples
		}
		return e, nil
	}
	if e, ok := t.brainFlow(columns); ok {
		return e, nil
	}
	return export{format: "text"}, nil
}

// keepSignals keeps the signals whose labels have the prefix, which it removes.
func keepSignals(columns []column, prefix string, except ...string) {
	for c, col := range columns {
		label := strings.ToLower(col.label)
		switch {
		case col.role != signal || strings.HasPrefix(label, "aux"):
		case len(col.label) > len(prefix) && strings.EqualFold(col.label[:len(prefix)], prefix) && !slices.Contains(except, label):
			columns[c].label = col.label[len(prefix):]
		default:
			columns[c].role = unused
		}
	}
}

// only takes a role from all columns but those with the given labels.
func only(columns []column, r role, labels ...string) {
	for c, col := range columns {
		if col.role == r && !slices.Contains(labels, strings.ToLower(col.label)) {
			columns[c].role = unused
		}
	}
}

// markAux marks Muse's spare input, which usually has no electrode.
func markAux(columns []column) {
	for c, col := range columns {
		columns[c].aux = col.aux || strings.Contains(strings.ToLower(col.label), "aux")
	}
}

var channelCount = regexp.MustCompile(`number of channels\W+(\d+)`)

// openBCI finds the counter and the EEG, with which all the GUI's files start.
// Of the other columns only the time and the marker are kept.
func (t *table) openBCI(columns []column, above string) {
	n := 0
	for _, col := range columns {
		if strings.HasPrefix(strings.ToLower(col.label), "exg") {
			n++
		}
	}
	if m := channelCount.FindStringSubmatch(above); m != nil && n == 0 {
		n, _ = strconv.Atoi(m[1])
	}
	for _, usual := range []int{16, 8, 4} {
		if n == 0 && t.width > usual {
			n = usual
		}
	}
	for c, col := range columns {
		switch {
		case c == 0:
			columns[c].role = counter
		case c <= n:
			columns[c] = column{role: signal, label: "EXG Channel " + strconv.Itoa(c-1)}
		case t.isClock(c, 0) && (c >= t.width-3 || col.role == clock):
			columns[c].role = clock
		case col.role != marker || col.label == "":
			columns[c].role = unused
		}
	}
}

// brainFlow recognises a BrainFlow file, which has no header and does not name
// its board, by its width and by the Unix time in its last column but one.
func (t *table) brainFlow(columns []column) (export, bool) {
	width := t.width
	if !t.numeric[width-1] && !t.isClock(max(0, width-2), 0) {
		width-- // each row ends with a delimiter
	}
	board, ok := map[int]struct {
		channels int
		rates    []float64
	}{7: {4, []float64{256}}, 8: {4, []float64{256}}, 15: {4, []float64{200}}, 24: {8, []float64{250}}, 32: {16, []float64{125, 250}}}[width]
	if !ok || t.header != nil || len(columns) != t.width || epochUnit(t.column(width - 2)[len(t.sample)/2]) != 1 {
		return export{}, false
	}
	e := export{format: "brainflow", rates: board.rates, uneven: true, zeros: true}
	clear(columns)
	if board.channels > 4 {
		columns[0].role, e.cycles = counter, []float64{256}
	}
	for i := range board.channels {
		columns[i+1] = column{role: signal, label: "EXG Channel " + strconv.Itoa(i)}
		if width <= 8 {
			columns[i+1].label = museLeads[i]
		}
	}
	columns[width-2].role, columns[width-1].role = clock, marker
	return e, true
}

// startTime returns the time that a stamp gives if it has a date that is beyond
// doubt. A time without a zone is labelled as UTC.
func startTime(stamp []byte, mark byte) time.Time {
	if x, ok := number(stamp, mark); ok && epochUnit(x) > 0 {
		return time.UnixMicro(int64(x*(epochUnit(x)*1e6) + 0.5)).UTC()
	}
	for _, layout := range []string{time.DateTime, "2006-01-02T15:04:05", time.RFC3339, "2006-01-02 15:04:05Z07:00"} {
		if t, err := time.Parse(layout, string(stamp)); err == nil {
			return t
		}
	}
	return time.Time{}
}
