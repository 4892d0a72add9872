package openbci

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/stream"
)

// A packet is a header, a counter, three bytes for each channel, six auxiliary
// bytes, and a footer whose low four bits tell what those are.
const (
	header     = 0xa0
	footer     = 0xc0
	packetSize = 33
	perPacket  = 8

	fullScale = 1<<23 - 1
	reference = 4.5e6    // in microvolts
	gPerCount = 0.000125 // of the accelerometer

	// maxLead is the most bytes that may come before the first packet.
	maxLead = 1 << 15
)

// gains are indexed by the digit that selects them.
var gains = []int{1, 2, 4, 6, 8, 12, 24}

// Settings tell what the packets do not. The zero value is a Cyton as it starts.
type Settings struct {
	// Daisy is true for a board with 16 channels.
	Daisy bool

	// Gain is that of all channels: 1, 2, 4, 6, 8, 12 or, by default, 24.
	Gain int
}

// Readings are the latest values that the board sent beside its samples.
type Readings struct {
	Counter      int        // of the last packet, from 0 to 255
	Acceleration [3]float64 // in g
	Clock        float64    // seconds since the board started, if it stamps its packets
	User         [6]byte    // set by the firmware in its other modes, such as analogue input
}

// A Reader is a [device.Source] of Cyton packets. Its channels are Ch1, Ch2 and
// so on, since where the electrodes go is up to the user. [device.Find] also knows
// them by their names in files of the OpenBCI GUI, which start at "EXG Channel 0".
type Reader struct {
	d        *stream.Decoder
	w        io.Writer // nil unless the reader commands the board
	settings Settings
	scale    float64
	readings Readings

	started bool // whether a packet has been taken
	next    byte // the counter that is due

	row     []float64
	halfway bool // whether row holds the first eight of sixteen channels
}

// NewReader returns a reader of r. It waits for the first packets, which must come
// within 32 KiB.
func NewReader(r io.Reader, s Settings) (*Reader, error) {
	c, err := newReader(r, s)
	if err != nil {
		return nil, err
	}
	if err := c.prime(); err != nil {
		return nil, err
	}
	return c, nil
}

func newReader(r io.Reader, s Settings) (*Reader, error) {
	if s.Gain = cmp.Or(s.Gain, 24); !slices.Contains(gains, s.Gain) {
		return nil, fmt.Errorf("openbci: the gain is %d, and must be one of %v", s.Gain, gains)
	}
	c := &Reader{d: stream.New("openbci", r), settings: s, scale: reference / float64(s.Gain) / fullScale}
	format, channels, rate := "cyton", perPacket, 250.0
	if s.Daisy {
		format, channels, rate = "daisy", 2*perPacket, 125
	}
	c.d.Info.Format, c.d.Step, c.row = format, c.step, make([]float64, channels)
	for i := range channels {
		c.d.Info.Channels = append(c.d.Info.Channels, device.Channel{
			Label: "Ch" + strconv.Itoa(i+1), Rate: rate, Unit: device.Microvolts,
			Min: -(fullScale + 1) * c.scale, Max: fullScale * c.scale,
		})
	}
	return c, nil
}

func (c *Reader) prime() error {
	if !c.d.Until(func() bool { return c.started || c.d.Offset() > maxLead }) || !c.started {
		return c.d.Refuse("no Cyton packet in the first %d bytes; on a serial port, check the baud rate", c.d.Offset())
	}
	return nil
}

// Match reports whether head looks like part of a Cyton stream: it holds three
// packets in a row whose counters go up by one, which 131 bytes of one always do.
func Match(head []byte) bool { return find(head, 3) >= 0 }

// find returns the offset of the first run of n consecutive packets, or -1.
func find(buf []byte, n int) int {
	for i := range buf {
		run := 0
		for p := buf[i:]; run < n && framed(p) && p[1] == buf[i+1]+byte(run); p = p[packetSize:] {
			run++
		}
		if run == n {
			return i
		}
	}
	return -1
}

// framed reports whether p begins with what has the frame of a packet.
func framed(p []byte) bool {
	return len(p) >= packetSize && p[0] == header && p[packetSize-1]&0xf0 == footer
}

// Info describes the source.
func (c *Reader) Info() device.Info { return c.d.Info }

// Read is as in [device.Source].
func (c *Reader) Read(b *device.Block) error { return c.d.Read(b) }

// Status tells what has gone wrong so far.
func (c *Reader) Status() device.Status { return c.d.Status() }

// Readings returns the latest readings.
func (c *Reader) Readings() Readings { return c.readings }

// step takes a packet at once if it is the one that is due. Any other has to be
// judged by the packet after it, since a header and a footer can occur in data.
func (c *Reader) step() bool {
	const nearby = 4
	p := c.d.Bytes()
	if len(p) < packetSize {
		return false
	}
	aligned := c.started && c.d.Skipped() == 0
	if !framed(p) {
		if aligned && p[0] == header {
			c.d.Counts.BadPackets++
		}
		c.d.Skip(1)
		return true
	}
	if c.started && (p[1] == c.next || !aligned && p[1]-c.next < nearby) {
		c.take(p)
		return true
	}
	after := p[packetSize:]
	if len(after) < packetSize && !c.d.Ended() {
		return false
	}
	switch {
	case aligned && (p[1] == c.next-1 || framed(after) && after[1]-c.next < p[1]-c.next):
		// It repeats the last packet, or its counter overshoots the next one's.
		c.d.Counts.BadPackets++
		c.d.Skip(packetSize)
	case aligned, framed(after) && after[1] == p[1]+1, c.d.Offset() == 0 && len(after) < packetSize:
		c.take(p)
	default:
		c.d.Skip(1)
	}
	return true
}

func (c *Reader) take(p []byte) {
	c.d.Take(0)
	if counter := p[1]; c.started && counter != c.next {
		if counter == 0 {
			c.d.Problemf("packets missing by the counter, unless the board restarted: %d", int64(counter-c.next))
		} else {
			c.d.Problemf("packets missing by the counter: %d", int64(counter-c.next))
		}
		for ; c.next != counter; c.next++ {
			c.place(c.next, nil)
		}
	}
	c.started, c.next = true, p[1]+1
	c.place(p[1], p[2:26])
	c.auxiliary(p[1], p[26:32], p[32])
	c.readings.Counter = int(p[1])
	c.d.Take(packetSize)
}

// place puts the samples of a packet, or NaN for nil, in the row, and emits the
// row once it is whole. With a Daisy, an odd packet holds the first eight channels
// and the even one after it the rest, so the invalid packet 0 is passed over.
func (c *Reader) place(counter byte, samples []byte) {
	first := c.settings.Daisy && counter%2 == 1
	part := c.row[len(c.row)-perPacket:]
	if first {
		part = c.row[:perPacket]
	}
	for i := range part {
		if samples == nil {
			part[i] = math.NaN()
			continue
		}
		s := samples[3*i:]
		part[i] = float64(int32(int8(s[0]))<<16|int32(s[1])<<8|int32(s[2])) * c.scale
	}
	if !c.settings.Daisy || c.halfway {
		c.d.Emit(c.row...)
		if samples == nil || math.IsNaN(c.row[0]) {
			c.d.Counts.Lost++
		}
	}
	c.halfway = first
}

func (c *Reader) auxiliary(counter byte, aux []byte, kind byte) {
	r := &c.readings
	switch kind {
	case footer:
		if [6]byte(aux) != [6]byte{} { // Zeros mean that there is no new reading.
			for i := range r.Acceleration {
				r.Acceleration[i] = float64(int16(binary.BigEndian.Uint16(aux[2*i:]))) * gPerCount
			}
		}
	case footer + 3, footer + 4:
		// The counter tells the axis: X, Y and Z go in the packets that end in 7, 8 and 9.
		if axis := counter%10 - 7; axis < 3 {
			r.Acceleration[axis] = float64(int16(binary.BigEndian.Uint16(aux))) * gPerCount
		}
	case footer + 5, footer + 6:
		r.User = [6]byte{aux[0], aux[1]}
	default:
		r.User = [6]byte(aux)
	}
	if kind >= footer+3 && kind <= footer+6 {
		r.Clock = float64(binary.BigEndian.Uint32(aux[2:])) / 1000
	}
}
