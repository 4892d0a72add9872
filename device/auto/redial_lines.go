package auto

import (
	"bytes"
	"io"
	"strings"
	"unicode"

	"github.com/vigil/vigil/device"
)

// maxFragments is the most bytes that are searched for the first whole line.
const maxFragments = 4096

// startDevice is like [NewReader], for a device that may be heard from any point
// of what it is sending.
func startDevice(rw io.ReadWriter, s Settings) (device.Source, error) {
	c, err := s.parse()
	if err != nil {
		return nil, err
	}
	if c.name != "" && c.name != "text" {
		return NewReader(rw, s)
	}
	p := &peeker{r: rw}
	if c.name == "" {
		c.name, _ = recognise(p, c) // NewReader meets the same error, and explains it.
	}
	if c.name == "text" {
		p.skipFragments()
	}
	return NewReader(p, s)
}

// skipFragments passes over the noise of a board that is starting, and over the
// end of a row whose start was sent before the port was open. Either would be
// taken for the shape of the table.
func (p *peeker) skipFragments() {
	start := 0
	first, end := p.line(start)
	for first != nil && isNoise(first) {
		start = end
		first, end = p.line(start)
	}
	if first == nil {
		return
	}
	if !bytes.ContainsFunc(first, unicode.IsLetter) {
		if second, _ := p.line(end); countCells(first) < countCells(second) {
			start = end
		}
	}
	p.head = p.head[start:]
}

// line returns the first line from an offset that is not empty, and where it ends.
// It returns nil if there is no whole one within maxFragments.
func (p *peeker) line(start int) (text []byte, end int) {
	for end = start; end < maxFragments && len(p.peek(end+1)) > end; end++ {
		if c := p.head[end]; c == '\r' || c == '\n' {
			if end > start {
				return p.head[start:end], end + 1
			}
			start++
		}
	}
	return nil, 0
}

// isNoise allows for the few bytes of a header in a legacy code page.
func isNoise(line []byte) bool {
	invalid := len(line) - len(bytes.ToValidUTF8(line, nil))
	return 4*invalid >= len(line) || bytes.ContainsFunc(line, func(r rune) bool { return r < ' ' && r != '\t' })
}

func countCells(line []byte) int {
	return len(bytes.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(",;|\t ", r) }))
}
