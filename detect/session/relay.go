package session

import (
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/monitor"
)

// Stalled is the reason of the events that the watchdog raises.
const Stalled = "stalled"

// told is what the events so far have said.
type told struct {
	alarm   detect.Kind
	stalled bool // whether the watchdog has made the eyes unknown
}

// raise appends an event of the alarm, if that is a change.
func (t *told) raise(dst []detect.Event, e detect.Event) []detect.Event {
	if e.Kind == t.alarm {
		return dst
	}
	t.alarm = e.Kind
	return append(dst, e)
}

// relay turns the detector's events into the session's, in place. The watchdog
// overrules them, and eyes that close on cue are no cause for alarm.
func (s *Session) relay(events []detect.Event) []detect.Event {
	kept := events[:0]
	for _, e := range events {
		e.Time, e.Onset = e.Time+s.offset, e.Onset+s.offset
		switch group := groupOf(e.Kind); {
		case s.guide != nil && e.Kind != detect.SignalLost:
		case group == alarmGroup:
			if !s.watchdog.starved {
				kept = s.told.raise(kept, e)
			}
		case group == noGroup || !s.told.stalled:
			kept = append(kept, e)
		}
	}

	if s.told.stalled && !s.watchdog.silent() {
		s.told.stalled = false
		if s.guide == nil {
			kept = appendStates(kept, s.status())
		}
	}
	// The detector has no word for the end of a loss that it did not report.
	if status := s.detector.Status(); s.told.alarm == detect.SignalLost && !s.watchdog.starved && status.Eyes != detect.Unknown {
		if s.guide != nil && status.Alarm != detect.SignalLost {
			status.Alarm = detect.Clear
		}
		kept = s.told.raise(kept, at(status.Time+s.offset, status.Alarm, ""))
	}
	return kept
}

// stall returns the events of a stream that has gone silent. No samples are made up,
// since a pipe that pauses may well have lost none, so its time stands still.
func (s *Session) stall() (events []detect.Event) {
	now := s.state.Status.Time
	if s.watchdog.silent() && !s.told.stalled {
		s.told.stalled = true
		events = append(events, at(now, detect.Unknown, Stalled))
	}
	if s.watchdog.starved {
		events = s.told.raise(events, at(now, detect.SignalLost, Stalled))
	}
	return events
}

// appendStates repeats the state of the eyes and the level, where they are known.
func appendStates(dst []detect.Event, s monitor.Status) []detect.Event {
	if s.Eyes != detect.Unknown {
		e := at(s.Time, s.Eyes, "")
		e.Value, e.HasValue = s.Confidence, true
		dst = append(dst, e)
	}
	if s.Level != "" && s.Level != detect.Unknown {
		dst = append(dst, at(s.Time, s.Level, ""))
	}
	return dst
}

// status returns that of the detector, as the session has told it.
func (s *Session) status() monitor.Status {
	status := blank()
	if s.detector != nil {
		status = s.detector.Status()
	}
	status.Time, status.Alarm = status.Time+s.offset, s.told.alarm
	if s.guide == nil && !s.told.stalled {
		return status
	}
	hidden := blank()
	hidden.Time, hidden.Alarm = status.Time, status.Alarm
	if status.Level != "" {
		hidden.Level = detect.Unknown
	}
	if s.told.stalled {
		hidden.Reason = Stalled
	} else {
		hidden.Bands, hidden.Reason = status.Bands, status.Reason
	}
	if s.guide == nil {
		hidden.Microsleeps = status.Microsleeps
	}
	return hidden
}

// faults returns that of each lead, in the slice of the last state if none has changed.
func (s *Session) faults() []string {
	fault := func(i int) string {
		if s.told.stalled {
			return Stalled
		}
		return s.detector.Fault(i)
	}
	faults := s.state.Faults
	if len(faults) != len(s.state.Leads) {
		faults = make([]string, len(s.state.Leads))
	}
	for i := range faults {
		if s.detector != nil && fault(i) != faults[i] {
			faults = slices.Clone(faults)
			faults[i] = fault(i)
		}
	}
	return faults
}

func at(now float64, kind detect.Kind, reason string) detect.Event {
	return detect.Event{Time: now, Onset: now, Kind: kind, Reason: reason}
}
