package sim

import (
	"cmp"
	"errors"
	"fmt"
)

// A Phase is one step of a script. With only a duration, it is an alert person
// who looks ahead and blinks.
type Phase struct {
	Duration float64 // in seconds, from 0.05 to ten million
	Level    Level
	Eyelid   Eyelid

	// Closure is the degree at which Held and Steady keep the eyelids, from 0 for
	// open to 1 for closed. It must be zero with Spontaneous.
	Closure float64

	// Gaze is where the eyes turn as the phase begins. Between Left and Right
	// there must be a phase at Center.
	Gaze Gaze

	// Faded takes alpha away and brings theta, as at the onset of sleep. After a
	// closed phase with alpha, a closed and faded one makes a split point.
	Faded bool
}

// A Level is a degree of drowsiness. As it deepens, theta and delta grow, beta
// shrinks, and breathing becomes slower and steadier.
type Level int

// The levels, with what spontaneous eyelids do at each.
const (
	Awake            Level = iota // only blinks
	SlightlyDrowsy                // closed for about 1 s, twice a minute
	ModeratelyDrowsy              // closed for about 2 s, a tenth of the time
	ExtremelyDrowsy               // closed for 3 to 10 s, a third of the time; alpha fades in the longest
	Sleep                         // closed, with spindles and no alpha
	DeepSleep                     // closed, with large slow waves
)

// String returns the name under which l is labelled, such as "slightly-drowsy".
func (l Level) String() string {
	if l < Awake || l > DeepSleep {
		return fmt.Sprintf("Level(%d)", int(l))
	}
	return levels[l].name
}

// Eyelid says what governs the eyelids during a phase.
type Eyelid int

// The ways in which eyelids behave.
const (
	Spontaneous Eyelid = iota // drooping, blinking and closing as the level has it
	Held                      // at Closure, with blinks if that is below 0.8
	Steady                    // at Closure, without blinks
)

// Gaze is a horizontal direction of the eyes, from the person's point of view.
type Gaze int

// The directions of gaze.
const (
	Left Gaze = iota - 1
	Center
	Right
)

// A span is a range from which a time is drawn, in seconds.
type span struct{ lo, hi float64 }

// traits are what a level does to the person.
type traits struct {
	name          string
	droop         float64 // closure of the open eye
	blink         float64 // mean length of a blink, in seconds
	closure, gap  span    // of spontaneous closures; zero for none
	alpha         float64 // as a share of Person.Alpha
	theta, delta  float64 // RMS, as shares of Person.Noise
	spindle       float64 // height, as a share of Person.Noise
	fast          float64 // gain of the background's fastest part
	rolling       float64 // slow eye movements, as a share of a gaze step
	breath, waver float64 // rate as a share of Person.Breathing, and its spread
}

var levels = [...]traits{
	{name: "awake", droop: 0.04, blink: 0.28, alpha: 1, theta: 0.1, delta: 0.05, fast: 1, breath: 1, waver: 0.22},
	{name: "slightly-drowsy", droop: 0.12, blink: 0.32, closure: span{0.8, 1.2}, gap: span{30, 42},
		alpha: 1, theta: 0.28, delta: 0.15, fast: 0.85, rolling: 0.02, breath: 0.94, waver: 0.17},
	{name: "moderately-drowsy", droop: 0.2, blink: 0.36, closure: span{1.8, 2.3}, gap: span{17, 21},
		alpha: 1, theta: 0.45, delta: 0.3, fast: 0.7, rolling: 0.08, breath: 0.88, waver: 0.12},
	{name: "extremely-drowsy", droop: 0.3, blink: 0.4, closure: span{3, 10}, gap: span{8, 16},
		alpha: 0.95, theta: 0.62, delta: 0.5, fast: 0.55, rolling: 0.2, breath: 0.82, waver: 0.08},
	{name: "sleep", droop: 1, theta: 0.6, delta: 1, spindle: 1.1, fast: 0.4, rolling: 0.05, breath: 0.77, waver: 0.05},
	{name: "deep-sleep", droop: 1, theta: 0.5, delta: 2.2, spindle: 0.5, fast: 0.28, breath: 0.72, waver: 0.025},
}

func checkScript(script []Phase) error {
	if len(script) == 0 {
		return errors.New("sim: the script has no phases")
	}
	gaze := Center
	for i, p := range script {
		if err := p.check(gaze); err != nil {
			return fmt.Errorf("sim: Script[%d]: %w", i, err)
		}
		gaze = p.Gaze
	}
	return nil
}

func (p Phase) check(before Gaze) error {
	err := cmp.Or(
		within("Duration", p.Duration, 0.05, 1e7),
		within("Level", float64(p.Level), float64(Awake), float64(DeepSleep)),
		within("Eyelid", float64(p.Eyelid), float64(Spontaneous), float64(Steady)),
		within("Closure", p.Closure, 0, 1),
		within("Gaze", float64(p.Gaze), float64(Left), float64(Right)),
	)
	switch {
	case err != nil:
		return err
	case p.Eyelid == Spontaneous && p.Closure != 0:
		return errors.New("a Closure needs an Eyelid of Held or Steady")
	case p.Gaze*before < 0:
		return errors.New("the gaze changes sides without a phase at Center")
	}
	return nil
}
