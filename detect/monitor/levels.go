package monitor

import (
	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// levels follows the level of drowsiness.
//
// Where the caller gave no model, the built-in one runs on the first occipital lead.
// It is not reported, and is too unsure of the lighter levels to raise an alarm. But
// it seldom mistakes anything for sleep proper, which means closed eyes.
type levels struct {
	detector *sleeponset.Detector // nil if no lead suits one
	given    bool                 // whether its model is the caller's
	events   []detect.Event

	reported detect.Kind
	alarmed  bool
	awake    int // steps so far in which it said so
}

// proof is the steps of wakefulness which show that the built-in model suits the
// amplifier. Through some filters, everything looks like sleep.
const proof = 20 * steps

func (l *levels) reset() {
	if l.detector != nil {
		l.detector.Reset()
	}
	l.reported, l.alarmed, l.awake = "", false, 0
}

func (l *levels) step(b *device.Block) {
	if l.detector == nil {
		return
	}
	l.events = l.detector.Process(l.events[:0], b)
	for _, e := range l.events {
		if e.Kind == detect.Warning || e.Kind == detect.Clear {
			l.alarmed = e.Kind == detect.Warning
		}
	}
	if l.detector.Level() == detect.Awake {
		l.awake = min(l.awake+1, proof)
	}
}

// level returns the present level, Unknown, or "" if the caller gave no model.
func (l *levels) level() detect.Kind {
	if !l.given {
		return ""
	}
	return l.detector.Level()
}

// warns reports whether the level calls for a warning.
func (l *levels) warns() bool { return l.given && l.alarmed && l.level() != detect.Unknown }

// trusted returns the level if it can serve as evidence, and otherwise Unknown.
func (l *levels) trusted() detect.Kind {
	if l.detector == nil || !l.given && l.awake < proof {
		return detect.Unknown
	}
	return l.detector.Level()
}

// report appends the level to dst if it is news. In the stream of events, unknown
// is about the eyes, and ends the level too; so a level is held back while they are
// unknown, and repeated afterwards.
func (l *levels) report(dst []detect.Event, now float64, eyesKnown bool) []detect.Event {
	level := l.level()
	if !eyesKnown || level == "" || level == detect.Unknown {
		l.reported = ""
		return dst
	}
	if level == l.reported {
		return dst
	}
	l.reported = level
	onset := now
	for _, e := range l.events {
		if e.Kind == level {
			onset = e.Onset
		}
	}
	return append(dst, stream.Valued(now, onset, level, l.detector.Score()))
}
