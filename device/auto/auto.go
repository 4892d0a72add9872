package auto

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/eeglab"
	"github.com/vigil/vigil/device/internal/lookahead"
	"github.com/vigil/vigil/device/text"
)

// ErrFormat is the error for content that is in no supported format.
var ErrFormat = errors.New("auto: not a recording in any known format")

// NewReader returns a source that decodes r, which may be compressed with gzip.
// The source is the reader of the format's own package.
//
// It waits for no more of r than it takes to recognise the format, which for a
// live device is a fraction of a second. If s names a device that needs commands
// and r can be written to, as a port or a socket can, they are sent. A file or a
// [bytes.Buffer] is only ever read. A recording in several files needs [Open].
func NewReader(r io.Reader, s Settings) (device.Source, error) { return newReader(r, s, place{}) }

// A place is where a file lies. It is the zero value for a stream.
type place struct {
	dir  fs.FS
	name string
}

func newReader(r io.Reader, s Settings, at place) (device.Source, error) {
	c, err := s.parse()
	if err != nil {
		return nil, err
	}
	c.place = at
	f := formatNamed(c.name)
	if rw := asDevice(r); rw != nil && f.start != nil {
		return f.start(rw, c)
	}
	if f.raw && !c.Tentative {
		return f.open(r, c)
	}
	p := &peeker{r: r}
	compressed := bytes.HasPrefix(p.peek(len(gzipMagic)), []byte(gzipMagic))
	if compressed {
		z, err := gzip.NewReader(p.rewind())
		if err != nil {
			return nil, fmt.Errorf("auto: undoing the compression: %v", err) //nolint:errorlint // A cut header must not pass for io.EOF.
		}
		p = &peeker{r: z}
	}
	named := c.name != "" && !c.Tentative
	if !named {
		if name, err := recognise(p, c); err == nil {
			f = formatNamed(name)
		} else if c.name == "" {
			return nil, err
		}
	}
	if r = p.rewind(); compressed {
		r = lookahead.Stored{Reader: r}
	}
	src, err := f.open(r, c)
	switch {
	case !named && errors.Is(err, text.ErrNoTable):
		return nil, fmt.Errorf("%w: it is text, but holds no table of numbers", ErrFormat)
	case !named && errors.Is(err, eeglab.ErrNoDataset):
		return nil, fmt.Errorf("%w: it is %w", ErrFormat, eeglab.ErrNoDataset)
	}
	return src, err
}

// asDevice returns r if commands can be sent through it, and otherwise nil.
func asDevice(r io.Reader) io.ReadWriter {
	switch r := r.(type) {
	case *bytes.Buffer:
		return nil
	case fs.File:
		if info, err := r.Stat(); err != nil || info.Mode()&fs.ModeCharDevice == 0 {
			return nil
		}
	}
	rw, _ := r.(io.ReadWriter)
	return rw
}
