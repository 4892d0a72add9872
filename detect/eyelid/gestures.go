package eyelid

import (
	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/internal/stream"
)

// doubleBlinkGap is the most seconds from the end of one blink to the start of its
// pair. Spontaneous blinks are usually seconds apart.
const doubleBlinkGap = 0.5

// gestures finds double blinks and held closures in a series of movements.
type gestures struct {
	last movement // the blink or closing that a gesture may grow from
}

// push takes a movement, and returns the double blink that it completes, if any.
// A blink belongs to one pair at most.
func (g *gestures) push(m movement) movement {
	first := g.last
	if m.kind == detect.Blink && first.kind == detect.Blink && m.onset <= first.end()+doubleBlinkGap {
		g.last = movement{}
		return movement{kind: detect.DoubleBlink, onset: first.onset, confidence: min(first.confidence, m.confidence)}
	}
	g.last = m
	return movement{}
}

// held appends one event for a closure that has lasted length seconds. No opening that
// began before the time known is still to be reported.
func (g *gestures) held(dst []detect.Event, now, known, length float64) []detect.Event {
	closing := g.last
	if closing.kind != detect.Closing || known < closing.onset+length {
		return dst
	}
	g.last = movement{}
	return append(dst, stream.Valued(now, closing.onset, detect.HeldClosure, closing.confidence))
}
