// Package lookahead buffers an input for decoders whose records can be large.
package lookahead

import "io"

const (
	minSize       = 4096
	maxEmptyReads = 100
)

// Stored marks a reader that cannot seek as that of a file all the same, such as a
// compressed one.
type Stored struct{ io.Reader }

// IsStored reports whether r can be read ahead without waiting for a device.
func IsStored(r io.Reader) bool {
	if s, ok := r.(io.Seeker); ok {
		_, err := s.Seek(0, io.SeekCurrent)
		return err == nil
	}
	_, ok := r.(Stored)
	return ok
}

// A Reader can look any distance ahead. Unlike a bufio.Reader it grows as bytes
// arrive, so a length that an input merely claims costs no memory.
type Reader struct {
	r      io.Reader
	buf    []byte
	pos    int   // of the next byte in buf
	base   int64 // the offset of buf in the input
	mark   int
	marked bool
	err    error
}

// New returns a reader of r.
func New(r io.Reader) *Reader { return &Reader{r: r} }

// Peek returns the next n bytes, or fewer if the input ends or fails first. It
// waits for no more than n. They are valid until a call needs more from the input.
func (r *Reader) Peek(n int) []byte {
	for empty := 0; len(r.buf)-r.pos < n && r.err == nil; {
		r.makeRoom()
		var got int
		got, r.err = r.r.Read(r.buf[len(r.buf):cap(r.buf)])
		r.buf = r.buf[:len(r.buf)+got]
		if empty++; got > 0 {
			empty = 0
		} else if empty == maxEmptyReads && r.err == nil {
			r.err = io.ErrNoProgress
		}
	}
	end := r.pos + min(n, len(r.buf)-r.pos)
	return r.buf[r.pos:end:end]
}

// makeRoom frees at least half of a full buffer, so that the bytes moved stay in
// proportion to those read.
func (r *Reader) makeRoom() {
	if len(r.buf) < cap(r.buf) {
		return
	}
	from := r.pos
	if r.marked {
		from = r.mark
	}
	kept := r.buf[from:]
	if size := max(2*len(kept), minSize); size > cap(r.buf) {
		r.buf = make([]byte, 0, size)
	}
	r.buf = append(r.buf[:0], kept...)
	r.pos, r.mark, r.base = r.pos-from, 0, r.base+int64(from)
}

// Discard passes over n bytes, or as many as there are.
func (r *Reader) Discard(n int64) {
	for n > 0 && len(r.Peek(1)) > 0 {
		step := min(n, int64(len(r.buf)-r.pos))
		r.pos += int(step)
		n -= step
	}
}

// Mark keeps all bytes from here on in memory until [Reader.Rewind].
func (r *Reader) Mark() { r.mark, r.marked = r.pos, true }

// Rewind returns to the mark, and drops it.
func (r *Reader) Rewind() { r.pos, r.marked = r.mark, false }

// Offset returns the position of the next byte in the input.
func (r *Reader) Offset() int64 { return r.base + int64(r.pos) }

// Err returns the error that the input has given, unless that is io.EOF. Bytes from
// before it may still be unread.
func (r *Reader) Err() error {
	if r.err == io.EOF { //nolint:errorlint // An error that wraps io.EOF is a failure.
		return nil
	}
	return r.err
}
