package auto

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/vigil/vigil/device/text"
)

const (
	gzipMagic = "\x1f\x8b\x08"

	// maxHead is how far a stream is searched for packets.
	maxHead = 32 << 10

	// textHead is the length at which text is taken for a table. Until then it
	// could be the header of an EDF file.
	textHead = 256

	// dumpHead is that length for text that could be a dump of Emotiv reports.
	dumpHead = 8 << 10
)

var reportLine = regexp.MustCompile(`(?m)^ *(\d{1,3} +){31}\d{1,3} *\r?$`)

// foreign lists files that people may well offer, by how they begin.
var foreign = []struct{ magic, what string }{
	{"\x89PNG", "a PNG image"},
	{"\xff\xd8\xff", "a JPEG image"},
	{"GIF8", "a GIF image"},
	{"%PDF-", "a PDF document"},
	{"PK\x03\x04", "a ZIP archive or a spreadsheet; unpack it, or save it as CSV"},
	{"\xd0\xcf\x11\xe0", "an Office document; save it as CSV"},
	{"\x89HDF", "an HDF5 file; export it as EDF"},
	{"\x93NUMPY", "a NumPy array; save it as CSV"},
	{"GDF ", "a GDF file; export it as EDF"},
	{"\x00\x00\x00\x64\x00\x00\x00\x1f", "a FIF file; export it as EDF"},
	{"version https://git-lfs", "a Git LFS pointer; fetch the file itself"},
	{"\x7fELF", "a program"},
}

// recognise returns the name of the format of a stream. It judges heads of fixed
// lengths, so that the answer does not depend on how the bytes arrive.
func recognise(p *peeker, c *choice) (string, error) {
	for n := 32; ; n += max(32, n/512*256) {
		head := p.peek(n)
		whole := len(head) < n
		for _, f := range foreign {
			if bytes.HasPrefix(head, []byte(f.magic)) {
				return "", fmt.Errorf("%w: it is %s", ErrFormat, f.what)
			}
		}
		if name := matching(head, func(f format) func([]byte) bool { return f.signature }); name != "" {
			return name, nil
		}
		switch name := matching(head, func(f format) func([]byte) bool { return f.packets }); {
		case whole && bytes.HasPrefix(head, []byte("0       ")) && !bytes.ContainsAny(head, "\r\n"):
			return "edf", nil // cut short in its header
		case n < textHead && !whole && text.Match(head) && !bytes.Contains(head, []byte("{")):
			continue
		case name != "":
			return name, nil
		case n < dumpHead && !whole && reportLine.Match(head):
			continue
		// A Cyton greets with text that ends in dollars.
		case (n >= textHead || whole) && text.Match(head) && (whole || !bytes.Contains(head, []byte("$$$"))):
			return "text", nil
		case whole && !errors.Is(p.err, io.EOF):
			return "", fmt.Errorf("auto: byte %d: %w", len(head), p.err)
		case len(head) == 0:
			return "", fmt.Errorf("%w: it is empty", ErrFormat)
		case c.Emotiv.Serial != "" && (whole || n >= 1024):
			return "emotiv", nil
		case whole || n >= maxHead:
			return "", fmt.Errorf("%w; an Emotiv's encrypted reports need the format emotiv:serial=NUMBER, a g.MOBIlab's frames the format mobilab, and a serial port the right baud rate", ErrFormat)
		}
	}
}

// matching returns the name of the first format that passes a test of its own.
func matching(head []byte, test func(format) func([]byte) bool) string {
	for _, f := range formats {
		if match := test(f); match != nil && match(head) {
			return f.name
		}
	}
	return ""
}

// A peeker reads ahead in a stream.
type peeker struct {
	r    io.Reader
	head []byte
	err  error // what followed head
}

// peek returns the first n bytes, or all if there are fewer.
func (p *peeker) peek(n int) []byte {
	for idle := 0; len(p.head) < n && p.err == nil; {
		buf := make([]byte, n-len(p.head))
		var got int
		got, p.err = p.r.Read(buf)
		if p.head = append(p.head, buf[:got]...); got > 0 {
			idle = 0
		} else if idle++; idle == 100 && p.err == nil {
			p.err = io.ErrNoProgress
		}
	}
	return p.head[:min(n, len(p.head))]
}

// rewind returns a reader of the whole stream, which can seek if the stream can.
func (p *peeker) rewind() io.Reader {
	if s, ok := p.r.(io.Seeker); ok && p.err == nil {
		if _, err := s.Seek(-int64(len(p.head)), io.SeekCurrent); err == nil {
			return p.r
		}
	}
	return p
}

func (p *peeker) Read(b []byte) (int, error) {
	if len(p.head) > 0 {
		n := copy(b, p.head)
		p.head = p.head[n:]
		return n, nil
	}
	if p.err != nil {
		return 0, p.err
	}
	return p.r.Read(b)
}
