package sleeponset

import (
	"math"
	"slices"

	"github.com/vigil/vigil/detect/pipeline"
)

const (
	// Successive rows share samples and means, so each counts for less than its odds.
	evidenceWeight = 0.5

	// vote is the log-odds given to the word of a classifier that has no odds.
	vote = 1.5

	switchChance = 0.01 // of crossing a boundary in one row
	margin       = 0.15
)

// A ladder smooths the level with a Markov filter at each boundary between two of a
// model's levels. The boundary of sleep is decided first, and the others only refine
// it, so doubt between two levels of sleep never counts for being awake.
type ladder struct {
	levels  []int
	filters []pipeline.Markov // filter i is on above levels[i]
	awake   int               // how many of levels are not asleep
}

func newLadder(levels []int) ladder {
	awake, _ := slices.BinarySearch(levels, asleep)
	return ladder{
		levels: levels, awake: awake,
		filters: slices.Repeat([]pipeline.Markov{{Switch: switchChance, Margin: margin}}, len(levels)-1),
	}
}

func (l *ladder) reset() {
	for i := range l.filters {
		l.filters[i].Reset()
	}
}

// weigh takes the log-odds, dated t, of being above the i-th level.
func (l *ladder) weigh(t float64, i int, logOdds float64) {
	l.filters[i].Step(t, evidenceWeight*logOdds)
}

// count takes a classifier's word for the level at time t.
func (l *ladder) count(t float64, level int) {
	for i := range l.filters {
		l.weigh(t, i, math.Copysign(vote, float64(level-l.levels[i])-0.5))
	}
}

// hasBothSides reports whether some levels are asleep and some are not.
func (l *ladder) hasBothSides() bool { return l.awake > 0 && l.awake < len(l.levels) }

// probability returns that of being asleep.
func (l *ladder) probability() float64 {
	switch {
	case l.hasBothSides():
		return l.filters[l.awake-1].Probability()
	case l.awake == 0:
		return 1
	}
	return 0
}

// asleep returns the decision at the boundary of sleep.
func (l *ladder) asleep() bool {
	return l.awake == 0 || l.hasBothSides() && l.filters[l.awake-1].On()
}

// rung returns the index of the decided level among levels.
func (l *ladder) rung() int {
	i := l.awake
	if l.asleep() {
		for i < len(l.filters) && l.filters[i].On() {
			i++
		}
		return i
	}
	for i--; i > 0 && !l.filters[i-1].On(); {
		i--
	}
	return i
}

// onset returns when the evidence began for a move between two rungs, in the step
// that made it.
func (l *ladder) onset(from, to int) float64 {
	switch {
	case (from < l.awake) != (to < l.awake):
		return l.filters[l.awake-1].Onset()
	case from < l.awake:
		return l.filters[max(from, to)-1].Onset()
	}
	return l.filters[min(from, to)].Onset()
}
