package neuroscan

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strconv"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/naming"
)

// The kinds of Acquire's messages: an ID, a code and a request.
const (
	msgClosing      = "CTRL\x00\x01\x00\x02"
	msgDisconnected = "CTRL\x00\x01\x00\x03"
	msgStart        = "CTRL\x00\x02\x00\x01"
	msgStop         = "CTRL\x00\x02\x00\x02"
	msgAskEDF       = "CTRL\x00\x03\x00\x01"
	msgStartSending = "CTRL\x00\x03\x00\x03"
	msgStopSending  = "CTRL\x00\x03\x00\x04"
	msgAskInfo      = "CTRL\x00\x03\x00\x05"
	msgEDF          = "DATA\x00\x01\x00\x02"
	msgInfo         = "DATA\x00\x01\x00\x03"
	msgSamples16    = "DATA\x00\x02\x00\x01"
	msgSamples32    = "DATA\x00\x02\x00\x02"

	kindSize = 8
	headSize = 12 // the kind and the length of the body
)

// bodyLength returns the length that a header gives, or false if it is no header.
func bodyLength(head []byte) (int, bool) {
	length := binary.BigEndian.Uint32(head[kindSize:])
	switch string(head[:4]) {
	case "CTRL", "DATA", "FILE":
		return int(length), head[4] == 0 && head[6] == 0 && length <= maxBlock
	}
	return 0, false
}

// sampleWidth returns the bytes in a count of a message, or 0 if it has no samples.
func sampleWidth(message []byte) int {
	switch string(message[:kindSize]) {
	case msgSamples16:
		return 2
	case msgSamples32:
		return 4
	}
	return 0
}

// A setup is the server's basic information.
type setup struct {
	channels, triggers int
	block              int // samples in a message
	rate, width        int
	scale              float64
}

func parseSetup(body []byte) (setup, error) {
	if len(body) < 28 {
		return setup{}, fmt.Errorf("the server's basic information has %d bytes, not 28", len(body))
	}
	field := func(i int) int { return int(int32(le.Uint32(body[4*i:]))) }
	s := setup{channels: field(1), triggers: field(2), block: field(3), rate: field(4), width: field(5), scale: single(body[24:])}
	switch {
	case s.channels < 1 || s.channels > maxChannels || s.triggers < 0 || s.triggers > maxChannels:
		return s, fmt.Errorf("the server claims %d channels and %d for events, outside 1 to %d", s.channels, s.triggers, maxChannels)
	case s.width != 2 && s.width != 4:
		return s, fmt.Errorf("the server claims %d bytes a sample, not 2 or 4", s.width)
	case s.block < 1 || s.block > maxBlock/s.frame(s.width):
		return s, fmt.Errorf("the server claims blocks of %d samples, outside 1 to %d", s.block, maxBlock/s.frame(s.width))
	case s.rate < 1:
		return s, fmt.Errorf("the server claims a rate of %d Hz", s.rate)
	case !usable(s.scale):
		return s, fmt.Errorf("the server claims %v µV a count", s.scale)
	}
	return s, nil
}

// frame returns the bytes of one sampling instant.
func (s setup) frame(width int) int { return width * (s.channels + s.triggers) }

// describe returns the channels and their gains, from an EDF header if that fits
// the setup.
func (s setup) describe(edf []byte) (channels []device.Channel, gains []gain, fits bool) {
	var n int
	if len(edf) >= 256 {
		n, _ = strconv.Atoi(string(bytes.Trim(edf[252:256], " \x00")))
	}
	fits = n >= s.channels && len(edf) >= 256+136*n
	for i := range s.channels {
		c, g := newChannel(i, nil, float64(s.rate)), gain{scale: s.scale}
		if fits {
			// Each field is given for all signals before the next begins.
			field := func(before, size int) []byte { return bytes.Trim(edf[256+before*n+size*i:][:size], " \x00") }
			number := func(before int) float64 {
				v, _ := strconv.ParseFloat(string(field(before, 8)), 64)
				return v
			}
			c = newChannel(i, field(0, 16), c.Rate)
			unit, voltage := naming.Microvolts(string(field(96, 8)))
			if scale := unit * (number(112) - number(104)) / (number(128) - number(120)); voltage && usable(scale) {
				g.scale = scale
			}
		}
		setRange(&c, g, s.width)
		channels, gains = append(channels, c), append(gains, g)
	}
	return channels, gains, fits
}
