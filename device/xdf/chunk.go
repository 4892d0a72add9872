package xdf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/vigil/vigil/device/internal/lookahead"
	"github.com/vigil/vigil/device/internal/problem"
)

const (
	magic    = "XDF:"
	boundary = "\x43\xa5\x46\xdc\xcb\xf5\x41\x0f\xb3\x0e\xd5\x46\x73\x83\xcb\xe4"
	maxChunk = 64 << 20
)

const (
	tagFile = 1 + iota
	tagHeader
	tagSamples
	tagOffset
	tagBoundary
	tagFooter
)

var le = binary.LittleEndian

// Match reports whether head is the start of an XDF file.
func Match(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// varint splits off a number that follows a byte giving its width. The error is
// io.ErrUnexpectedEOF if b ends first.
func varint(b []byte) (n uint64, rest []byte, err error) {
	if len(b) == 0 {
		return 0, nil, io.ErrUnexpectedEOF
	}
	width := int(b[0])
	if width != 1 && width != 4 && width != 8 {
		return 0, nil, errMalformed
	}
	if len(b) <= width {
		return 0, nil, io.ErrUnexpectedEOF
	}
	var number [8]byte
	copy(number[:], b[1:1+width])
	return le.Uint64(number[:]), b[1+width:], nil
}

var errMalformed = errors.New("malformed")

// A chunk is valid until the scanner is next used.
type chunk struct {
	offset int64
	tag    uint16
	id     uint32  // of the stream, where the tag has one
	stream *stream // nil if that has no header
	body   []byte  // after tag and ID; of samples, only the whole ones
	count  int     // samples in the body
}

// A scanner splits a file into sound chunks, and keeps the streams' headers.
type scanner struct {
	in      *lookahead.Reader
	stopAt  int64 // the offset at which to act as if the input had ended
	streams []*stream
	byID    map[uint32]*stream

	problems              problem.Log
	skipped, bad, unknown int64
	cut                   bool
}

// next returns the next chunk, or false at the end of the input.
func (s *scanner) next() (chunk, bool) {
	for !s.cut && s.in.Offset() < s.stopAt && len(s.in.Peek(1)) > 0 {
		c, size, err := s.peek()
		if errors.Is(err, errMalformed) {
			s.recover()
			continue
		}
		s.in.Discard(int64(size))
		if err != nil {
			s.cut = true
			s.problems.Addf("the file ends within the chunk at byte %d", c.offset)
			return c, c.count > 0
		}
		if c.tag == tagHeader {
			s.addStream(c)
		}
		return c, true
	}
	return chunk{}, false
}

// peek checks the chunk at the present offset, and returns it with its size.
func (s *scanner) peek() (c chunk, size int, err error) {
	c.offset = s.in.Offset()
	head := s.in.Peek(9)
	length, rest, err := varint(head)
	if err != nil {
		return c, len(head), err
	}
	if length < 2 || length > maxChunk {
		return c, 0, errMalformed
	}
	start := len(head) - len(rest)
	whole := s.in.Peek(start + int(length))
	size, c.body = len(whole), whole[start:]
	if len(c.body) < int(length) {
		err = io.ErrUnexpectedEOF
	}
	if len(c.body) < 2 {
		return c, size, err
	}
	c.tag, c.body = le.Uint16(c.body), c.body[2:]
	// A damaged length shows when the chunk swallows a boundary.
	if string(c.body) != boundary && bytes.Contains(c.body, []byte(boundary)) {
		return c, 0, errMalformed
	}
	switch c.tag {
	case tagHeader, tagSamples, tagOffset, tagFooter:
		if length < 6 || c.tag == tagOffset && length != 22 {
			return c, 0, errMalformed
		}
		if len(c.body) < 4 {
			return c, size, err
		}
		c.id, c.body = le.Uint32(c.body), c.body[4:]
		c.stream = s.byID[c.id]
	}
	if c.tag == tagSamples && c.stream != nil {
		// The samples must run out exactly when, and as, the chunk does.
		if found := c.countSamples(); !errors.Is(found, err) {
			return c, 0, errMalformed
		}
	}
	return c, size, err
}

// countSamples cuts the body down to its whole samples, and counts them.
func (c *chunk) countSamples() error {
	count, body, err := varint(c.body)
	rest := body
	for err == nil && uint64(c.count) < count {
		var after []byte
		if _, after, err = c.stream.split(rest); err == nil {
			rest = after
			c.count++
		}
	}
	c.body = body[:len(body)-len(rest)]
	if err == nil && len(rest) > 0 {
		return errMalformed
	}
	return err
}

// recover skips to the end of the next boundary.
func (s *scanner) recover() {
	const step = 4096
	start := s.in.Offset()
	for s.in.Offset() < s.stopAt {
		b := s.in.Peek(step)
		if i := bytes.Index(b, []byte(boundary)); i >= 0 {
			s.in.Discard(int64(i + len(boundary)))
			break
		}
		if len(b) < step {
			s.in.Discard(int64(len(b)))
			break
		}
		s.in.Discard(int64(step - len(boundary)))
	}
	s.bad++
	s.skipped += s.in.Offset() - start
	s.problems.Addf("the chunk at byte %d is damaged or larger than 64 MiB, and %d bytes are skipped", start, s.in.Offset()-start)
}

func (s *scanner) addStream(c chunk) {
	st, err := parseStream(c.id, c.body)
	switch {
	case c.stream != nil:
		err = errors.New("the stream already has one")
	case len(s.streams) == maxStreams:
		err = errors.New("the file has too many streams")
	}
	if err != nil {
		s.bad++
		s.problems.Addf("the header of stream %d at byte %d is not used: %v", c.id, c.offset, err)
		return
	}
	if s.byID == nil {
		s.byID = make(map[uint32]*stream)
	}
	s.streams, s.byID[c.id] = append(s.streams, st), st
}
