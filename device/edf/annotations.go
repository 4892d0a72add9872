package edf

import (
	"bytes"
	"math"

	"github.com/vigil/vigil/device"
)

// An annotation signal holds entries of the form
//
//	onset [durationMark duration] textEnd {text textEnd} NUL
//
// The first entry of a record has an empty first text, and gives the time at
// which the record starts.
const (
	textEnd      = "\x14"
	durationMark = "\x15"
)

// notes are the annotations of one record, on the file's clock.
type notes struct {
	start  float64 // NaN if the record does not say
	labels []device.Label
	bad    int // entries that could not be read
}

// parse replaces n with the annotations in the given signals of a record.
func (n *notes) parse(record []byte, signals []span) {
	*n = notes{start: math.NaN(), labels: n.labels[:0]}
	for i, s := range signals {
		rest := s.bytes(record)
		for first := i == 0; ; first = false {
			if rest = bytes.TrimLeft(rest, "\x00"); len(rest) == 0 {
				break
			}
			var entry []byte
			entry, rest, _ = bytes.Cut(rest, []byte{0})
			n.parseEntry(entry, first)
		}
	}
}

func (n *notes) parseEntry(entry []byte, first bool) {
	stamp, texts, found := bytes.Cut(entry, []byte(textEnd))
	label, ok := parseStamp(stamp)
	if !found || !ok {
		if len(bytes.TrimSpace(entry)) > 0 {
			n.bad++
		}
		return
	}
	if rest, empty := bytes.CutPrefix(texts, []byte(textEnd)); first && (empty || len(texts) == 0) {
		n.start = label.Onset
		// Some writers leave out the NUL before the next entry. A text that
		// merely looks like an onset has no other text after it.
		next, more, _ := bytes.Cut(rest, []byte(textEnd))
		if len(more) > 0 && bytes.IndexAny(next, "+-") == 0 {
			if l, ok := parseStamp(next); ok {
				label, texts = l, more
			}
		}
	}
	for len(texts) > 0 {
		var text []byte
		if text, texts, _ = bytes.Cut(texts, []byte(textEnd)); len(text) > 0 {
			label.Name = decodeText(text)
			n.labels = append(n.labels, label)
		}
	}
}

// maxOnset bounds the times of annotations, in seconds, so that arithmetic on
// them stays finite.
const maxOnset = 1e12

// parseStamp parses the onset and duration of an entry.
func parseStamp(stamp []byte) (l device.Label, ok bool) {
	onset, duration, _ := bytes.Cut(stamp, []byte(durationMark))
	if l.Onset, ok = number(string(onset)); ok && len(duration) > 0 {
		l.Duration, ok = number(string(duration))
	}
	return l, ok && math.Abs(l.Onset) <= maxOnset && l.Duration >= 0 && l.Duration <= maxOnset
}
