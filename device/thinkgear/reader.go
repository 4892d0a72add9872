package thinkgear

import (
	"io"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/stream"
)

const (
	rate = 512

	// scale is the nominal size of a count in microvolts: a range of 1.8 V,
	// twelve bits and a gain of 2000.
	scale = 1.8e6 / 4096 / 2000

	// maxPoorSignal is the worst rating that still counts as contact.
	maxPoorSignal = 50

	// maxLead is the most bytes that may come before the first packet.
	maxLead = 1 << 16
)

// Readings are the latest values that the headset sent beside its samples. One
// that it has not sent is zero.
type Readings struct {
	Samples int64 // the number of raw samples so far; zero if raw output is off

	PoorSignal int // from 0, clean, to 200, off the skin
	Attention  int // from 1 to 100
	Meditation int // from 1 to 100

	// Bands are powers without a unit: delta, theta, low and high alpha, low
	// and high beta, low and middle gamma.
	Bands [8]float64

	Blinks        int64   // the number of blinks reported so far
	BlinkStrength int     // of the last one, up to 255
	Battery       int     // as the module states it
	HeartRate     int     // in beats a minute
	RRInterval    float64 // in seconds
	Markers       int64   // the number of raw section markers so far

	// Raw8 is the 8-bit sample of early modules. Its rate and scale are not
	// known, so it is not part of the signal.
	Raw8 int

	Connected bool   // whether a dongle has reported a headset
	Headset   uint16 // the ID of that headset
}

// A Reader is a [device.Source] of ThinkGear packets or Connector JSON.
type Reader struct {
	d         *stream.Decoder
	readings  Readings
	packets   int64 // intact ones, and JSON objects
	afterJSON bool  // whether the last was JSON, which a line end follows

	since    int  // samples, lost or not, since the last summary; -1 before the first
	wasOff   bool // whether the last summary was taken without contact
	warned   bool // that raw output is off
	remnants remnants

	dongle *dongle // nil unless the reader commands one
	reply  reply   // of the Connector to a request for authorisation
}

// NewReader returns a reader of r, which holds packets, the Connector's JSON, or
// both. It waits for the first packet, which must come within 64 KiB.
func NewReader(r io.Reader) (*Reader, error) {
	t := newReader(r)
	if !t.d.Until(func() bool { return t.packets > 0 || t.d.Offset() > maxLead }) || t.packets == 0 {
		return nil, t.d.Refuse("no valid packet in the first %d bytes; on a serial port, check the baud rate", t.d.Offset())
	}
	return t, nil
}

func newReader(r io.Reader) *Reader {
	t := &Reader{d: stream.New("thinkgear", r), since: -1}
	t.d.Info = device.Info{Format: "thinkgear", Channels: []device.Channel{
		{Label: "Fp1", Rate: rate, Unit: device.Microvolts, Min: -2048 * scale, Max: 2047 * scale},
	}}
	t.d.Step, t.d.Flush = t.step, t.warnIfNoRaw
	return t
}

// Match reports whether head looks like part of a ThinkGear stream: it holds two
// intact packets in a row, or an object of the Connector, or is exactly one packet.
func Match(head []byte) bool {
	for i := range head {
		if n, v := frame(head[i:]); v == intact && n > overhead {
			if _, next := frame(head[i+n:]); next == intact || n == len(head) {
				return true
			}
		}
		var m message
		if _, v := m.parse(head[i:]); v == intact && m.has&^(1<<keyStatus) != 0 {
			return true
		}
	}
	return false
}

// Info describes the source.
func (t *Reader) Info() device.Info { return t.d.Info }

// Read is as in [device.Source].
func (t *Reader) Read(b *device.Block) error { return t.d.Read(b) }

// Status tells what has gone wrong so far.
func (t *Reader) Status() device.Status { return t.d.Status() }

// Readings returns the latest readings. Called after each Read, it sees every one
// of those that come once a second.
func (t *Reader) Readings() Readings { return t.readings }

// A verdict tells what some bytes begin with.
type verdict int

const (
	noise   verdict = iota
	partial         // the start of a packet, as far as can be told
	damaged
	intact
)

func (t *Reader) step() bool {
	buf := t.d.Bytes()
	if len(buf) == 0 {
		return false
	}
	var n int
	var v verdict
	switch buf[0] {
	case sync:
		if n, v = frame(buf); v == intact {
			t.resume()
			t.rows(buf[3 : n-1])
		}
	case '{':
		var m message
		if n, v = m.parse(buf); v == intact {
			t.resume()
			t.apply(&m)
		}
	case '\r', '\n':
		if t.d.Skipped() == 0 && t.afterJSON {
			t.d.Take(1)
			return true
		}
	}
	switch {
	case v == intact:
		t.afterJSON = buf[0] == '{'
		t.d.Take(n)
		return true
	case v == partial && !t.d.Ended():
		return false
	case v == damaged:
		t.d.Counts.BadPackets++
	}
	// The search goes on from the very next byte, since a false start may have
	// claimed the bytes of true packets.
	t.remnants.add(buf[0])
	t.d.Skip(1)
	return true
}

// resume accounts for the raw packets that were seen in the noise before an
// intact packet.
func (t *Reader) resume() {
	t.packets++
	if t.d.Skipped() == 0 {
		return
	}
	t.d.Take(0)
	if t.readings.Samples > 0 {
		t.lose(t.remnants.count)
	}
	t.remnants = remnants{}
}

func (t *Reader) sample(count float64) {
	t.d.Emit(count * scale)
	t.readings.Samples++
	t.advance(1)
}

func (t *Reader) lose(n int) {
	t.d.Lose(n)
	t.advance(n)
}

func (t *Reader) advance(n int) {
	// Whole seconds beyond the first two make no difference to the shortfall.
	if t.since >= 0 {
		if t.since += n; t.since >= 3*rate {
			t.since -= rate
		}
	}
}

func (t *Reader) ratePoorSignal(v int) {
	t.readings.PoorSignal = v
	t.d.SetContact(0, v <= maxPoorSignal)
}

// summary makes up the samples missing from the second that has just ended, or
// from several if summaries were lost too.
func (t *Reader) summary() {
	off := t.readings.PoorSignal > maxPoorSignal
	missing := max(1, (t.since+rate/2)/rate)*rate - t.since
	switch {
	case t.since < 0 || missing <= 0:
	case t.readings.Samples == 0:
		t.warnIfNoRaw()
		t.d.Lose(missing)
	case t.wasOff && !off:
		// A real headset cut its second short as contact returned, on a link
		// that lost no byte, so a shortfall here is not known to be a loss.
		t.d.Problemf("as contact returned, a second fell short of 512 samples by %d, which is not counted as loss", int64(missing))
	default:
		t.d.Problemf("samples missing from the second before this summary: %d", int64(missing))
		t.d.Lose(missing)
	}
	t.since, t.wasOff = 0, off
}

func (t *Reader) warnIfNoRaw() {
	if t.readings.Samples == 0 && !t.warned {
		t.warned = true
		t.d.Problemf("raw data is missing: the device sends no 512 Hz samples, so its raw output must be turned on")
	}
}

// remnants counts the raw packets that can still be recognised among skipped bytes.
type remnants struct {
	count  int
	window uint64 // the last bytes, back to the last remnant
}

func (r *remnants) add(b byte) {
	r.window = r.window<<8 | uint64(b)
	const name = 'w'<<24 | 'E'<<16 | 'e'<<8 | 'g' // from "rawEeg"
	switch w := r.window; {
	case w&0xffffff == 0xaaaa04, w&0xffffff == 0x048002, w&0xffff00ffff == 0xaaaa008002, w&0xffffffff == name:
		r.count, r.window = min(r.count+1, rate), 0
	}
}
