package evidence

import "math"

// sleepSeconds are the time constants with which the regression for sleep remembers.
var sleepSeconds = [...]float64{1.5, 6, 15}

// SleepSize is the number of its features.
const SleepSize = len(sleepSeconds) + 1

// slowing follows the leads' mean log odds of sleep.
type slowing struct {
	recent [len(sleepSeconds)]float64

	row [SleepSize]float64
}

// add takes those of the given step. It is called at every other one.
func (s *slowing) add(odds float64, step int) {
	n := (step + 1) / 2
	for i, seconds := range sleepSeconds {
		follow(&s.recent[i], odds, n, seconds/2)
	}
}

// SleepFeatures returns those of the regression for sleep, after [Scorer.Features]. All are log
// odds but the last, which is of blinks: one who blinks is awake, however slow the EEG.
func (s *Scorer) SleepFeatures() []float64 {
	return append(append(s.spectra.slowing.row[:0], s.spectra.slowing.recent[:]...), math.Log1p(s.lids.blinks[2]))
}
