package gaze

import (
	"math"

	"github.com/vigil/vigil/detect"
)

// A move is a class of movement. The numbers are those that Settings.Fit documents.
type move int

const (
	still move = iota
	centerToLeft
	centerToRight
	leftToCenter
	rightToCenter
	moves
)

var moveKinds = [moves]detect.Kind{"", detect.CenterToLeft, detect.CenterToRight, detect.LeftToCenter, detect.RightToCenter}

// moveOf returns the move towards the right if direction is positive, and otherwise
// towards the left.
func moveOf(direction float64, outward bool) move {
	switch {
	case outward && direction > 0:
		return centerToRight
	case outward:
		return centerToLeft
	case direction > 0:
		return leftToCenter
	}
	return rightToCenter
}

func (m move) outward() bool { return m == centerToLeft || m == centerToRight }

// direction returns 1 for the right, -1 for the left and 0 for no movement.
func (m move) direction() float64 { return [moves]float64{0, -1, 1, 1, -1}[m] }

// A glance is a movement whose direction is known.
type glance struct {
	time      float64
	size      float64 // in µV; positive to the right
	sharpness float64 // the size by a filter of half the width, over that
}

// cues is the number of things that tell an outward movement from a return.
const cues = 3

// A outwardLogit holds the log odds of an outward movement: a weight for each cue, and
// then the intercept.
type outwardLogit [cues + 1]float64

// byPosition calls a movement a return if the eyes are more than a third of its size from
// the centre, on the side that it leaves.
var byPosition = outwardLogit{-8, 0, 0, 4}

// recentring is the time constant in seconds with which the position is forgotten.
// Without it, one missed movement could swap outward and return for good.
const recentring = 20

// A position follows how far the eyes are from the centre.
type position struct{ level, time float64 }

func (p *position) at(t float64) float64 { return p.level * math.Exp((p.time-t)/recentring) }

// cues describes g. The first is 0 if g starts at the centre or leads away from it,
// and 1 if two thirds of it or more lead towards it.
func (p *position) cues(g glance) [cues]float64 {
	return [cues]float64{max(0, min(-1.5*p.at(g.time)/g.size, 1)), g.sharpness, math.Log(math.Abs(g.size))}
}

// take moves by g, given the probability that it is outward. A return ends at the
// centre, so that errors of size do not add up.
func (p *position) take(g glance, outward float64) {
	*p = position{level: outward * (p.at(g.time) + g.size), time: g.time}
}

// follow classifies g and moves by it.
func (p *position) follow(g glance, h *outwardLogit) move {
	odds := h[cues]
	for i, v := range p.cues(g) {
		odds += h[i] * v
	}
	// Doubt is played down, or it would build up from one movement to the next.
	p.take(g, 1/(1+math.Exp(-2*odds)))
	return moveOf(g.size, odds > 0)
}
