package neuroscan

import (
	"cmp"
	"errors"
	"io"
	"math"

	"github.com/vigil/vigil/device/internal/lookahead"
)

// maxAhead is the furthest that a pipe is read ahead for the flag, in bytes.
const maxAhead = 32 << 20

// A file finds the width flag in an input that can seek.
type file struct {
	io.ReadSeeker
	start int64
}

// asFile returns nil if r cannot seek, as a pipe cannot although it has the method.
func asFile(r io.Reader) *file {
	if s, ok := r.(io.ReadSeeker); ok {
		if start, err := s.Seek(0, io.SeekCurrent); err == nil {
			return &file{s, start}
		}
	}
	return nil
}

// flagWidth returns the width that the flag at an offset gives, or 0 if that cannot
// be read. The error tells of a failure to return to the present position.
func (f *file) flagWidth(offset int64) (width int, err error) {
	here, err := f.Seek(0, io.SeekCurrent)
	if err != nil {
		return 0, err
	}
	var flag [1]byte
	if _, err := f.Seek(f.start+offset, io.SeekStart); err == nil {
		if _, err := io.ReadFull(f, flag[:]); err == nil {
			width = flagWidth(flag[0])
		}
	}
	_, err = f.Seek(here, io.SeekStart)
	return width, err
}

func flagWidth(flag byte) int {
	if flag == 1 {
		return 4
	}
	return 2
}

// statedWidth returns the bytes in a count if the file tells, and otherwise 0.
func (h *header) statedWidth(in *lookahead.Reader, f *file) (int, error) {
	for _, width := range []int{2, 4} {
		if h.samples > 0 && h.samples*int64(width*len(h.gains)) == h.events-h.data {
			return width, nil
		}
	}
	switch ahead := h.flag - in.Offset(); {
	case h.flag == 0:
	case f != nil:
		return f.flagWidth(h.flag)
	case ahead < maxAhead:
		if b := in.Peek(int(ahead) + 1); len(b) > int(ahead) {
			return flagWidth(b[ahead]), nil
		}
	}
	return 0, nil
}

// inferWidth judges by the first samples, seen as 16-bit words. Let a word's
// neighbour be the one that would be its channel's next sample. If counts have 16
// bits, a word is nearer to its neighbour than to its neighbour's neighbour. If they
// have 32, the first is of another channel or half, and the second is the next
// sample.
func (h *header) inferWidth(in *lookahead.Reader) (int, error) {
	const (
		minSteps = 64
		margin   = 1.1
	)
	size, stride := int64(1<<20), 2*len(h.gains)
	if h.events > 0 {
		size = min(size, h.events-h.data)
	}
	if h.run > 4 {
		stride = 2
	}
	b := in.Peek(int(size))
	var near, far float64
	for i := 0; i+2*stride+2 <= len(b); i += 2 {
		if h.run > 4 && i%h.run+2*stride >= h.run {
			continue
		}
		word := count(b[i:], 2)
		near += math.Abs(count(b[i+stride:], 2) - word)
		far += math.Abs(count(b[i+2*stride:], 2) - word)
	}
	switch enough := len(b) >= minSteps*stride; {
	case enough && far > margin*near:
		return 2, nil
	case enough && near > 2*far:
		return 4, nil
	}
	return 0, cmp.Or(in.Err(), errors.New("neither the file nor its samples tell whether they have 16 or 32 bits; state which"))
}
