package brainvision

import (
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/vigil/vigil/device/internal/lookahead"
)

// An entry is a line of a header or a marker file. Its section and key are in lower case.
type entry struct {
	line                int
	section, key, value string
}

// readText returns all of r as UTF-8.
func readText(r io.Reader, limit int) (string, error) {
	in := lookahead.New(r)
	b := in.Peek(limit + 1)
	if err := in.Err(); err != nil {
		return "", err
	}
	if len(b) > limit {
		return "", fmt.Errorf("it is larger than the limit of %d MiB", limit>>20)
	}
	if !utf8.Valid(b) {
		return windows1252(b), nil
	}
	return strings.TrimPrefix(string(b), "\ufeff"), nil
}

// windows1252 decodes the recorder's older encoding, which is Latin-1 but for 32 bytes.
func windows1252(b []byte) string {
	extra, text := []rune("€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ"), make([]rune, len(b))
	for i, c := range b {
		if text[i] = rune(c); c >= 0x80 && c < 0xa0 {
			text[i] = extra[c-0x80]
		}
	}
	return string(text)
}

// entries yields the keys and values of a text. The comment section is free prose.
func entries(text string) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		var e entry
		if !strings.Contains(text, "\n") {
			text = strings.ReplaceAll(text, "\r", "\n")
		}
		for line := range strings.Lines(text) {
			line = strings.TrimSpace(line)
			key, value, ok := strings.Cut(line, "=")
			switch e.line++; {
			case strings.HasPrefix(line, "[") && strings.HasSuffix(line, "]"):
				e.section = strings.ToLower(strings.TrimSpace(line[1 : len(line)-1]))
			case ok && line[0] != ';' && e.section != "comment":
				if e.key, e.value = strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value); !yield(e) {
					return
				}
			}
		}
	}
}

// fields returns the first six fields of a value, in which \1 stands for a comma.
func (e entry) fields() (f [6]string) {
	for i, rest := 0, e.value; i < len(f); i++ {
		f[i], rest, _ = strings.Cut(rest, ",")
		f[i] = strings.TrimSpace(strings.ReplaceAll(f[i], `\1`, ","))
	}
	return f
}
