package mobilab

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/stream"
)

const (
	rate   = 256
	inputs = 8

	defaultScale = 0.019
	maxScale     = 1e6
)

// ErrSlipped ends a stream that has lost or gained a byte.
var ErrSlipped = errors.New("the frames have slipped by a byte within the last second, and the device must be restarted")

// Settings tell what the frames do not. The zero value is all eight channels, each
// with a range of 500 microvolts.
type Settings struct {
	// Channels are the inputs in use, from 1 to 8, in ascending order.
	Channels []int

	// Scale is in microvolts for each count: one value for all channels, or one
	// for each. The default of 0.019 is that of BCI2000 for a range of 500
	// microvolts. Other drivers use 0.01526 and 0.003815, so calibrate it.
	Scale []float64

	// Digital is true if each frame ends with the word of the digital lines,
	// which becomes an auxiliary channel. The command that turns it on is not
	// known, so [Start] refuses it.
	Digital bool
}

// A Reader is a [device.Source] of g.MOBIlab frames. Its channels are named after
// the inputs, as Ch1 to Ch8.
type Reader struct {
	d      *stream.Decoder
	w      io.Writer // nil unless the reader commands the device
	mask   byte      // the inputs in use, the first in the highest bit
	scale  []float64
	row    []float64
	checks []slipCheck
	frames int // since the last check
}

// NewReader returns a reader of r, which must begin at the start of a frame.
func NewReader(r io.Reader, s Settings) (*Reader, error) {
	if len(s.Channels) == 0 {
		s.Channels = []int{1, 2, 3, 4, 5, 6, 7, 8}
	}
	n := len(s.Channels)
	m := &Reader{d: stream.New("mobilab", r), scale: slices.Clone(s.Scale), checks: make([]slipCheck, n)}
	switch len(s.Scale) {
	case 0:
		m.scale = slices.Repeat([]float64{defaultScale}, n)
	case 1:
		m.scale = slices.Repeat(s.Scale, n)
	case n:
	default:
		return nil, fmt.Errorf("mobilab: there are %d scales for %d channels", len(s.Scale), n)
	}
	info := device.Info{Format: "mobilab"}
	for i, input := range s.Channels {
		if input < 1 || input > inputs || i > 0 && input <= s.Channels[i-1] {
			return nil, fmt.Errorf("mobilab: the channels are %v, and must ascend from 1 to at most %d", s.Channels, inputs)
		}
		scale := m.scale[i]
		if !(scale > 0 && scale <= maxScale) {
			return nil, fmt.Errorf("mobilab: the scale of channel %d is %v, and must be above 0 and at most %g", input, scale, maxScale)
		}
		m.mask |= 1 << (inputs - input)
		info.Channels = append(info.Channels, device.Channel{
			Label: "Ch" + strconv.Itoa(input), Rate: rate, Unit: device.Microvolts,
			Min: math.MinInt16 * scale, Max: math.MaxInt16 * scale,
		})
	}
	if s.Digital {
		info.Channels = append(info.Channels, device.Channel{Label: "Digital", Rate: rate, Aux: true})
	}
	m.d.Info, m.d.Step, m.row = info, m.step, make([]float64, len(info.Channels))
	return m, nil
}

// Info describes the source.
func (m *Reader) Info() device.Info { return m.d.Info }

// Read is as in [device.Source].
func (m *Reader) Read(b *device.Block) error { return m.d.Read(b) }

// Status tells what has gone wrong so far.
func (m *Reader) Status() device.Status { return m.d.Status() }

func (m *Reader) step() bool {
	frame := m.d.Bytes()
	if len(frame) < 2*len(m.row) {
		return false
	}
	for c := range m.row {
		word := binary.LittleEndian.Uint16(frame[2*c:])
		if c == len(m.scale) {
			m.row[c] = float64(word)
			break
		}
		m.row[c] = float64(int16(word)) * m.scale[c]
		m.checks[c].add(word)
	}
	m.d.Emit(m.row...)
	m.d.Take(2 * len(m.row))
	if m.frames++; m.frames == checkFrames {
		m.frames = 0
		m.check()
	}
	return true
}
