package muse

import (
	"encoding/binary"
	"math"

	"github.com/vigil/vigil/device/internal/stream"
)

const (
	perPacket = 12 // samples

	// window is the number of sequence numbers by which one channel may run ahead
	// of another, and so the longest wait for one that is missing: 0.375 s.
	window = 8

	// maxGap is the longest jump that counts as loss: a minute.
	maxGap = 60 * rate / perPacket
)

// A packet is a sequence number and twelve samples of twelve bits.
type packet [valueSize]byte

func (p *packet) sequence() uint16 { return binary.BigEndian.Uint16(p[:]) }

func (p *packet) sample(i int) float64 {
	count := binary.BigEndian.Uint16(p[2+i*3/2:])
	if i%2 == 0 {
		count >>= 4
	}
	return float64(int(count&0xfff)-midScale) * scale
}

// A slot gathers the packets of one sequence number.
type slot struct {
	has     uint // a bit for each channel
	packets [len(labels)]packet
}

// A joiner brings the channels together, in order of sequence.
type joiner struct {
	d        *stream.Decoder
	channels int

	started bool
	base    uint16 // the first sequence number not yet emitted
	slots   [window]slot

	// A packet far from base is held until the next one shows whether the
	// sequence has really jumped. So is the very first.
	holding     bool
	held        packet
	heldChannel int
}

func (j *joiner) add(channel int, p packet) {
	if channel >= j.channels {
		return
	}
	ahead := int(int16(p.sequence() - j.base))
	near := j.started && ahead >= -window && ahead < 2*window
	if j.holding {
		j.holding = false
		if apart := int16(p.sequence() - j.held.sequence()); !near && apart >= 0 && apart < window {
			j.jump(j.held.sequence())
			j.put(j.heldChannel, j.held)
			j.put(channel, p)
			return
		}
		j.reject(j.held)
	}
	switch {
	case !near:
		j.holding, j.held, j.heldChannel = true, p, channel
	case ahead < 0:
		j.reject(p)
	default:
		j.put(channel, p)
	}
}

func (j *joiner) reject(p packet) {
	j.d.Counts.BadPackets++
	j.d.Problemf("dropped a packet whose sequence number, %d, is out of order", int64(p.sequence()))
}

// jump moves to a sequence number outside the window.
func (j *joiner) jump(to uint16) {
	if j.started {
		j.flush()
		if gap := int(to - j.base); gap <= maxGap {
			j.d.Problemf("samples missing by the sequence number: %d", int64(gap*perPacket))
			j.d.Lose(gap * perPacket)
		} else {
			j.d.Problemf("the sequence restarts, from %d to %d, after an unknown time", int64(j.base), int64(to))
			j.d.Lose(perPacket)
		}
	}
	j.started, j.base = true, to
}

func (j *joiner) put(channel int, p packet) {
	for p.sequence()-j.base >= window {
		j.emit()
	}
	s := &j.slots[p.sequence()%window]
	s.packets[channel] = p
	// Each channel comes in order, so once a slot is whole, those before it
	// can gain nothing more.
	if s.has |= 1 << channel; s.has == 1<<j.channels-1 {
		for j.base != p.sequence()+1 {
			j.emit()
		}
	}
}

// flush emits all that has been gathered.
func (j *joiner) flush() {
	for i := range j.slots {
		for j.slots[i].has != 0 {
			j.emit()
		}
	}
}

// emit emits the first slot, whole or not.
func (j *joiner) emit() {
	s := &j.slots[j.base%window]
	var row [len(labels)]float64
	for i := range perPacket {
		for c := range j.channels {
			if row[c] = math.NaN(); s.has>>c&1 == 1 {
				row[c] = s.packets[c].sample(i)
			}
		}
		j.d.Emit(row[:j.channels]...)
	}
	if s.has != 1<<j.channels-1 {
		j.d.Counts.Lost += perPacket
		j.d.Problemf("packet %d is missing from one channel or more", int64(j.base))
	}
	s.has = 0
	j.base++
}
