package main

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/evidence"
)

// No set that may train has labelled blinks, and the changes of state in those sets are
// splices with no movement of the lids. Movements are therefore added to the real EEG.

// A trueEdge is the leading edge of a movement that was added.
type trueEdge struct {
	time, height float64
	reach        float64 // the seconds either side within which its steepest part may seem to be
	class        int     // of the lids' network
}

// lidOptions say which movements to add.
type lidOptions struct {
	steps  bool               // at the changes of state
	blinks func(s state) bool // in which states; nil for none
}

// addLids adds movements of the lids and the eyes to c.
func addLids(r chance, c *clip, o lidOptions) {
	sites := c.sites()
	background := 10.0
	for i, s := range sites {
		if s.Ocular != 0 && !s.Spare {
			background = amplitude(c.x[i])
		}
	}
	w := lidWave{clip: c, x: make([]float64, c.len()+1), height: max(r.scale(25, 500), r.between(3.2, 7)*background)}
	if o.steps {
		w.addSteps(r)
	}
	if o.blinks != nil {
		w.addBlinks(r, o.blinks)
	}
	w.addGlances(r)
	x := floats.CumSum(w.x, w.x)[:c.len()]
	if r.happens(0.6) {
		must(filter.HighPass(1, r.scale(0.05, 0.8), rate)).Stream().Process(x, x)
	}
	reference := pick(r, 0, 0, r.between(0, 0.3)) // the share of the lids that it picks up
	for i, s := range sites {
		weight := [...]float64{0.03, 0.07, 0.1, 0.2, 1}[s.Region]
		switch {
		case s.Spare:
			weight = r.between(-0.2, 0.4)
		case s.Ocular < 0:
			weight = -1
		}
		floats.AddScaled(c.x[i], (weight-reference)*r.between(0.85, 1.15), x)
	}
}

// A lidWave is the ocular signal under construction, as its differences.
type lidWave struct {
	clip   *clip
	x      []float64
	height float64 // of the wearer's usual blink, in µV
}

// ramp changes the level by height, over so many seconds from start. Skew, from 0 to 1,
// gives it a quick start and a slow end.
func (w *lidWave) ramp(start, seconds, height, skew float64) {
	first, last := int(start*rate), 0.0
	for i := max(first, 0); i < len(w.x) && last < 1; i++ {
		u := min(float64(i-first)/(seconds*rate), 1)
		level := smoothstep(1 - math.Pow(1-u, 1+skew))
		w.x[i] += height * (level - last)
		last = level
	}
}

func (w *lidWave) mark(time, height, seconds float64, class int) {
	w.clip.edges = append(w.clip.edges, trueEdge{time, height, max(0.1, seconds/2), class})
}

func (w *lidWave) addSteps(r chance) {
	size, pace, missed := max(w.height*r.scale(0.5, 2), 70), r.scale(0.13, 0.35), pick(r, 0.03, 0.1, 0.35)
	level, slowOpening, overshoot := 0.0, r.between(0.2, 0.7), pick(r, 0.25, 0.25, 1)
	w.clip.runs(func(s state, start, _ int) {
		height := -level
		if s != open {
			height += size * r.scale(0.8, 1.25)
		}
		if start == 0 || (s == open) == (level == 0) {
			level += height
			return
		}
		level += height
		// Alpha comes and goes a little after the lids move.
		early := min(r.IntN(3), start)
		t, seconds := float64(start-early)/steps-r.between(0, 0.2), pace*r.scale(0.7, 1.5)
		if r.happens(missed) {
			w.ramp(t-1, r.between(1.5, 4), height, 0) // the lids sink too slowly to be seen
			return
		}
		w.clip.label(float64(start-early)/steps, float64(start)/steps, s)
		// The eyes roll up behind the lids, so part of the change comes late or is undone.
		late := r.between(-overshoot, 0.25)
		if s == open {
			late = r.between(-0.1, slowOpening)
		}
		w.ramp(t, seconds, height*(1-late), 0.3)
		w.ramp(t+seconds*0.7, r.between(0.3, 1.2), height*late, 0.3)
		w.mark(t+seconds*0.4, height*(1-late), max(seconds, 0.4), evidence.StepEdge)
	})
}

func (w *lidWave) addBlinks(r chance, in func(state) bool) {
	pace, spread, free := r.scale(0.7, 1.4), r.between(0.1, 0.4), 0.0
	slow := pick(r, 1, 1, r.between(1.2, 2.6)) // some people's lids fall no faster than they rise
	lingers := pick(r, 0.2, 0.2, 0.35)
	for _, t := range r.times(w.clip.seconds()-2, r.scale(4, 60)) {
		at := int(t * steps)
		if t < free || t < 1 || !in(w.clip.states[at-2]) || !in(w.clip.states[at+4]) {
			continue
		}
		height := w.height * math.Exp(spread*r.NormFloat64())
		fall, shut, rise := 0.12*pace*slow*r.scale(0.75, 1.4), 0.0, 0.23*pace*r.scale(0.45, 1.6)
		if r.happens(0.08) { // a drowsy blink
			fall, rise = min(2*fall, 0.4), min(1.3*rise, 0.4)
		} else if r.happens(0.15) {
			shut = r.between(0, 0.18)
		}
		left := r.between(-0.1, lingers) // of the height, when the lids have risen
		w.ramp(t, fall, height, 0)
		w.ramp(t+fall+shut, rise, -height*(1-left), r.between(0.2, 1))
		w.ramp(t+fall+shut+rise/2, r.between(0.4, 1), -height*left, 0.5)
		w.mark(t+fall/2, height, fall, evidence.BlinkEdge)
		free = t + fall + shut + rise
	}
}

// addGlances adds looks up and down, which are like small steps of the lids.
func (w *lidWave) addGlances(r chance) {
	if !r.happens(0.4) {
		return
	}
	for _, t := range r.times(w.clip.seconds(), r.scale(1, 15)) {
		if w.clip.states[int(t*steps)] == open {
			height := r.sign() * w.height * r.scale(0.08, 0.45)
			w.ramp(t, r.between(0.04, 0.1), height, 0)
			w.ramp(t+r.scale(0.5, 5), r.between(0.04, 0.1), -height, 0)
		}
	}
}
