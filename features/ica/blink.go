package ica

import (
	"errors"
	"fmt"
	"slices"
)

// ErrNoBlink reports that no component looks like a blink.
var ErrNoBlink = errors.New("ica: no component looks like a blink")

const (
	// Background EEG has a kurtosis near 3. Blinks have 10 or more, and about 5
	// when they come every second. One a minute would give about 300, while a
	// glitch of a few samples gives thousands.
	minBlinkKurtosis = 4
	maxBlinkKurtosis = 500

	// Blinks are the largest signal on the forehead, so a component with less of
	// the variance there is something else.
	minBlinkShare = 0.1
)

// Blink returns the component that holds the blinks, given the columns of the
// channels nearest the eyes: Fp1 and Fp2, AF3 and AF4, or a vertical EOG.
//
// A candidate comes in bursts (its kurtosis is from 4 to 500; more is a glitch),
// gives at least a tenth of the variance of those channels apart from glitches,
// and is stronger there than on the mean of the others. The one with the largest
// share is chosen; if there is none the error is [ErrNoBlink]. The channels are
// averaged, so that looking sideways, which has opposite signs on the two sides of
// the head, does not count: give channels of one polarity.
func (m *Model) Blink(frontal ...int) (int, error) {
	if m.Channels() == 0 {
		return 0, errUnfitted
	}
	if len(frontal) == 0 {
		return 0, errors.New("ica: finding blinks needs a frontal channel")
	}
	for i, ch := range frontal {
		if ch < 0 || ch >= m.Channels() {
			return 0, fmt.Errorf("ica: there is no channel %d among %d", ch, m.Channels())
		}
		if slices.Contains(frontal[:i], ch) {
			return 0, fmt.Errorf("ica: channel %d is given twice", ch)
		}
	}
	var best int
	var bestPower, total float64
	for k, c := range m.components {
		if c.Kurtosis > maxBlinkKurtosis {
			continue
		}
		var front, rest float64
		for ch, v := range c.Pattern {
			if slices.Contains(frontal, ch) {
				front += v / float64(len(frontal))
			} else {
				rest += v * v / float64(m.Channels()-len(frontal))
			}
		}
		power := front * front
		total += power
		if c.Kurtosis > minBlinkKurtosis && power > max(rest, bestPower) {
			best, bestPower = k, power
		}
	}
	if bestPower <= minBlinkShare*total {
		return 0, ErrNoBlink
	}
	return best, nil
}
