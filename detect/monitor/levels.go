package monitor

import (
	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// levels follows the level of drowsiness by the caller's model. As a [pipeline.Evidence] it
// says only that a sleeper's eyes are closed.
type levels struct {
	detector *sleeponset.Detector // nil if there is no model
	raw      device.Block         // the step's samples
	events   []detect.Event

	reported detect.Kind
	alarmed  bool
}

// Reset implements [pipeline.Evidence].
func (l *levels) Reset() {
	l.detector.Reset()
	l.reported, l.alarmed = "", false
}

// Weigh implements [pipeline.Evidence].
func (l *levels) Weigh(float64) pipeline.Reading {
	l.events = l.detector.Process(l.events[:0], &l.raw)
	for _, e := range l.events {
		if e.Kind == detect.Warning || e.Kind == detect.Clear {
			l.alarmed = e.Kind == detect.Warning
		}
	}
	level := l.level()
	return pipeline.Reading{LogRatio: maxRatio, Valid: level == detect.Sleep || level == detect.DeepSleep}
}

// level returns the present level, Unknown, or "" if there is no model.
func (l *levels) level() detect.Kind {
	if l.detector == nil {
		return ""
	}
	return l.detector.Level()
}

// warns reports whether the level calls for a warning.
func (l *levels) warns() bool { return l.alarmed && l.level() != detect.Unknown }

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
			onset -= e.Time - e.Onset
		}
	}
	return append(dst, stream.Valued(now, onset, level, l.detector.Score()))
}
