package edf

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/vigil/vigil/device"
)

// noteSpace is the room in bytes that a record has for annotations: enough for
// its start time and the longest label, in whole samples of either width.
const noteSpace = 300

// dateMark starts a subfield of the recording's identification, which holds a date
// that the header's two digits of the year cannot, such as that of an unset clock.
const dateMark = "date="

// A layout is the shape of a file that is being written.
type layout struct {
	start    time.Time
	tracks   []track
	width    int     // bytes in a sample
	duration float64 // of a record
	dataSize int     // bytes of a record before its annotations
}

// A track is a channel that is being written.
type track struct {
	device.Channel
	scale
	scaled  bool      // the scale is final
	samples int       // in a record
	queue   []float64 // samples not yet written
	last    float64   // the last sample that was
	length  int64     // of the whole channel once it has been padded; else negative

	least, most float64 // of the samples so far, if a Recorder follows them
}

func newLayout(info device.Info, s Settings) (layout, error) {
	l := layout{start: info.Start, width: 2}
	if s.BDF {
		l.width = 3
	}
	if len(info.Channels) > 9998 {
		return l, fmt.Errorf("edf: %d channels are past the limit of 9998", len(info.Channels))
	}
	for _, c := range info.Channels {
		if !(c.Rate > 0 && c.Rate <= MaxRate) {
			return l, fmt.Errorf("edf: channel %q has a rate of %g Hz; it must be above 0 and at most %g", c.Label, c.Rate, MaxRate)
		}
		if isAnnotations(c.Label) {
			return l, fmt.Errorf("edf: the label %q is reserved", c.Label)
		}
	}
	if l.duration = recordDuration(info.Channels); l.duration == 0 {
		return l, errors.New("edf: no record duration gives every channel a whole number of samples")
	}
	for _, c := range info.Channels {
		n := math.Round(c.Rate * l.duration)
		if float64(l.dataSize)+n*float64(l.width) > MaxRecord-noteSpace {
			return l, fmt.Errorf("edf: channel %q takes a record past the limit of %d bytes", c.Label, MaxRecord)
		}
		t := track{Channel: c, samples: int(n), last: math.NaN(), length: -1, least: math.Inf(1), most: math.Inf(-1)}
		t.scale, t.scaled = chooseScale(c, nil, l.top())
		l.tracks = append(l.tracks, t)
		l.dataSize += t.samples * l.width
	}
	return l, nil
}

// top returns the highest count.
func (l *layout) top() int { return 1<<(8*l.width-1) - 1 }

// offset returns the place of a record in the file.
func (l *layout) offset(record int) int64 {
	return int64(headerSize*(len(l.tracks)+2)) + int64(record)*int64(l.dataSize+noteSpace)
}

// header returns the header of a file that holds the given number of records.
func (l *layout) header(records int) []byte {
	n := len(l.tracks) + 1
	head := bytes.Repeat([]byte{' '}, headerSize*(n+1))
	kind := "EDF"
	if versionField.put(head, "0"); l.width == 3 {
		kind = "BDF"
		copy(head, bdfVersion)
	}
	recording, date := "X X X X", "01.01.85"
	switch day := strings.ToUpper(l.start.Format("02-Jan-2006")); {
	case l.start.Year() >= 1985 && l.start.Year() <= 2084:
		recording, date = day+" X X X", l.start.Format("02.01.06")
	case !l.start.IsZero():
		recording += " " + dateMark + day
	}
	patientField.put(head, "X X X X")
	recordingField.put(head, "Startdate "+recording)
	dateField.put(head, date)
	timeField.put(head, l.start.Format("15.04.05"))
	sizeField.put(head, strconv.Itoa(len(head)))
	kindField.put(head, kind+"+C")
	recordsField.put(head, strconv.Itoa(records))
	durationField.put(head, formatNumber(l.duration))
	signalsField.put(head, strconv.Itoa(n))

	describe := func(i int, label string, s scale, samples int) {
		labelField.of(i, n).put(head, label)
		physMinField.of(i, n).put(head, formatNumber(s.lo))
		physMaxField.of(i, n).put(head, formatNumber(s.hi))
		digMinField.of(i, n).put(head, strconv.Itoa(s.dmin))
		digMaxField.of(i, n).put(head, strconv.Itoa(s.dmax))
		samplesField.of(i, n).put(head, strconv.Itoa(samples))
	}
	for i, t := range l.tracks {
		describe(i, t.Label, t.scale, t.samples)
		unitField.of(i, n).put(head, t.Unit)
		marks := lostMark
		if t.Aux {
			marks += " " + auxMark
		}
		if t.length >= 0 {
			marks += " " + lengthMark + strconv.FormatInt(t.length, 10)
		}
		reservedField.of(i, n).put(head, marks)
	}
	describe(n-1, kind+" Annotations", scale{-1, 1, -l.top() - 1, l.top()}, noteSpace/l.width)
	return head
}

// put writes as much of text as fits the field, in the printable ASCII that the
// format allows.
func (s span) put(head []byte, text string) {
	copy(s.bytes(head), strings.Map(func(r rune) rune {
		switch {
		case r == '\u00b5' || r == '\u03bc':
			return 'u'
		case r < ' ' || r > '~':
			return '_'
		}
		return r
	}, text))
}

// appendOnset appends t, in seconds from the first sample, on the file's clock.
func (l *layout) appendOnset(dst []byte, t float64) []byte {
	if t += float64(l.start.Nanosecond()) / 1e9; !math.Signbit(t) {
		dst = append(dst, '+')
	}
	return appendSeconds(dst, t)
}

// appendSeconds appends t to the nanosecond.
func appendSeconds(dst []byte, t float64) []byte {
	dst = strconv.AppendFloat(dst, t, 'f', 9, 64)
	return bytes.TrimSuffix(bytes.TrimRight(dst, "0"), []byte("."))
}

// appendStart appends the entry that gives a record its time.
func (l *layout) appendStart(dst []byte, record int) []byte {
	return append(l.appendOnset(dst, float64(record)*l.duration), textEnd+textEnd+"\x00"...)
}

// entries returns the annotations for a label: one, unless its name is too long.
func (l *layout) entries(label device.Label) [][]byte {
	stamp := l.appendOnset(nil, label.Onset)
	if label.Duration > 0 {
		stamp = appendSeconds(append(stamp, durationMark...), label.Duration)
	}
	var entries [][]byte
	var text []byte
	finish := func() {
		entries = append(entries, fmt.Appendf(nil, "%s%s%s%[2]s\x00", stamp, textEnd, text))
		text = text[:0]
	}
	for _, r := range label.Name {
		char := string(max(r, ' ')) // control characters would end the text
		if len(text)+len(char) > MaxLabel {
			finish()
		}
		text = append(text, char...)
	}
	if len(text) == 0 {
		text = []byte("n/a")
	}
	finish()
	return entries
}
