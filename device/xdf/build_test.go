package xdf

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
)

// A file is an XDF file under construction.
type file []byte

func newFile() file { return file(magic).chunk(tagFile, []byte("<info><version>1.0</version></info>")) }

func pack(values ...any) []byte {
	var b []byte
	for _, v := range values {
		if s, ok := v.(string); ok {
			b = append(append(b, 1, byte(len(s))), s...)
			continue
		}
		var err error
		if b, err = binary.Append(b, le, v); err != nil {
			panic(err)
		}
	}
	return b
}

func (f file) chunk(tag uint16, body ...any) file {
	b := pack(body...)
	return append(f, pack(uint8(4), uint32(len(b)+2), tag, b)...)
}

func (f file) header(id uint32, kind, format string, count int, rate float64, channels string) file {
	return f.chunk(tagHeader, id, fmt.Appendf(nil, "<info><name>s%d</name><type>%s</type><channel_count>%d</channel_count>"+
		"<nominal_srate>%v</nominal_srate><channel_format>%s</channel_format><desc><channels>%s</channels></desc></info>",
		id, kind, count, rate, format, channels))
}

// samples adds a chunk of samples, of which only the first has a stamp.
func (f file) samples(id uint32, stamp float64, values ...any) file {
	body := pack(uint8(4), uint32(len(values)), uint8(8), stamp, values[0])
	for _, v := range values[1:] {
		body = append(body, pack(uint8(0), v)...)
	}
	return f.chunk(tagSamples, id, body)
}

// ramp adds n samples of 16 bits that count from first.
func (f file) ramp(id uint32, stamp float64, first, n int) file {
	values := make([]any, n)
	for i := range values {
		values[i] = int16(first + i)
	}
	return f.samples(id, stamp, values...)
}

func (f file) offset(id uint32, at, value float64) file { return f.chunk(tagOffset, id, at, value) }
func (f file) boundary() file                           { return f.chunk(tagBoundary, []byte(boundary)) }

func (f file) footer(id uint32, count int) file {
	return f.chunk(tagFooter, id, fmt.Appendf(nil, "<info><sample_count>%d</sample_count></info>", count))
}

// eeg starts a file with one channel at 100 Hz as stream 1, and markers as stream 2.
func eeg() file {
	return newFile().header(1, "EEG", "int16", 1, 100, "").header(2, "Markers", "string", 1, 0, "")
}

func (f file) read(t *testing.T, s Settings) *devicetest.Result {
	t.Helper()
	r, err := NewReader(bytes.NewReader(f), s)
	require.NoError(t, err)
	got := devicetest.Read(t, r)
	require.NoError(t, got.Err)
	return got
}

func lost(x []float64) (indices []int) {
	for i, v := range x {
		if math.IsNaN(v) {
			indices = append(indices, i)
		}
	}
	return indices
}

func open(r io.Reader) (device.Source, error) { return NewReader(r, Settings{}) }

// session returns n chunks of signal with markers, offsets and boundaries.
func session(n, size int) devicetest.Case {
	f := eeg()
	for i := range n {
		at := 50 + float64(i*size)/100
		f = f.ramp(1, at, i*size, size).samples(2, at, "mark").offset(1, at, 0.25).boundary()
	}
	return devicetest.Case{Open: open, Data: f.footer(1, n*size)}
}
