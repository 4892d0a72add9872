package lsl

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
)

// deadline returns a context that keeps a faulty test from hanging.
func deadline(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

// take reads at least n samples of each channel.
func take(t *testing.T, src device.Source, n int) [][]float64 {
	t.Helper()
	samples := make([][]float64, len(src.Info().Channels))
	for b := new(device.Block); len(samples[0]) < n; {
		require.NoError(t, src.Read(b))
		for c, x := range b.Samples {
			samples[c] = append(samples[c], x...)
		}
	}
	return samples
}

// eeg describes a stream of O2 and Fp1 at 100 Hz.
func eeg(name, format string) *streamInfo {
	return &streamInfo{
		Name: name, Type: "EEG", ChannelCount: 2, ChannelFormat: format, Rate: 100, SourceID: "serial 1",
		Channels: []channelInfo{{Label: "O2"}, {Label: "Fp1"}},
	}
}

// An encoder writes what an outlet sends.
type encoder struct {
	format string
	order  binary.ByteOrder
}

var floats = encoder{"float32", binary.LittleEndian}

// sample appends a sample, which has no stamp if that is NaN.
func (e encoder) sample(dst []byte, stamp float64, values ...float64) []byte {
	fields := []any{byte(tagStamped), stamp}
	if math.IsNaN(stamp) {
		fields = []any{byte(tagDeduced)}
	}
	for _, v := range values {
		fields = append(fields, map[string]any{
			"float32": float32(v), "double64": v, "int8": int8(v), "int16": int16(v), "int32": int32(v), "int64": int64(v),
		}[e.format])
	}
	for _, f := range fields {
		dst, _ = binary.Append(dst, e.order, f)
	}
	return dst
}

// preamble returns the test samples of two channels.
func (e encoder) preamble() (data []byte) {
	f := numberFormats[e.format]
	for _, offset := range testOffsets {
		data = e.sample(data, testStamp, f.testValue(0, offset), f.testValue(1, offset))
	}
	return data
}

// feed returns a whole answer, in which sample i is i and -i.
func (e encoder) feed(stamps ...float64) []byte {
	order := map[binary.ByteOrder]int{binary.LittleEndian: 1234, binary.BigEndian: 4321}[e.order]
	data := fmt.Appendf(nil, "LSL/110 200 OK\r\nbyte-order: %d\r\nData-Protocol-Version: 110\r\n\r\n%s", order, e.preamble())
	for i, stamp := range stamps {
		data = e.sample(data, stamp, float64(i), float64(-i))
	}
	return data
}

// evenStamps returns n stamps at 100 Hz.
func evenStamps(start float64, n int) []float64 {
	stamps := make([]float64, n)
	for i := range stamps {
		stamps[i] = start + float64(i)/100
	}
	return stamps
}
