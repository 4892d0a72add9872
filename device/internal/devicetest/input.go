package devicetest

import (
	"bytes"
	"io"
)

// An input is a reader that takes every liberty that [io.Reader] allows.
type input struct {
	data     []byte
	piece    int   // the most bytes in one read; zero for no limit
	hesitant bool  // every other read returns nothing
	eager    bool  // the last bytes come together with the error
	err      error // if not nil, what the bytes from failAt onwards give
	failAt   int

	pos   int64
	reads int
}

func (in *input) Read(p []byte) (int, error) {
	if in.reads++; in.hesitant && in.reads%2 == 1 {
		return 0, nil
	}
	if in.piece > 0 {
		p = p[:min(len(p), in.piece)]
	}
	n, err := in.ReadAt(p, in.pos)
	in.pos += int64(n)
	if n > 0 && !in.eager {
		err = nil
	}
	return n, err
}

func (in *input) ReadAt(p []byte, off int64) (int, error) {
	if in.err == nil {
		return bytes.NewReader(in.data).ReadAt(p, off)
	}
	n, err := bytes.NewReader(in.data[:in.failAt]).ReadAt(p, off)
	if err != nil {
		err = in.err
	}
	return n, err
}

func (in *input) Seek(offset int64, whence int) (int64, error) {
	r := bytes.NewReader(in.data)
	if whence == io.SeekCurrent {
		offset, whence = offset+in.pos, io.SeekStart
	}
	pos, err := r.Seek(offset, whence)
	if err == nil {
		in.pos = pos
	}
	return pos, err
}

// A loop repeats its data without end.
type loop struct {
	data []byte
	pos  int
}

func (l *loop) Read(p []byte) (int, error) {
	n := copy(p, l.data[l.pos:])
	l.pos = (l.pos + n) % len(l.data)
	return n, nil
}
