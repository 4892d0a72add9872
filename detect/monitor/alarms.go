package monitor

import (
	"math"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/closure"
	"github.com/vigil/vigil/internal/stream"
)

const (
	// lostAfter is the seconds of unknown state that raise SignalLost.
	lostAfter = 5

	// microsleepAfter is the seconds of confident closure that make a microsleep.
	microsleepAfter = 1.5

	// hindsight is the most seconds of PERCLOS that are put right when a closure
	// proves to have begun, or ended, before that was decided.
	hindsight = 2
)

// alarms turns the state of the eyes into PERCLOS, microsleeps and the one alarm.
type alarms struct {
	meter       closure.Meter
	alarm       closure.Alarm
	kind        detect.Kind
	knownAt     float64 // the last time at which the eyes were known
	counted     float64 // seconds of the present closure that were confident
	microsleeps int
}

func (a *alarms) reset() {
	a.meter.Reset()
	a.alarm.Reset()
	a.kind, a.knownAt, a.counted, a.microsleeps = detect.Clear, math.Inf(-1), 0, 0
}

func (a *alarms) perclos(now float64) float64 {
	if now-a.knownAt >= closure.Minute {
		return math.NaN()
	}
	return a.meter.Share()
}

// A verdict is what the alarms need to know of a step.
type verdict struct {
	eyes      detect.Kind // or "" while starting
	since     float64     // the onset of that state
	confident bool        // that the eyes are closed
	asleep    bool        // by the level of drowsiness
	reason    string
}

func (a *alarms) step(dst []detect.Event, now float64, v verdict) []detect.Event {
	dst = a.count(dst, now, v)
	known := v.eyes == detect.Open || v.eyes == detect.Closed
	if known {
		a.knownAt = now
		a.alarm.Update(now, &a.meter)
	}
	if share := a.perclos(now); now == math.Floor(now) && !math.IsNaN(share) {
		dst = append(dst, stream.Valued(now, now, detect.PERCLOS, share))
	}

	e := stream.Valued(now, now, a.alarm.Kind(), a.meter.Share())
	switch lostSince := max(a.knownAt, 0); {
	case !known && now-lostSince >= lostAfter:
		e = stream.At(now, lostSince, detect.SignalLost)
		e.Reason = v.reason
	case !known:
		return dst
	case v.asleep:
		e.Kind = detect.Warning
	}
	if e.Kind != a.kind {
		a.kind, dst = e.Kind, append(dst, e)
	}
	return dst
}

// count adds the step to PERCLOS, for which a doubtful closure is not closed.
func (a *alarms) count(dst []detect.Event, now float64, v verdict) []detect.Event {
	const step = 1.0 / steps
	switch {
	case v.eyes != detect.Closed:
		a.meter.Add(v.eyes)
		if a.counted > 0 && v.eyes == detect.Open {
			a.meter.Revise(min(now-v.since, hindsight), detect.Open)
		}
		a.counted = 0
		return dst
	case !v.confident:
		a.meter.Add(detect.Open)
		return dst
	}
	a.meter.Add(detect.Closed)
	if a.counted == 0 {
		a.meter.Revise(min(now-v.since, hindsight), detect.Closed)
	}
	if a.counted += step; a.counted == microsleepAfter {
		a.microsleeps++
		dst = append(dst, stream.At(now, v.since, detect.Microsleep))
	}
	return dst
}
