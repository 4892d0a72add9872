package osc

import "bytes"

// A kind is what a message is about.
type kind int

const (
	unknown kind = iota
	eeg
	dropped
	horseshoe
	forehead
	artifact // a blink or a clenched jaw
	marker
)

var endings = []struct {
	text string
	kind kind
}{
	{"eeg", eeg}, {"eeg/dropped_samples", dropped}, {"horseshoe", horseshoe}, {"touching_forehead", forehead},
	{"blink", artifact}, {"jaw_clench", artifact}, {"marker", marker},
}

// A headband is what an address says of its device: the prefix that the user has set,
// and the index that Muse Direct may add.
type headband struct{ prefix, index []byte }

func (h headband) equal(other headband) bool {
	return bytes.Equal(h.prefix, other.prefix) && bytes.Equal(h.index, other.index)
}

func (h headband) clone() *headband { return &headband{bytes.Clone(h.prefix), bytes.Clone(h.index)} }

// classify tells what an address is about, and whose it is.
func classify(address []byte) (kind, headband) {
	var h headband
	if path := bytes.TrimRight(address, "0123456789"); len(path) < len(address) && bytes.HasSuffix(path, []byte("/")) {
		address, h.index = path[:len(path)-1], address[len(path):]
	}
	for _, e := range endings {
		at := len(address) - len(e.text)
		if at >= 0 && bytes.EqualFold(address[at:], []byte(e.text)) && (at == 0 || address[at-1] == '/') {
			h.prefix = bytes.Trim(bytes.TrimSuffix(address[:at], []byte("elements/")), "/")
			return e.kind, h
		}
	}
	return unknown, h
}
