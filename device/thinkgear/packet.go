package thinkgear

import (
	"encoding/binary"
	"math"
)

// A packet is two sync bytes, a length, a payload of that length and a checksum.
const (
	sync       = 0xaa
	maxPayload = 169
	overhead   = 4
)

// A payload is a run of rows. A row is any number of extensions, a code, and one
// byte of value or, from firstLong upwards, a length and that many bytes.
const (
	codeBattery    = 0x01
	codePoorSignal = 0x02
	codeHeartRate  = 0x03
	codeAttention  = 0x04
	codeMeditation = 0x05
	codeRaw8       = 0x06
	codeMarker     = 0x07
	codeBlink      = 0x16
	extension      = 0x55
	firstLong      = 0x80
	codeRaw        = 0x80
	codeFloatBands = 0x81
	codeBands      = 0x83
	codeRRInterval = 0x86
)

// frame judges the packet at the start of buf, and returns its length.
func frame(buf []byte) (int, verdict) {
	switch {
	case len(buf) > 0 && buf[0] != sync, len(buf) > 1 && buf[1] != sync, len(buf) > 2 && buf[2] > maxPayload:
		return 0, noise
	case len(buf) < overhead || len(buf) < overhead+int(buf[2]):
		return 0, partial
	}
	n := overhead + int(buf[2])
	var sum byte
	for _, b := range buf[3:n] {
		sum += b
	}
	if sum != 0xff {
		return n, damaged
	}
	return n, intact
}

// rows applies the rows of a payload. A row that overruns the payload ends it.
func (t *Reader) rows(p []byte) {
	unknown := -1 // the first code that was not understood
	for len(p) > 0 {
		extended := false
		for len(p) > 1 && p[0] == extension {
			p, extended = p[1:], true
		}
		code, start, end := p[0], 1, 2
		if code >= firstLong && len(p) > 1 {
			start, end = 2, 2+int(p[1])
		}
		if (end > len(p) || extended || !t.row(code, p[start:end])) && unknown < 0 {
			unknown = int(code)
		}
		p = p[min(end, len(p)):]
	}
	if unknown >= 0 {
		if t.d.Counts.UnknownPackets++; t.d.Counts.UnknownPackets == 1 {
			t.d.Problemf("a packet has the unknown or malformed row %#02x; such packets are counted and passed over", int64(unknown))
		}
	}
}

// row applies one row, and reports whether it was understood.
func (t *Reader) row(code byte, v []byte) bool {
	r := &t.readings
	switch {
	case code == codeRaw && len(v) == 2:
		t.sample(float64(int16(binary.BigEndian.Uint16(v))))
	case code == codeBattery:
		r.Battery = int(v[0])
	case code == codePoorSignal:
		t.ratePoorSignal(int(v[0]))
	case code == codeHeartRate:
		r.HeartRate = int(v[0])
	case code == codeAttention:
		r.Attention = int(v[0])
	case code == codeMeditation:
		r.Meditation = int(v[0])
	case code == codeRaw8:
		r.Raw8 = int(v[0])
	case code == codeMarker:
		r.Markers++
	case code == codeBlink:
		r.BlinkStrength = int(v[0])
		r.Blinks++
	case code == codeFloatBands && len(v) == 4*len(r.Bands):
		for i := range r.Bands {
			r.Bands[i] = float64(math.Float32frombits(binary.BigEndian.Uint32(v[4*i:])))
		}
		t.summary()
	case code == codeBands && len(v) == 3*len(r.Bands):
		// Some descriptions call these little-endian. Real headsets disagree.
		for i := range r.Bands {
			r.Bands[i] = float64(int(v[3*i])<<16 | int(v[3*i+1])<<8 | int(v[3*i+2]))
		}
		t.summary()
	case code == codeRRInterval && len(v) == 2:
		r.RRInterval = float64(binary.BigEndian.Uint16(v)) / 1000
	case code >= codeConnected && code <= codeState:
		t.dongleRow(code, v)
	default:
		return false
	}
	return true
}
