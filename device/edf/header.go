package edf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/naming"
)

const (
	// headerSize is the size of the fixed header, and of each signal's share
	// of what follows it.
	headerSize = 256

	bdfVersion = "\xffBIOSEMI"
)

// The format cannot say that a sample is missing, or that a recording ends within
// a record. A [Writer] says so with these words in a signal's reserved field,
// which other programs ignore.
const (
	lostMark   = "nan=lowest" // the lowest count, outside the digital range, is NaN
	auxMark    = "aux"        // the channel is auxiliary
	lengthMark = "n="         // only this many samples are real; the rest are padding

	// lostLabel shows other programs where samples are lost. MNE leaves spans
	// whose names begin in this way out of its analyses.
	lostLabel = "BAD_lost_samples"
)

// A span is the place of a field in a header.
type span struct{ at, width int }

// The fields of the fixed header.
var (
	versionField   = span{0, 8}
	patientField   = span{8, 80}
	recordingField = span{88, 80}
	dateField      = span{168, 8}
	timeField      = span{176, 8}
	sizeField      = span{184, 8}
	kindField      = span{192, 44}
	recordsField   = span{236, 8}
	durationField  = span{244, 8}
	signalsField   = span{252, 4}
)

// The fields of a signal, as they would lie in a file of one signal.
var (
	labelField    = span{0, 16}
	unitField     = span{96, 8}
	physMinField  = span{104, 8}
	physMaxField  = span{112, 8}
	digMinField   = span{120, 8}
	digMaxField   = span{128, 8}
	samplesField  = span{216, 8}
	reservedField = span{224, 32}
)

// of returns the place of the field for signal i of n. Each field is given for
// all signals in turn.
func (s span) of(i, n int) span { return span{headerSize + s.at*n + s.width*i, s.width} }

func (s span) bytes(head []byte) []byte { return head[s.at : s.at+s.width] }

// text returns the field without its padding of spaces or NULs.
func (s span) text(head []byte) string {
	b, _, _ := bytes.Cut(s.bytes(head), []byte{0})
	return strings.TrimSpace(decodeText(b))
}

// decodeText reads b as UTF-8 or, failing that, as Latin-1.
func decodeText(b []byte) string {
	if utf8.Valid(b) {
		return string(b)
	}
	b = bytes.ReplaceAll(b, []byte("\x83\xcaV"), []byte("\xb5V")) // micro in Shift JIS
	runes := make([]rune, len(b))
	for i, c := range b {
		runes[i] = rune(c)
	}
	return string(runes)
}

// number parses a finite number, with a decimal point or comma.
func number(s string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// whole parses a count that fits a header's eight characters.
func whole(s string) (int, bool) {
	x, ok := number(s)
	if !ok || x != math.Trunc(x) || x < 0 || x >= 1e8 {
		return 0, false
	}
	return int(x), true
}

// Match reports whether head, the first bytes of a stream, begins an EDF or BDF
// file. It needs 256 bytes to recognise EDF.
func Match(head []byte) bool {
	if bytes.HasPrefix(head, []byte(bdfVersion)) {
		return true
	}
	if len(head) < headerSize || bytes.ContainsAny(head[:patientField.at], "\r\n") {
		return false
	}
	// Some writers put a date in the version field, so sizes that agree will
	// do in its place.
	n, _ := whole(signalsField.text(head))
	size, _ := whole(sizeField.text(head))
	if n > 0 && size == headerSize*(n+1) {
		return true
	}
	// Rows of padded numbers can begin in the same way as the version.
	return versionField.text(head) == "0" && !bytes.ContainsAny(head[:headerSize], "\r\n")
}

// A header describes the records that follow it.
type header struct {
	info          device.Info
	signals       []signal // one for each channel
	notes         []span   // the annotation signals of a record
	width         int      // bytes in a sample
	size          int      // bytes in the header
	recordSize    int
	records       int     // as claimed; negative if unknown
	duration      float64 // of a record
	discontinuous bool
	marksLost     bool // some signal does
}

// A signal tells where a channel lies in a record and how it is scaled.
type signal struct {
	span
	samples      int
	gain, offset float64
	marksLost    bool
	left         int64 // samples still to come before the padding
}

func readHeader(r io.Reader) (*header, error) {
	head := make([]byte, headerSize)
	got, err := io.ReadFull(r, head)
	if err != nil {
		return nil, headerError(err, got)
	}
	if !Match(head) {
		return nil, errors.New("edf: not an EDF or BDF file")
	}
	n, ok := whole(signalsField.text(head))
	if !ok || n == 0 || n > 9999 {
		return nil, fmt.Errorf("edf: the number of signals is %q", signalsField.text(head))
	}
	head = append(head, make([]byte, n*headerSize)...)
	if got, err = io.ReadFull(r, head[headerSize:]); err != nil {
		return nil, headerError(err, headerSize+got)
	}

	h := &header{info: device.Info{Format: "edf", Start: startTime(head)}, width: 2, size: len(head)}
	if bytes.HasPrefix(head, []byte(bdfVersion)) {
		h.info.Format, h.width = "bdf", 3
	}
	if size, ok := whole(sizeField.text(head)); ok && size != h.size {
		return nil, fmt.Errorf("edf: the header claims to be %d bytes long, but its %d signals make it %d", size, n, h.size)
	}
	if h.records, ok = whole(recordsField.text(head)); !ok {
		h.records = -1
	}
	if h.duration, ok = number(durationField.text(head)); !ok || h.duration < 0 {
		return nil, fmt.Errorf("edf: the duration of a record is %q", durationField.text(head))
	}
	h.info.Duration = min(float64(max(h.records, 0))*h.duration, maxOnset)
	kind := kindField.text(head)
	h.discontinuous = strings.HasPrefix(kind, "EDF+D") || strings.HasPrefix(kind, "BDF+D")
	for i := range n {
		if err := h.addSignal(func(s span) string { return s.of(i, n).text(head) }); err != nil {
			return nil, fmt.Errorf("edf: signal %d (%q): %w", i+1, labelField.of(i, n).text(head), err)
		}
	}
	if h.recordSize == 0 {
		return nil, errors.New("edf: no signal has any samples")
	}
	h.alignEnds()
	return h, nil
}

// alignEnds keeps channels whose lengths are marked within a sample of the
// longest, whatever the marks say.
func (h *header) alignEnds() {
	var end float64 // time of the last sample, in records
	for _, s := range h.signals {
		end = max(end, float64(s.left-1)/float64(max(s.samples, 1)))
	}
	for i := range h.signals {
		s := &h.signals[i]
		s.left = max(s.left, int64(min(math.Ceil(end*float64(s.samples)-1e-6)-1, 1<<62)))
	}
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

func headerError(err error, got int) error {
	if isEnd(err) {
		return fmt.Errorf("edf: the file is cut short in its header, after %d bytes", got)
	}
	return fmt.Errorf("edf: byte %d: %w", got, err)
}

func isAnnotations(label string) bool {
	return strings.EqualFold(label, "EDF Annotations") || strings.EqualFold(label, "BDF Annotations")
}

// addSignal adds the signal that has the given fields.
func (h *header) addSignal(field func(span) string) error {
	samples, ok := whole(field(samplesField))
	if !ok {
		return fmt.Errorf("the number of samples in a record is %q", field(samplesField))
	}
	s := signal{span: span{h.recordSize, samples * h.width}, samples: samples, left: math.MaxInt64}
	if h.recordSize += s.width; h.recordSize > MaxRecord {
		return fmt.Errorf("%d samples take a record past the limit of %d bytes", samples, MaxRecord)
	}
	c := device.Channel{Label: field(labelField), Unit: field(unitField), Rate: float64(samples) / h.duration}
	if isAnnotations(c.Label) {
		h.notes = append(h.notes, s.span)
		return nil
	}
	if h.duration == 0 {
		return errors.New("it has no rate, because the duration of a record is 0")
	}
	if c.Rate > MaxRate {
		return fmt.Errorf("its rate of %.6g Hz is past the limit of %g Hz", c.Rate, MaxRate)
	}
	c.Aux = naming.Aux(c.Label)
	if words := strings.Fields(field(reservedField)); len(words) > 0 && words[0] == lostMark {
		s.marksLost, h.marksLost = true, true
		c.Aux = slices.Contains(words, auxMark)
		if digits, ok := strings.CutPrefix(words[len(words)-1], lengthMark); ok {
			if n, err := strconv.ParseUint(digits, 10, 63); err == nil {
				s.left = int64(n)
			}
		}
	}
	if h.width == 3 && !s.marksLost && strings.EqualFold(c.Label, "Status") {
		// BioSemi's status word is a bit field, whatever range it claims.
		s.gain, c.Unit = 1, ""
	} else if err := s.calibrate(&c, field); err != nil {
		c.Err = fmt.Errorf("edf: channel %q: %w", c.Label, err)
		s.offset = math.NaN()
	}
	h.signals = append(h.signals, s)
	h.info.Channels = append(h.info.Channels, c)
	return nil
}

// calibrate sets the scale of s, and the unit and range of its channel. A
// physical minimum above the maximum is legal, and inverts the signal.
func (s *signal) calibrate(c *device.Channel, field func(span) string) error {
	scale, voltage := naming.Microvolts(c.Unit)
	if voltage {
		c.Unit = device.Microvolts
	}
	var v [4]float64
	for i, f := range []span{physMinField, physMaxField, digMinField, digMaxField} {
		var ok bool
		if v[i], ok = number(field(f)); !ok || math.Abs(v[i]) > 1e100 {
			name := []string{"physical minimum", "physical maximum", "digital minimum", "digital maximum"}[i]
			return fmt.Errorf("the %s is %q", name, field(f))
		}
	}
	pmin, pmax, dmin, dmax := v[0]*scale, v[1]*scale, v[2], v[3]
	switch {
	case s.samples == 0:
		return errors.New("the number of samples in a record is 0")
	case math.Abs(dmax-dmin) < 1:
		return fmt.Errorf("the digital minimum and maximum are both %.0f", dmin)
	case pmin == pmax:
		return fmt.Errorf("the physical minimum and maximum are both %g", v[0])
	}
	s.gain = (pmax - pmin) / (dmax - dmin)
	s.offset = pmin - dmin*s.gain
	c.Min, c.Max = min(pmin, pmax), max(pmin, pmax)
	return nil
}

// startTime returns the clock time in the header, labelled as UTC since the
// format has no zones, or the zero time if it is impossible or withheld.
func startTime(head []byte) time.Time {
	dots := strings.NewReplacer(":", ".", "/", ".", "-", ".", " ", "")
	clock := " " + dots.Replace(timeField.text(head))
	if f := strings.Fields(recordingField.text(head)); len(f) > 1 && f[0] == "Startdate" {
		if day, ok := strings.CutPrefix(f[len(f)-1], dateMark); ok && f[1] == "X" {
			f[1] = day
		}
		if t, err := time.Parse("2-Jan-2006 15.4.5", f[1]+clock); err == nil {
			return t
		}
		if f[1] == "X" && dateField.text(head) == "01.01.85" {
			return time.Time{}
		}
	}
	t, err := time.Parse("2.1.06 15.4.5", dots.Replace(dateField.text(head))+clock)
	if err != nil {
		return time.Time{}
	}
	if t.Year() < 1985 {
		t = t.AddDate(100, 0, 0)
	}
	return t
}
