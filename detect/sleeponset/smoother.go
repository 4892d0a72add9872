package sleeponset

import (
	"math"
	"slices"

	"github.com/vigil/vigil/detect/pipeline"
)

// A smoothing holds the constants of an [ordinalSmoother]. All were tuned on real nights.
type smoothing struct {
	weight       float64 // of a row's log-odds; successive rows share samples and means
	switchChance float64 // of crossing a boundary in one row
	hysteresis   float64 // how far past one half the posterior must go
}

var (
	trainedSmoothing    = smoothing{weight: 0.5, switchChance: 0.01, hysteresis: 0.15}
	populationSmoothing = smoothing{weight: 0.6, switchChance: 0.002, hysteresis: 0.3}
)

// vote is the log-odds given to the decision of a classifier that has no odds.
const vote = 1.5

// An ordinalSmoother smooths the level with a Markov filter at each boundary between two of a
// model's levels. The boundary of sleep is decided first, and the others only refine
// it, so doubt between two levels of sleep never counts for being awake.
type ordinalSmoother struct {
	levels  []int
	weight  float64
	filters []pipeline.Markov // filter i is on above levels[i]
	awake   int               // how many of levels are not asleep
}

func newOrdinalSmoother(levels []int, s smoothing) ordinalSmoother {
	awake, _ := slices.BinarySearch(levels, asleep)
	return ordinalSmoother{
		levels: levels, weight: s.weight, awake: awake,
		filters: slices.Repeat([]pipeline.Markov{{Switch: s.switchChance, Margin: s.hysteresis}}, len(levels)-1),
	}
}

func (s *ordinalSmoother) reset() {
	for i := range s.filters {
		s.filters[i].Reset()
	}
}

// weigh takes the log-odds, dated t, of being above the i-th level.
func (s *ordinalSmoother) weigh(t float64, i int, logOdds float64) {
	s.filters[i].Step(t, s.weight*logOdds)
}

// count takes a classifier's decision at time t.
func (s *ordinalSmoother) count(t float64, level int) {
	for i := range s.filters {
		s.weigh(t, i, math.Copysign(vote, float64(level-s.levels[i])-0.5))
	}
}

// hasBothSides reports whether some levels are asleep and some are not.
func (s *ordinalSmoother) hasBothSides() bool { return s.awake > 0 && s.awake < len(s.levels) }

// probability returns that of being asleep.
func (s *ordinalSmoother) probability() float64 {
	switch {
	case s.hasBothSides():
		return s.filters[s.awake-1].Probability()
	case s.awake == 0:
		return 1
	}
	return 0
}

// asleep returns the decision at the boundary of sleep.
func (s *ordinalSmoother) asleep() bool {
	return s.awake == 0 || s.hasBothSides() && s.filters[s.awake-1].On()
}

// rank returns the index of the decided level among levels.
func (s *ordinalSmoother) rank() int {
	i := s.awake
	if s.asleep() {
		for i < len(s.filters) && s.filters[i].On() {
			i++
		}
		return i
	}
	i--
	for i > 0 && !s.filters[i-1].On() {
		i--
	}
	return i
}

// onset returns when the evidence began for a move between two ranks, in the step
// that made it.
func (s *ordinalSmoother) onset(from, to int) float64 {
	switch {
	case (from < s.awake) != (to < s.awake):
		return s.filters[s.awake-1].Onset()
	case from < s.awake:
		return s.filters[max(from, to)-1].Onset()
	}
	return s.filters[min(from, to)].Onset()
}
