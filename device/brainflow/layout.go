package brainflow

import (
	"encoding/binary"
	"math"
)

const (
	valueSize = 8

	// Time stamps lie between these: from 2001 to 2286.
	minStamp, maxStamp = 1e9, 1e10

	// maxSpread is the most seconds between the stamps of one datagram's samples.
	maxSpread = 1e6
)

// A layout is how a datagram is to be read.
type layout struct {
	rows  int
	order binary.ByteOrder
}

func (l layout) value(p []byte, index int) float64 {
	return math.Float64frombits(l.order.Uint64(p[index*valueSize:]))
}

// findLayout returns the layout with the fewest rows in which each sample has a time stamp
// in its last row but one. The number of rows is zero if there is none.
func findLayout(datagram []byte) layout {
	values := len(datagram) / valueSize
	for rows := 3; rows <= values && len(datagram)%valueSize == 0; rows++ {
		for _, order := range [...]binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			if l := (layout{rows, order}); values%rows == 0 && l.isStamped(datagram) {
				return l
			}
		}
	}
	return layout{}
}

func (l layout) isStamped(datagram []byte) bool {
	first := l.value(datagram, l.rows-2)
	for i := l.rows - 2; i < len(datagram)/valueSize; i += l.rows {
		if stamp := l.value(datagram, i); !(stamp >= minStamp && stamp < maxStamp && math.Abs(stamp-first) < maxSpread) {
			return false
		}
	}
	return true
}
