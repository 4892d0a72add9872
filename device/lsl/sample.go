package lsl

import (
	"encoding/binary"
	"math"
)

// The first byte of a sample.
const (
	tagDeduced = 1 // it follows the one before at the nominal rate
	tagStamped = 2 // a time stamp comes next
)

// A feed begins with two test samples, by which an inlet checks the encoding.
const testStamp = 123456.789

var testOffsets = [...]int64{4, 2}

// A numberFormat is a numeric channel format.
type numberFormat struct {
	size    int // in bytes
	integer bool
	base    int64 // of the test samples
}

var numberFormats = map[string]numberFormat{
	"float32":  {size: 4},
	"double64": {size: 8, base: 1<<24 + 1},
	"int8":     {size: 1, integer: true, base: 1},
	"int16":    {size: 2, integer: true, base: 1<<8 + 1},
	"int32":    {size: 4, integer: true, base: 1<<16 + 1},
	"int64":    {size: 8, integer: true, base: 1<<31 + 1},
}

// decode returns the value with which p begins.
func (f numberFormat) decode(p []byte, order binary.ByteOrder) float64 {
	switch {
	case f.size == 1:
		return float64(int8(p[0]))
	case f.size == 2:
		return float64(int16(order.Uint16(p)))
	case f.size == 4 && f.integer:
		return float64(int32(order.Uint32(p)))
	case f.size == 4:
		return float64(math.Float32frombits(order.Uint32(p)))
	case f.integer:
		return float64(int64(order.Uint64(p)))
	}
	return math.Float64frombits(order.Uint64(p))
}

// testValue returns what a channel holds in the test sample with the given offset.
func (f numberFormat) testValue(channel int, offset int64) float64 {
	v := f.base + offset + int64(channel)
	if f.integer && f.size < 8 {
		v %= 1<<(8*f.size-1) - 1
	}
	if channel%2 == 1 {
		v = -v
	}
	return float64(v)
}

// appendMarker appends a little-endian sample of one string.
func appendMarker(dst []byte, stamp float64, text string) []byte {
	dst = binary.LittleEndian.AppendUint64(append(dst, tagStamped), math.Float64bits(stamp))
	if len(text) <= math.MaxUint8 {
		dst = append(dst, 1, byte(len(text)))
	} else {
		dst = binary.LittleEndian.AppendUint32(append(dst, 4), uint32(len(text)))
	}
	return append(dst, text...)
}
