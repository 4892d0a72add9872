package neuroscan

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/lookahead"
	"github.com/vigil/vigil/device/internal/naming"
)

const (
	headerSize  = 900
	channelSize = 75
	maxChannels = 1024
	maxBlock    = 16 << 20 // bytes
)

var le = binary.LittleEndian

// Match reports whether head is the start of a .cnt file. That includes those of
// ANT Neuro, so that [NewReader] gets to refuse them by name.
func Match(head []byte) bool { return isNeuroscan(head) || isANT(head) }

func isNeuroscan(head []byte) bool {
	return len(head) >= 12 && string(head[:8]) == "Version " && head[9] == '.' && head[11] == 0
}

func isANT(head []byte) bool {
	// The length before the form type has 4 bytes in RIFF and 8 in RF64.
	return len(head) >= 12 && string(head[:4]) == "RIFF" && string(head[8:12]) == "CNT " ||
		len(head) >= 16 && string(head[:4]) == "RF64" && string(head[12:16]) == "CNT "
}

// A header is the layout of a file. Offsets are in bytes from its start.
type header struct {
	channels []device.Channel
	gains    []gain
	bad      []string // labels of the channels marked so
	samples  int64    // for each channel; may be zero
	run      int      // bytes of one channel before the next; at most 1 if interleaved singly
	data     int64
	events   int64 // zero if the recording was never finished
	flag     int64 // of the byte that gives the width; zero if there is none
}

// A gain turns a count into microvolts.
type gain struct{ baseline, scale float64 }

func (g gain) microvolts(count float64) float64 { return (count - g.baseline) * g.scale }

// count decodes a value of 2 or 4 bytes.
func count(b []byte, width int) float64 {
	if width == 2 {
		return float64(int16(le.Uint16(b)))
	}
	return float64(int32(le.Uint32(b)))
}

func single(b []byte) float64 { return float64(math.Float32frombits(le.Uint32(b))) }

// newChannel describes the channel with index i and a padded label.
func newChannel(i int, label []byte, rate float64) device.Channel {
	label, _, _ = bytes.Cut(label, []byte{0})
	name := cmp.Or(strings.TrimSpace(strings.ToValidUTF8(string(label), "\ufffd")), strconv.Itoa(i+1))
	return device.Channel{Label: name, Rate: rate, Unit: device.Microvolts, Aux: naming.Aux(name)}
}

// setRange notes where 16-bit counts clip. Those of 32 bits come from narrower
// converters, whose range is not known.
func setRange(c *device.Channel, g gain, width int) {
	if width == 2 && c.Err == nil {
		lo, hi := g.microvolts(math.MinInt16), g.microvolts(math.MaxInt16)
		c.Min, c.Max = min(lo, hi), max(lo, hi)
	}
}

func usable(scale float64) bool { return scale != 0 && math.Abs(scale) <= 1e12 }

func readHeader(in *lookahead.Reader) (*header, error) {
	b := in.Peek(headerSize)
	switch {
	case isANT(b):
		return nil, errors.New("this is an ANT Neuro .cnt file, an unrelated format; export it as EDF")
	case len(b) >= 12 && !isNeuroscan(b):
		return nil, errors.New(`not a Neuroscan .cnt file: it does not start with "Version 3.0"`)
	case len(b) < headerSize:
		return nil, cmp.Or(in.Err(), fmt.Errorf("the file ends at byte %d, within its header", len(b)))
	}
	n, rate := int(le.Uint16(b[370:])), float64(le.Uint16(b[376:]))
	h := &header{
		samples: int64(le.Uint32(b[864:])),
		run:     int(int32(le.Uint32(b[894:]))),
		data:    int64(headerSize + channelSize*n),
		events:  int64(le.Uint32(b[886:])),
	}
	// Files beyond 4 GiB keep the rest of the offset here; others may keep junk.
	if high := int64(le.Uint32(b[16:])); high < 256 {
		h.events += high << 32
	}
	if next := int64(le.Uint32(b[12:])); h.events > 0 && next > h.events {
		h.flag = next + 52
	}
	switch {
	case n < 1 || n > maxChannels:
		return nil, fmt.Errorf("the header claims %d channels at byte 370, outside 1 to %d", n, maxChannels)
	case rate == 0:
		return nil, errors.New("the header claims a rate of 0 Hz at byte 376")
	case h.run < 0 || h.run > maxBlock/n:
		return nil, fmt.Errorf("the header claims blocks of %d bytes a channel at byte 894, outside 0 to %d", h.run, maxBlock/n)
	case h.events != 0 && h.events < h.data:
		return nil, fmt.Errorf("the header puts the events at byte %d, before the samples at byte %d", h.events, h.data)
	}

	if b = in.Peek(int(h.data)); len(b) < int(h.data) {
		return nil, cmp.Or(in.Err(), fmt.Errorf("the file ends at byte %d, within its table of channels", len(b)))
	}
	for i := range n {
		record := b[headerSize+channelSize*i:]
		c := newChannel(i, record[:10], rate)
		sensitivity, calibration := single(record[59:]), single(record[71:])
		g := gain{baseline: count(record[47:], 2), scale: sensitivity * calibration / 204.8}
		if !usable(g.scale) {
			c.Err = fmt.Errorf("neuroscan: channel %q has sensitivity %v and calibration %v", c.Label, sensitivity, calibration)
			g.scale = math.NaN()
		}
		if record[14] != 0 {
			h.bad = append(h.bad, c.Label)
		}
		h.channels, h.gains = append(h.channels, c), append(h.gains, g)
	}
	in.Discard(h.data)
	return h, nil
}
