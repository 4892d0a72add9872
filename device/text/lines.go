package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// wideEncoding returns the encoding of text that starts with head if that is
// UTF-16 or UTF-32, and otherwise nil. It looks at four bytes.
func wideEncoding(head []byte) encoding.Encoding {
	plain := func(c byte) bool { return c >= ' ' && c < 0x7f || c == '\t' || c == '\r' || c == '\n' }
	switch {
	case len(head) < 4:
	case string(head[:4]) == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case string(head[:4]) == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case string(head[:2]) == "\xff\xfe", plain(head[0]) && plain(head[2]) && head[1]|head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case string(head[:2]) == "\xfe\xff", plain(head[1]) && plain(head[3]) && head[0]|head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// lines splits a stream into lines of UTF-8, whatever its encoding and line
// ends. It never waits for a byte beyond the end of the line that it returns.
type lines struct {
	in      io.Reader
	buf     []byte
	rest    []byte // the unread part of buf
	tail    int    // its bytes after the last line end
	decoded []byte
	afterCR bool
	limit   int // on the length of a line
	idle    int // lines without a row that no row has made up for, counting long ones as several
	err     error

	number int64 // of the last line
	legacy bool  // it was not UTF-8
	open   bool  // it had no line end
}

// A line is a line of text and its number, from 1.
type line struct {
	text   []byte
	number int64
	legacy bool // it was not UTF-8
	open   bool // it has no line end, so it may be cut short
}

var foreignWord = regexp.MustCompile(`[^\x00-\x7f]{3}`)

// garbles reports whether a part of l shows that Windows-1252 is the wrong code
// page: Western languages do not string accented letters together.
func (l line) garbles(part []byte) bool { return l.legacy && foreignWord.Match(part) }

const garbled = "is neither UTF-8 nor Windows-1252, so its words are garbled; save the file as UTF-8"

// keep returns a copy of l that outlives the next read.
func (l line) keep() line {
	l.text = bytes.Clone(l.text)
	return l
}

func newLines(r io.Reader) *lines {
	in := bufio.NewReaderSize(r, 16)
	l := &lines{in: in, limit: MaxLine, buf: make([]byte, 16<<10)}
	head, err := in.Peek(4)
	if err != nil {
		l.rest, l.err = l.buf[:copy(l.buf, head)], err
	} else if e := wideEncoding(head); e != nil {
		l.in = transform.NewReader(in, e.NewDecoder())
	}
	return l
}

// use notes that a line of the given size held a row, which makes up for 64 that do not.
func (l *lines) use(size int) { l.idle = max(0, l.idle-65-size/64) }

// ready reports whether next would return without reading.
func (l *lines) ready() bool {
	for _, c := range l.rest[:max(0, len(l.rest)-l.tail)] {
		if c != '\r' && c != '\n' {
			return true
		}
	}
	return l.err != nil
}

func lineEnd(b []byte) int {
	for i, c := range b {
		if c <= '\r' && (c == '\n' || c == '\r') {
			return i
		}
	}
	return -1
}

// next returns the next line that is not empty. Its text is valid until the
// following call. At the end the error is io.EOF.
func (l *lines) next() (line, error) {
	for {
		if text, err := l.scan(); err != nil || len(text) > 0 {
			return line{text, l.number, l.legacy, l.open}, err
		}
	}
}

func (l *lines) scan() ([]byte, error) {
	for searched := 0; ; {
		if l.afterCR && len(l.rest) > 0 {
			l.rest, l.afterCR = bytes.TrimPrefix(l.rest, []byte("\n")), false
		}
		i := lineEnd(l.rest[searched:])
		switch {
		case l.idle > MaxIdle:
			return nil, fmt.Errorf("text: line %d: the limit of %d lines without a row is passed", l.number, MaxIdle)
		case i >= 0:
			line := l.rest[:searched+i]
			l.afterCR, l.rest = l.rest[len(line)] == '\r', l.rest[len(line)+1:]
			return l.decode(line), nil
		case len(l.rest) > MaxLine && isPadding(l.rest[len(l.rest)-MaxLine/2:]):
			// A Cyton's SD card keeps the unused part of its file.
			l.rest, searched = l.rest[:len(l.rest)-MaxLine/2], 0
			l.idle += 32
		case len(l.rest) > l.limit:
			return nil, fmt.Errorf("text: line %d is %w than %d bytes", l.number+1, errLong, l.limit)
		case l.err == nil:
			searched = len(l.rest)
			l.fill()
		case !errors.Is(l.err, io.EOF):
			return nil, fmt.Errorf("text: line %d: %w", l.number+1, l.err)
		case len(l.rest) == 0:
			return nil, io.EOF
		default:
			line := l.rest
			l.rest, l.open = nil, true
			return l.decode(line), nil
		}
	}
}

var errLong = errors.New("longer")

// isPadding reports whether b is erased memory.
func isPadding(b []byte) bool { return (b[0] == 0 || b[0] == 0xff) && bytes.Count(b, b[:1]) == len(b) }

// fill reads once more.
func (l *lines) fill() {
	if len(l.rest) == len(l.buf) {
		l.buf = make([]byte, min(2*len(l.buf), l.limit+1))
		l.rest = l.buf[:copy(l.buf, l.rest)]
	} else if len(l.rest) == cap(l.rest) {
		l.rest = l.buf[:copy(l.buf, l.rest)]
	}
	for range 100 {
		var n int
		n, l.err = l.in.Read(l.rest[len(l.rest):cap(l.rest)])
		if l.rest = l.rest[:len(l.rest)+n]; n > 0 || l.err != nil {
			if i := bytes.LastIndexAny(l.rest[len(l.rest)-n:], "\r\n"); i >= 0 {
				l.tail = -i - 1
			}
			l.tail += n
			return
		}
	}
	l.err = io.ErrNoProgress
}

// decode counts a line and rids it of byte-order marks, of padding with NULs and
// of the mark that DOS put at the end of a file. What is not UTF-8 is read as
// Windows-1252.
func (l *lines) decode(line []byte) []byte {
	l.number, l.idle = l.number+1, l.idle+1+len(line)/64
	for bytes.HasPrefix(line, []byte("\ufeff")) {
		line = line[len("\ufeff"):]
	}
	for l.open && bytes.HasSuffix(line, []byte{0xff}) {
		line = line[:len(line)-1]
	}
	line = bytes.Trim(line, "\x00\x1a")
	if l.legacy = !utf8.Valid(line); !l.legacy {
		return line
	}
	l.decoded = l.decoded[:0]
	for len(line) > 0 {
		r, size := utf8.DecodeRune(line)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(line[0])
		}
		for _, unit := range legacyMicrovolts {
			if bytes.HasPrefix(line, []byte(unit)) {
				r, size = '\u00b5', len(unit)-1
			}
		}
		l.decoded, line = utf8.AppendRune(l.decoded, r), line[size:]
	}
	return l.decoded
}

// legacyMicrovolts are µV in the code pages of DOS, Greece, Japan, China and Korea.
var legacyMicrovolts = []string{"\xe6V", "\xecV", "\x83\xcaV", "\xa6\xccV", "\xa5\xecV"}
