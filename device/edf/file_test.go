package edf_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/edf"
	"github.com/vigil/vigil/device/internal/devicetest"
)

// A file builds test input field by field. Empty fields take plain values.
type file struct {
	version, recording, date, clock, kind, records, duration string

	signals []signal
	notes   []string // of each record; they add an annotation signal
	count   int      // of records, if there are no notes
}

// A signal holds the counts 0, 1, 2 and so on, unless it is given others.
type signal struct {
	label, unit, pmin, pmax, dmin, dmax string

	samples int
	counts  []int
}

const noteSamples = 30

func (f file) bytes() []byte {
	signals, width := f.signals, 2
	if f.version == "\xffBIOSEMI" {
		width = 3
	}
	if f.notes != nil {
		f.count = len(f.notes)
		signals = append(signals[:len(signals):len(signals)], signal{label: "EDF Annotations", samples: noteSamples})
	}
	var b []byte
	put := func(width int, text, plain string) {
		text = cmp.Or(text, plain)
		b = append(append(b, text...), bytes.Repeat([]byte{' '}, width-len(text))...)
	}
	put(8, f.version, "0")
	put(80, "", "")
	put(80, f.recording, "")
	put(8, f.date, "02.03.24")
	put(8, f.clock, "04.05.06")
	put(8, fmt.Sprint(256*(len(signals)+1)), "")
	put(44, f.kind, "")
	put(8, f.records, fmt.Sprint(f.count))
	put(8, f.duration, "1")
	put(4, fmt.Sprint(len(signals)), "")
	for field, width := range []int{16, 80, 8, 8, 8, 8, 8, 80, 8, 32} {
		for _, s := range signals {
			put(width, []string{s.label, "", s.unit, s.pmin, s.pmax, s.dmin, s.dmax, "", fmt.Sprint(s.samples), ""}[field],
				[]string{"O2", "", "uV", "-1000", "1000", "-1000", "1000", "", "", ""}[field])
		}
	}
	for r := range f.count {
		for _, s := range f.signals {
			for i := r * s.samples; i < (r+1)*s.samples; i++ {
				count := i
				if s.counts != nil {
					count = s.counts[i]
				}
				b = append(b, []byte{byte(count), byte(count >> 8), byte(count >> 16)}[:width]...)
			}
		}
		if f.notes != nil {
			b = append(append(b, f.notes[r]...), make([]byte, noteSamples*width-len(f.notes[r]))...)
		}
	}
	return b
}

// starts returns the annotations of records that start at the given times.
func starts(times ...float64) []string {
	notes := make([]string, len(times))
	for i, t := range times {
		notes[i] = fmt.Sprintf("%+f\x14\x14\x00", t)
	}
	return notes
}

func open(r io.Reader) (device.Source, error) { return edf.NewReader(r) }

func read(t *testing.T, data []byte) *devicetest.Result {
	t.Helper()
	src, err := edf.NewReader(bytes.NewReader(data))
	require.NoError(t, err)
	return devicetest.Read(t, src)
}

var nan = math.NaN()

// memory is a file in memory, which calls its hook after each write.
type memory struct {
	data []byte
	hook func() error
}

func (m *memory) WriteAt(p []byte, at int64) (int, error) {
	m.data = append(m.data, make([]byte, max(0, int(at)+len(p)-len(m.data)))...)
	copy(m.data[at:], p)
	if m.hook != nil {
		return len(p), m.hook()
	}
	return len(p), nil
}
