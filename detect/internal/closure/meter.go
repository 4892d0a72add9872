// Package closure measures PERCLOS and raises its alarms.
package closure

import (
	"fmt"

	"github.com/vigil/vigil/detect"
)

// Minute is the span of PERCLOS in seconds.
const Minute = 60

// A Meter measures the share of the last minute with the eyes closed.
//
// Unknown time is left out of both the closed time and the whole. Time before the
// start counts as not closed, so that the first closure is not all of the minute.
type Meter struct {
	perSecond       int
	steps           []mark
	next            int
	closed, unknown int
}

type mark uint8

const (
	open mark = iota
	closed
	unknown
)

func markOf(state detect.Kind) mark {
	switch state {
	case detect.Closed:
		return closed
	case detect.Unknown:
		return unknown
	}
	return open
}

// NewMeter returns a meter that is told the state perSecond times a second.
func NewMeter(perSecond int) Meter {
	return Meter{perSecond: perSecond, steps: make([]mark, Minute*perSecond)}
}

// Reset forgets the last minute.
func (m *Meter) Reset() {
	clear(m.steps)
	m.next, m.closed, m.unknown = 0, 0, 0
}

// Add records the state during one step.
func (m *Meter) Add(state detect.Kind) {
	m.set(m.next, markOf(state))
	m.next = (m.next + 1) % len(m.steps)
}

// Revise changes the state of the known steps of the last so many seconds.
func (m *Meter) Revise(seconds float64, state detect.Kind) {
	for i := range min(int(seconds*float64(m.perSecond)), len(m.steps)) {
		if j := (m.next - 1 - i + len(m.steps)) % len(m.steps); m.steps[j] != unknown {
			m.set(j, markOf(state))
		}
	}
}

func (m *Meter) set(i int, now mark) {
	m.count(m.steps[i], -1)
	m.count(now, +1)
	m.steps[i] = now
}

func (m *Meter) count(k mark, by int) {
	switch k {
	case closed:
		m.closed += by
	case unknown:
		m.unknown += by
	}
}

// Share returns PERCLOS on 0..1. It is zero if the whole minute is unknown.
func (m *Meter) Share() float64 {
	return float64(m.closed) / float64(max(1, len(m.steps)-m.unknown))
}

// Known returns the seconds of the last minute that were not unknown.
func (m *Meter) Known() float64 { return float64(len(m.steps)-m.unknown) / float64(m.perSecond) }

// Thresholds are the shares of a minute at which the alarms rise.
type Thresholds struct{ Advisory, Warning float64 }

// NewThresholds checks a user's thresholds, where zero means the default.
func NewThresholds(advisory, warning float64) (Thresholds, error) {
	t := Thresholds{advisory, warning}
	if advisory == 0 {
		t.Advisory = 0.08
	}
	if warning == 0 {
		t.Warning = 0.12
	}
	if !(0 < t.Advisory && t.Advisory <= t.Warning && t.Warning <= 1) {
		return t, fmt.Errorf("an advisory at %g and a warning at %g are not rising shares between 0 and 1", t.Advisory, t.Warning)
	}
	return t, nil
}

const (
	release  = 0.75 // of its threshold, below which an alarm may fall
	settling = 2    // seconds for which PERCLOS must stay there
)

// An Alarm follows PERCLOS. It rises at once and falls with reluctance, so that a
// share that hovers about a threshold does not make it chatter.
type Alarm struct {
	Thresholds
	level  int
	needed float64 // the last time at which the level was called for
}

// Reset clears the alarm.
func (a *Alarm) Reset() { *a = Alarm{Thresholds: a.Thresholds} }

// Kind returns the state of the alarm.
func (a *Alarm) Kind() detect.Kind {
	return [...]detect.Kind{detect.Clear, detect.Advisory, detect.Warning}[a.level]
}

// Update reads m at time t and reports whether the alarm changed. It is not to be
// called while the state is unknown, when the alarm stands as it is.
func (a *Alarm) Update(t float64, m *Meter) bool {
	// A share of a few known seconds is no ground for an alarm.
	rise := a.levelAt(m.Share() * min(1, m.Known()/(Minute/2)))
	hold := a.levelAt(m.Share() / release)
	switch {
	case rise > a.level:
		a.level, a.needed = rise, t
		return true
	case hold >= a.level:
		a.needed = t
	case t-a.needed >= settling:
		a.level, a.needed = hold, t
		return true
	}
	return false
}

func (a *Alarm) levelAt(share float64) int {
	switch {
	case share >= a.Warning:
		return 2
	case share >= a.Advisory:
		return 1
	}
	return 0
}
