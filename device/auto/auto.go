package auto

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/edf"
	"github.com/vigil/vigil/device/emotiv"
	"github.com/vigil/vigil/device/mobilab"
	"github.com/vigil/vigil/device/muse"
	"github.com/vigil/vigil/device/neuroscan"
	"github.com/vigil/vigil/device/openbci"
	"github.com/vigil/vigil/device/text"
	"github.com/vigil/vigil/device/thinkgear"
	"github.com/vigil/vigil/device/xdf"
)

// ErrFormat is the error for content that is in no supported format.
var ErrFormat = errors.New("auto: not a recording in any known format")

// NewReader returns a source that decodes r, which may be compressed with gzip.
// The source is the reader of the format's own package.
//
// It waits for no more of r than it takes to recognise the format, which for a
// live device is a fraction of a second. If s names a device that needs commands
// and r can be written to, as a port or a socket can, they are sent. A file or a
// [bytes.Buffer] is only ever read.
func NewReader(r io.Reader, s Settings) (device.Source, error) {
	c, err := s.parse()
	if err != nil {
		return nil, err
	}
	if rw := asDevice(r); rw != nil {
		if src, err := c.start(rw); src != nil || err != nil {
			return src, err
		}
	}
	if c.name == "mobilab" && !c.Tentative {
		return c.open(r) // Its samples may begin like anything.
	}
	p := &peeker{r: r}
	if bytes.HasPrefix(p.peek(len(gzipMagic)), []byte(gzipMagic)) {
		z, err := gzip.NewReader(p.rewind())
		if err != nil {
			return nil, fmt.Errorf("auto: undoing the compression: %v", err) //nolint:errorlint // A cut header must not pass for io.EOF.
		}
		p = &peeker{r: z}
	}
	if c.name != "" && !c.Tentative {
		return c.open(p.rewind())
	}
	if name, err := recognise(p, c); err == nil {
		c.name = name
	} else if c.name == "" {
		return nil, err
	}
	src, err := c.open(p.rewind())
	if errors.Is(err, text.ErrNoTable) {
		return nil, fmt.Errorf("%w: it is text, but holds no table of numbers", ErrFormat)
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

// start starts the chosen device. It returns nothing if that needs no commands.
func (c *choice) start(rw io.ReadWriter) (device.Source, error) {
	switch c.name {
	case "dongle":
		return source(thinkgear.StartDongle(rw, c.headset))
	case "connector":
		return source(thinkgear.StartConnector(rw, c.app))
	case "openbci", "daisy":
		return source(openbci.Start(rw, c.OpenBCI))
	case "mobilab":
		return source(mobilab.Start(rw, c.Mobilab))
	case "muse":
		return source(muse.Start(rw, c.Muse))
	case "neuroscan", "acquire":
		return source(neuroscan.Connect(rw))
	}
	return nil, nil
}

// open decodes r in the chosen format, and sends nothing.
func (c *choice) open(r io.Reader) (device.Source, error) {
	switch c.name {
	case "edf":
		return source(edf.NewReader(r))
	case "text":
		return source(text.NewReader(r, c.Text))
	case "xdf":
		return source(xdf.NewReader(r, c.XDF))
	case "neuroscan":
		return source(neuroscan.NewReader(r, c.Neuroscan))
	case "acquire":
		// A capture holds the server's answers, and has no use for the questions.
		return source(neuroscan.Connect(struct {
			io.Reader
			io.Writer
		}{r, io.Discard}))
	case "openbci", "daisy":
		return source(openbci.NewReader(r, c.OpenBCI))
	case "mobilab":
		return source(mobilab.NewReader(r, c.Mobilab))
	case "muse":
		return source(muse.NewReader(r, c.Muse))
	case "emotiv":
		return source(emotiv.NewReader(r, c.Emotiv))
	}
	return source(thinkgear.NewReader(r))
}

// source keeps a nil reader from becoming a source that is not nil.
func source[T device.Source](src T, err error) (device.Source, error) {
	if err != nil {
		return nil, err
	}
	return src, nil
}
