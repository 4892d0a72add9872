package text

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file holds what the table of exports cannot say by patterns.

var museLeads = []string{"TP9", "AF7", "AF8", "TP10"}

func exg(i int) column { return column{role: signal, label: "EXG Channel " + strconv.Itoa(i)} }

// numberPackets suits an export to a Ganglion, whose packets hold two samples and are
// numbered from 0, 1, 100 or 101 by its firmware and mode.
func (e *export) numberPackets(t *table) {
	if e.cycles = nil; t.share(0, func(step float64) bool { return step == 0 }) > 0.3 {
		e.cycles, e.fold = []float64{100}, 100
	}
}

var channelCount = regexp.MustCompile(`(?i)number of channels\W+(\d+)`)

// arrangeOpenBCI finds the counter and the EEG, with which all of OpenBCI's files start.
// Of the other columns only the time and the marker are kept.
func arrangeOpenBCI(t *table, e *export, columns []column) []column {
	n := 0
	for _, col := range columns {
		if strings.HasPrefix(strings.ToLower(col.label), "exg") {
			n++
		}
	}
	if m := channelCount.FindStringSubmatch(strings.Join(t.preamble, "\n")); m != nil && n == 0 {
		n, _ = strconv.Atoi(m[1])
	}
	for _, usual := range []int{16, 8, 4} {
		if n == 0 && t.width > usual {
			n = usual
		}
	}
	if t.rate == 200 {
		e.numberPackets(t)
	}
	for c, col := range columns {
		switch {
		case c == 0:
			columns[c].role = counter
		case c <= n:
			columns[c] = exg(c - 1)
		case t.isClock(c, 0) && (c >= t.width-3 || col.role == stamps):
			columns[c].role = stamps
		case col.role != marker || col.label == "":
			columns[c].role = unused
		}
	}
	return columns
}

var hexRow = regexp.MustCompile(`^[0-9A-F]{2}(,[0-9A-F]{6}){8,16}(,[0-9A-F]{4}){0,3}[, \t]*$`)

// translateHex turns a row of a Cyton's SD card into decimal: a counter, 24 bits for each
// channel, and now and then 16 for each axis. The card's own notes have one or two cells.
func translateHex(dst, line []byte) []byte {
	if isComment(line) || bytes.Count(line, []byte(",")) < 2 {
		return dst
	}
	for c := 0; len(line) > 0; c++ {
		var cell []byte
		cell, line, _ = bytes.Cut(line, []byte(","))
		cell = bytes.TrimSpace(cell)
		switch x, err := strconv.ParseUint(string(cell), 16, 24); {
		case err == nil && c == 0:
			dst = strconv.AppendUint(dst, x, 10)
		case err == nil && len(cell) == 6:
			dst = strconv.AppendInt(append(dst, ','), int64(int32(x<<8)>>8), 10)
		case c > 8 && len(cell) == 4 || len(line) == 0:
			return dst
		case c > 0:
			dst = append(append(dst, ",0x"...), cell...) // which is then reported
		}
	}
	return dst
}

// brainFlowBoards are the layouts of BrainFlow's boards by their width. A file does not
// name its board, and several share a width.
var brainFlowBoards = map[int]struct {
	counter, first, channels int
	rates, cycles            []float64
}{
	7:  {0, 1, 4, []float64{256, 250}, []float64{256, 65536}}, // Muse 2016, Enophone
	8:  {0, 1, 4, []float64{256, 250}, []float64{256, 65536}}, // Muse 2 and S, BrainBit, Explore
	15: {0, 1, 4, []float64{200}, nil},                        // Ganglion
	19: {15, 0, 8, []float64{250}, nil},                       // Unicorn
	24: {0, 1, 8, []float64{250, 1000}, byteCycle},            // Cyton
	25: {0, 1, 4, []float64{1600}, byteCycle},                 // Ganglion by WiFi
	32: {0, 1, 16, []float64{125, 250, 1000}, byteCycle},      // Cyton with Daisy, synthetic
	35: {0, 1, 32, []float64{512}, byteCycle},                 // FreeEEG32
}

// brainFlowWidth returns the width of a table without the delimiter that may end each row.
func brainFlowWidth(t *table) int {
	if !t.numeric[t.width-1] && !t.isClock(max(0, t.width-2), 0) {
		return t.width - 1
	}
	return t.width
}

// isBrainFlow knows a BrainFlow file, which has no header, by its width and by the Unix
// time in its last column but one.
func isBrainFlow(t *table) bool {
	width := brainFlowWidth(t)
	_, ok := brainFlowBoards[width]
	return ok && t.header == nil && epochUnit(t.column(width - 2)[len(t.sample)/2]) == 1
}

func arrangeBrainFlow(t *table, e *export, columns []column) []column {
	width := brainFlowWidth(t)
	board := brainFlowBoards[width]
	if e.rates, e.cycles = board.rates, board.cycles; width == 15 {
		e.numberPackets(t)
	} else if width <= 8 {
		e.sites = map[float64][]string{256: museLeads}
	}
	clear(columns)
	for i := range board.channels {
		columns[board.first+i] = exg(i)
	}
	columns[board.counter], columns[width-2].role, columns[width-1].role = column{role: counter, label: "packet"}, stamps, marker
	return columns
}

var oscMessage = regexp.MustCompile(`^"?\d[^/]{0,40}[,;\t][ "]*[\w-]*(/[\w-]+)*/(eeg|acc|config|elements/\w+)"?[,;\t]`)

// translateOSC turns a line of MusePlayer or MuseLab, which is a time, an OSC address and
// values, into a row of the time, four leads and a marker.
func translateOSC(dst, line []byte) []byte {
	// The delimiter is the last before the address.
	i := bytes.LastIndexAny(line[:bytes.IndexByte(line, '/')+1], ",;\t")
	if i < 0 {
		return dst
	}
	delimiter := line[i]
	next := func() (cell []byte) {
		cell, line, _ = cutCell(line, delimiter)
		return clean(cell)
	}
	switch stamp, address := next(), next(); {
	case bytes.HasSuffix(address, []byte("/eeg")):
		dst = append(dst, stamp...)
		for i := 0; i < len(museLeads) && len(line) > 0; i++ {
			dst = append(append(dst, '\t'), next()...)
		}
	case bytes.HasSuffix(address, []byte("/annotation")):
		address = next()
		fallthrough
	case bytes.HasPrefix(address, []byte("/Marker/")):
		dst = append(append(append(dst, stamp...), "\t\t\t\t\t"...), address...)
	}
	return dst
}

func arrangeOSC(*table, *export, []column) []column {
	columns := []column{{role: stamps, unit: "s"}}
	for _, site := range museLeads {
		columns = append(columns, column{role: signal, label: site})
	}
	return append(columns, column{role: marker})
}

// isBareUnicorn knows Unicorn Recorder's table without its header: eight leads, six axes of
// motion, the battery, a counter and a flag that is 1 in valid rows.
func isBareUnicorn(t *table) bool {
	return t.header == nil && t.width == 17 && len(t.sample) >= 8 && t.isCounter(15) &&
		!slices.ContainsFunc(t.column(16), func(x float64) bool { return x != 1 })
}

func arrangeUnicorn(t *table, e *export, columns []column) []column {
	if t.header == nil {
		clear(columns)
		for c := range 8 {
			columns[c] = column{role: signal, label: "EEG " + strconv.Itoa(c+1)}
		}
		columns[15].role, columns[16].role = counter, valid
		e.rate, e.rates = 0, []float64{e.rate} // so that the guess is reported
	}
	return columns
}

// arrangeNeuroSky scales the raw values if they are still counts.
func arrangeNeuroSky(t *table, e *export, columns []column) []column {
	c := slices.IndexFunc(columns, func(c column) bool { return c.label == "Fp1" })
	for i := range columns[c+1:] {
		if other := &columns[c+1+i]; other.label == "Fp1" {
			other.role = unused // the same in volts
		}
	}
	if columns[c].unit == "" && !slices.ContainsFunc(t.column(c), func(x float64) bool { return math.Abs(x-math.Round(x)) > 0 }) {
		e.scale = 1.8e6 / 4096 / 2000
	}
	return columns
}

// arrangeOpenViBE takes the rate from the name of the first column, as in "Time:256Hz".
func arrangeOpenViBE(t *table, _ *export, columns []column) []column {
	_, rate, _ := strings.Cut(strings.ToLower(columns[0].label), ":")
	t.rate, columns[0].unit = hertz(strings.TrimRight(rate, " hz"), ""), "s"
	return columns
}
