package emotiv

import (
	"bytes"

	"github.com/vigil/vigil/device/internal/stream"
)

const (
	// proof is the length of the run that settles the layout. Under a wrong key,
	// fewer than one offset in 10^18 begins one.
	proof = 12

	// maxLead is the most bytes that may come before that run.
	maxLead = 4096

	// maxRateSearch covers a cycle of the counter in the longest framing.
	maxRateSearch = stream.Size - maxRun - 2*maxLine
)

// layouts returns every layout that the keys allow, with 16 bits before 14.
func layouts(keys []key) []layout {
	var all []layout
	for _, f := range []framing{lines, packed, padded} {
		for _, k := range keys {
			all = append(all, layout{framing: f, key: k, wide: true, cycle: 128}, layout{framing: f, key: k, cycle: batterySlot + 1})
		}
	}
	return all
}

// Match reports whether head looks like part of a stream of reports that are
// already decrypted: it holds twelve whose counter goes up. That takes up to 1 KiB,
// or 5 KiB of text. Encrypted reports look like noise.
func Match(head []byte) bool {
	all := layouts([]key{{}})
	for at := range min(len(head), maxLine) {
		for i := range all {
			if l := &all[i]; l.framing != lines || at == 0 || head[at-1] == '\n' {
				if r := l.follow(head[at:], proof); r.length == proof && !r.broken {
					return true
				}
			}
		}
	}
	return false
}

// await is like follow, but waits for as many bytes as that needs.
func (l *layout) await(d *stream.Decoder, at, want int) run {
	for {
		if r := l.follow(d.Bytes()[at:], want); r.broken || r.length == want || !d.More() {
			return r
		}
	}
}

// detect skips to the first run and returns its layout, or nil.
func detect(d *stream.Decoder, keys []key) *layout {
	all := layouts(keys)
	for lineStart := true; d.Offset() <= maxLead; d.Skip(1) {
		for i := range all {
			l := &all[i]
			if l.framing == lines && !lineStart {
				continue
			}
			r := l.await(d, 0, proof)
			if !r.broken && (l.wide || l.steady(r)) && (r.length == proof || l.explainsAll(d, r, len(keys) > 1)) {
				return l
			}
		}
		if len(d.Bytes()) == 0 {
			break
		}
		lineStart = d.Bytes()[0] == '\n'
	}
	return nil
}

// explainsAll reports whether a run that the input cut short is to be believed: it
// must be the whole input, and long enough to tell one key from another.
func (l *layout) explainsAll(d *stream.Decoder, r run, keyed bool) bool {
	isText := !bytes.ContainsFunc(d.Bytes(), func(c rune) bool { return c > '~' || c < '\t' })
	return d.Offset() == 0 && isText == (l.framing == lines) && (r.length >= 4 || r.length > 0 && !keyed)
}

// wideRate looks ahead for the top of the counter of 16-bit reports, which cycles
// once a second. It returns zero if the input does not tell.
func (l *layout) wideRate(d *stream.Decoder) int {
	for at := 0; at < maxRateSearch; {
		r := l.await(d, at, 4)
		switch {
		case r.broken && l.framing != lines:
			at++
			continue
		case r.broken:
		case r.length == 0 || at > 0 && r.length < 2:
			return 0
		case r.first >= 128:
			return 256
		case r.length > 1 && r.second < r.first:
			return 128
		}
		n, _ := l.next(d.Bytes()[at:])
		at += n
	}
	return 0
}
