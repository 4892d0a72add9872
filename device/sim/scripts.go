package sim

import "slices"

// Calibration returns two minutes of an alert person: 15 s with open eyes and
// 15 s with closed ones, four times.
func Calibration() []Phase {
	return repeat(4, Phase{Duration: 15}, Phase{Duration: 15, Eyelid: Held, Closure: 1})
}

// Graded returns the five groups of eyelid closure, held at 0.1, 0.3, 0.5, 0.7
// and 0.9 for the given number of seconds each. There are no blinks, so that the
// channel ECD can serve as the reference just as it is.
func Graded(seconds float64) []Phase {
	var script []Phase
	for _, closure := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
		script = append(script, Phase{Duration: seconds, Eyelid: Steady, Closure: closure})
	}
	return script
}

// Cues returns 4 s of open eyes and then n trials of 7 s, in which the eyes
// close for 3 s and open for 4 s. The person may blink while they are open.
func Cues(n int) []Phase {
	open := Phase{Duration: 4}
	return append([]Phase{open}, repeat(n, Phase{Duration: 3, Eyelid: Held, Closure: 1}, open)...)
}

// GazeTrials returns n rounds of 16 s. In each, the eyes are still, look left,
// return, look right and return, 2 s apart and without a blink; then they close
// for 4 s and open for 2 s.
func GazeTrials(n int) []Phase {
	look := func(g Gaze) Phase { return Phase{Duration: 2, Eyelid: Steady, Gaze: g} }
	return repeat(n, look(Center), look(Left), look(Center), look(Right), look(Center),
		Phase{Duration: 4, Eyelid: Steady, Closure: 1}, look(Center))
}

// Drive returns eight minutes from alert to extremely drowsy. The eyes are closed
// for less than 8% of any minute of the first 240 s. They pass 8% while the driver
// is moderately drowsy, and are well past 12% soon after 380 s.
func Drive() []Phase {
	return []Phase{
		{Duration: 140},
		{Duration: 100, Level: SlightlyDrowsy},
		{Duration: 140, Level: ModeratelyDrowsy},
		{Duration: 100, Level: ExtremelyDrowsy},
	}
}

// Levels returns the six levels from awake to deep sleep, each for the given
// number of seconds.
func Levels(seconds float64) []Phase {
	script := make([]Phase, len(levels))
	for l := range script {
		script[l] = Phase{Duration: seconds, Level: Level(l)}
	}
	return script
}

// Closures returns n closures of each of two kinds, in an order and of lengths
// that the seed picks, with 4 to 8 s of open eyes round each. In one kind, of
// median 2.8 s, alpha lasts until reopening blocks it. In the other, of median
// 9.9 s, it fades at a split point while the eyes stay closed.
func Closures(n int, seed uint64) []Phase {
	r := newRandom(0, seed, "closures")
	open := func() Phase { return Phase{Duration: r.uniform(4, 8), Level: SlightlyDrowsy, Eyelid: Held} }
	closed := func(seconds float64, faded bool) Phase {
		return Phase{Duration: seconds, Level: SlightlyDrowsy, Eyelid: Held, Closure: 1, Faded: faded}
	}
	script := []Phase{open()}
	for blocking, fading := n, n; blocking > 0 || fading > 0; {
		if r.uniform(0, float64(blocking)+float64(fading)) < float64(blocking) {
			blocking--
			script = append(script, closed(2.8*r.logNormal(0.25), false), open())
			continue
		}
		fading--
		length := 9.9 * r.logNormal(0.25)
		split := length * r.uniform(0.3, 0.55)
		script = append(script, closed(split, false), closed(length-split, true), open())
	}
	return script
}

// repeat returns n copies of the phases. With n below 1 the script is empty but
// not nil, so that it is refused and not taken for the default.
func repeat(n int, phases ...Phase) []Phase { return slices.Repeat(phases, max(n, 0)) }
