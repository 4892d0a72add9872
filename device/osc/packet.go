package osc

import (
	"bytes"
	"encoding/binary"
	"math"
)

const (
	bundleTag    = "#bundle\x00"
	bundleHeader = len(bundleTag) + 8 // with the time tag
	maxDepth     = 16                 // of bundles within bundles
	maxNumbers   = 16
)

// A message is an address and the first of its numeric arguments.
type message struct {
	address []byte
	numbers [maxNumbers]float64
	count   int
	floats  int // how many of the numbers, from the first on, are floating-point
}

// walk passes each message of a packet to visit. It returns false at the first fault.
func walk(packet []byte, depth int, visit func(message)) bool {
	if !bytes.HasPrefix(packet, []byte(bundleTag)) {
		m, ok := parseMessage(packet)
		if ok {
			visit(m)
		}
		return ok
	}
	if len(packet) < bundleHeader || depth == maxDepth {
		return false
	}
	for rest := packet[bundleHeader:]; len(rest) > 0; {
		element, after, ok := cutBlob(rest)
		if !ok || !walk(element, depth+1, visit) {
			return false
		}
		rest = after
	}
	return true
}

func parseMessage(p []byte) (m message, ok bool) {
	if m.address, p, ok = cutString(p); !ok || len(m.address) == 0 {
		return m, false
	}
	tags, p, ok := cutString(p)
	if !ok || len(tags) == 0 || tags[0] != ',' {
		return m, false
	}
	for _, tag := range tags[1:] {
		if p, ok = m.takeArgument(tag, p); !ok {
			return m, false
		}
	}
	return m, len(p) == 0
}

// takeArgument takes an argument of any type of OSC 1.0, and returns what follows it.
func (m *message) takeArgument(tag byte, p []byte) (rest []byte, ok bool) {
	size := 0
	switch tag {
	case 's', 'S':
		_, rest, ok = cutString(p)
		return rest, ok
	case 'b':
		_, rest, ok = cutBlob(p)
		return rest, ok
	case 'i', 'f', 'c', 'r', 'm':
		size = 4
	case 'h', 'd', 't':
		size = 8
	case 'T', 'F', 'N', 'I', '[', ']':
	default:
		return nil, false
	}
	if len(p) < size {
		return nil, false
	}
	switch tag {
	case 'f':
		m.add(float64(math.Float32frombits(binary.BigEndian.Uint32(p))), true)
	case 'd':
		m.add(math.Float64frombits(binary.BigEndian.Uint64(p)), true)
	case 'N':
		m.add(math.NaN(), true)
	case 'i':
		m.add(float64(int32(binary.BigEndian.Uint32(p))), false)
	case 'h':
		m.add(float64(int64(binary.BigEndian.Uint64(p))), false)
	case 'T':
		m.add(1, false)
	case 'F':
		m.add(0, false)
	}
	return p[size:], true
}

func (m *message) add(x float64, float bool) {
	if m.count == maxNumbers {
		return
	}
	if float && m.floats == m.count {
		m.floats++
	}
	m.numbers[m.count] = x
	m.count++
}

// cutString cuts off a string, which ends with a NUL and is padded to four bytes.
func cutString(p []byte) (text, rest []byte, ok bool) {
	n := bytes.IndexByte(p, 0)
	if n < 0 || padded(n+1) > len(p) {
		return nil, nil, false
	}
	return p[:n], p[padded(n+1):], true
}

// cutBlob cuts off bytes that follow their number and are padded to four.
func cutBlob(p []byte) (blob, rest []byte, ok bool) {
	if len(p) < 4 || uint64(binary.BigEndian.Uint32(p)) > uint64(len(p)-4)&^3 {
		return nil, nil, false
	}
	n := int(binary.BigEndian.Uint32(p))
	return p[4 : 4+n], p[4+padded(n):], true
}

func padded(n int) int { return (n + 3) &^ 3 }
