package mobilab

import "math/bits"

const (
	// checkFrames is half a second, so that a whole check follows a slip within
	// a second.
	checkFrames = rate / 2

	// minDistinct is the number of different high bytes that tells noise, which
	// has about 100 in a check, from a signal that swings between the rails.
	minDistinct = 48

	// minRatio is how many times further the high byte must travel than the low.
	minRatio = 3
)

// A slipCheck watches one channel. In a signal of any kind the low byte changes at
// least as fast as the high byte. After a slip it is the other way about.
type slipCheck struct {
	last      uint16
	high, low int       // the distance that each byte has travelled
	seen      [4]uint64 // the set of high bytes
}

func (s *slipCheck) add(word uint16) {
	s.high += distance(byte(word>>8), byte(s.last>>8))
	s.low += distance(byte(word), byte(s.last))
	s.seen[word>>14] |= 1 << (word >> 8 & 63)
	s.last = word
}

// distance is measured round the circle of byte values.
func distance(a, b byte) int { return int(min(a-b, b-a)) }

func (s *slipCheck) slipped() bool {
	distinct := 0
	for _, set := range s.seen {
		distinct += bits.OnesCount64(set)
	}
	// A low byte that never changes belongs to a made-up signal, while the high
	// byte of a signal busy enough to be judged does change.
	return distinct >= minDistinct && s.low > 0 && s.high > minRatio*s.low
}

// check ends the stream if any channel has slipped. The others may be flat.
func (m *Reader) check() {
	for c := range m.checks {
		s := &m.checks[c]
		if s.slipped() {
			m.d.Counts.BadPackets++
			m.d.Fail(ErrSlipped)
			return
		}
		*s = slipCheck{last: s.last}
	}
}
