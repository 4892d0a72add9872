package muse

import (
	"encoding/binary"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/stream"
)

const (
	prefix     = "\x27\x3e\x00"
	valueSize  = 20
	recordSize = len(prefix) + 1 + valueSize

	// maxLead is the most bytes that may come before the first record.
	maxLead = 1 << 15
)

// The characteristics, by the last byte of the first four of their UUID.
const (
	idControl       = 0x01
	idFirstEEG      = 0x03
	idLastEEG       = 0x07
	idGyroscope     = 0x09
	idAccelerometer = 0x0a
	idTelemetry     = 0x0b
	idFirstPulse    = 0x0f
	idLastPulse     = 0x11
)

const (
	rate     = 256
	midScale = 2048
	scale    = 0.48828125 // microvolts for each count
)

var labels = [...]string{"TP9", "AF7", "AF8", "TP10", "Right AUX"}

// Settings choose the channels. The zero value gives the four electrodes.
type Settings struct {
	// Aux adds a fifth channel, from the socket for an extra electrode.
	Aux bool
}

// Readings are the latest values that the headband sent beside its samples.
type Readings struct {
	Battery      float64    // in per cent
	Acceleration [3]float64 // in g
	Rotation     [3]float64 // in degrees a second
}

// A Reader is a [device.Source] of Muse notifications.
type Reader struct {
	d        *stream.Decoder
	w        io.Writer // nil unless the reader commands the headband
	readings Readings
	records  int64
	join     joiner
}

// AppendRecord appends a notification to dst in the form that a [Reader] reads.
// The UUID is that of its characteristic, such as
// "273e0003-4c4d-454d-96be-f03bac821358".
func AppendRecord(dst []byte, uuid string, value []byte) ([]byte, error) {
	head, _, _ := strings.Cut(uuid, "-")
	id, err := strconv.ParseUint(head, 16, 32)
	if err != nil || id>>8 != 0x273e00 {
		return dst, fmt.Errorf("muse: %q is not the UUID of a Muse characteristic", uuid)
	}
	if short := len(value) < valueSize && isEEG(byte(id)); short || len(value) > valueSize {
		return dst, fmt.Errorf("muse: a notification of %s has %d bytes, not %d", uuid, len(value), valueSize)
	}
	var padded [valueSize]byte
	copy(padded[:], value)
	return append(binary.BigEndian.AppendUint32(dst, uint32(id)), padded[:]...), nil
}

func isEEG(id byte) bool { return id >= idFirstEEG && id <= idLastEEG }

// NewReader returns a reader of the records in r. It waits for the first, which
// must come within 32 KiB.
func NewReader(r io.Reader, s Settings) (*Reader, error) {
	m := &Reader{d: stream.New("muse", r)}
	m.d.Info.Format, m.d.Step, m.d.Flush = "muse", m.step, m.flush
	m.join = joiner{d: m.d, channels: len(labels) - 1}
	if s.Aux {
		m.join.channels++
	}
	for _, label := range labels[:m.join.channels] {
		m.d.Info.Channels = append(m.d.Info.Channels, device.Channel{
			Label: label, Rate: rate, Unit: device.Microvolts, Min: -midScale * scale, Max: (midScale - 1) * scale,
		})
	}
	if !m.d.Until(func() bool { return m.records > 0 || m.d.Offset() > maxLead }) || m.records == 0 {
		return nil, m.d.Refuse("no record of a notification in the first %d bytes", m.d.Offset())
	}
	return m, nil
}

// Match reports whether head looks like part of a stream of records: it holds the
// starts of two in a row, which 51 bytes of one always do.
func Match(head []byte) bool {
	for i := range len(head) - recordSize {
		if starts(head[i:]) && starts(head[i+recordSize:]) {
			return true
		}
	}
	return false
}

// starts reports whether p begins as a record does.
func starts(p []byte) bool { return len(p) > len(prefix) && string(p[:len(prefix)]) == prefix }

// Info describes the source.
func (m *Reader) Info() device.Info { return m.d.Info }

// Read is as in [device.Source].
func (m *Reader) Read(b *device.Block) error { return m.d.Read(b) }

// Status tells what has gone wrong so far.
func (m *Reader) Status() device.Status { return m.d.Status() }

// Readings returns the latest readings.
func (m *Reader) Readings() Readings { return m.readings }

func (m *Reader) step() bool {
	p := m.d.Bytes()
	if len(p) < recordSize {
		return false
	}
	if !starts(p) {
		m.d.Skip(1)
		return true
	}
	m.d.Take(0)
	switch id, value := p[len(prefix)], p[len(prefix)+1:recordSize]; {
	case isEEG(id):
		m.join.add(int(id-idFirstEEG), [valueSize]byte(value))
	case id == idGyroscope:
		m.readings.Rotation = motion(value, 0.0074768)
	case id == idAccelerometer:
		m.readings.Acceleration = motion(value, 1.0/16384)
	case id == idTelemetry:
		m.readings.Battery = float64(binary.BigEndian.Uint16(value[2:])) / 512
	case id != idControl && (id < idFirstPulse || id > idLastPulse):
		m.d.Counts.UnknownPackets++
	}
	m.d.Take(recordSize)
	if m.records++; m.w != nil && m.records%keepAliveRecords == 0 {
		if err := send(m.w, commandKeepAlive); err != nil {
			m.d.Fail(err)
		}
	}
	return true
}

func (m *Reader) flush() {
	if m.join.flush(); !m.join.started {
		m.d.Problemf("EEG is missing: no two of its notifications came in sequence")
	}
}

// motion returns the last of the three readings in a notification.
func motion(value []byte, scale float64) (xyz [3]float64) {
	for i := range xyz {
		xyz[i] = float64(int16(binary.BigEndian.Uint16(value[14+2*i:]))) * scale
	}
	return xyz
}
