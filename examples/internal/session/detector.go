package session

import (
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/examples/internal/page"
)

// stalledReason is that of the events which a silent source causes.
const stalledReason = "stalled"

// use replaces the detector by a new one of m, which starts at the given time.
func (s *session) use(m *monitor.Model, offset float64) error {
	channels := s.in.Info().Channels
	d, err := m.NewDetector(channels, s.Options)
	if err != nil {
		return err
	}
	s.detector, s.leads, s.offset = d, d.Leads(), offset
	s.note = describe(m)
	if s.page != nil {
		s.page.Show(channels, s.leads)
	}
	return nil
}

// Leads implements [cli.Detector].
func (s *session) Leads() []detect.Lead { return s.leads }

// Reset implements [cli.Detector].
func (s *session) Reset() {
	s.detector.Reset()
	s.offset, s.told = 0, told{alarm: detect.Clear}
}

// Process implements [cli.Detector]. To the detector's events it adds those of a
// stall, and it keeps time and the alarm in order when a calibration ends.
func (s *session) Process(dst []detect.Event, b *device.Block) []detect.Event {
	if s.watchdog != nil && s.watchdog.Stalled() {
		return s.told.stall(dst, s.status().Time)
	}
	if s.told.stalled {
		s.told.stalled = false
		dst = s.told.restore(dst, s.status())
	}
	if s.guide != nil {
		if rest := s.guide.Add(b); rest != nil {
			s.finishGuide()
			b = rest
		}
	}

	first := len(dst)
	dst = s.detector.Process(dst, b)
	decided := dst[first:]
	dst = dst[:first]
	for _, e := range decided {
		e.Time, e.Onset = e.Time+s.offset, e.Onset+s.offset
		if !s.c.JSON && slices.Contains(sleeponset.Levels(), e.Kind) {
			e.HasValue = false // It is the chance of sleep, and would be read as a confidence.
		}
		switch {
		case s.guide != nil && e.Kind != detect.SignalLost: // Eyes that close on cue are no cause for alarm.
		case isAlarm(e.Kind):
			dst = s.told.raise(dst, e)
		default:
			dst = append(dst, e)
		}
	}
	if s.told.alarm == detect.SignalLost && s.detector.Status().Eyes != detect.Unknown {
		// The detector has no word for the end of a loss that it did not report.
		status := s.status()
		dst = s.told.raise(dst, at(status.Time, status.Alarm, ""))
	}
	return dst
}

// status returns that of the detector, as the session has told it.
func (s *session) status() monitor.Status {
	status := s.detector.Status()
	status.Time += s.offset
	if s.guide == nil && !s.told.stalled {
		return status
	}
	blank := page.Blank()
	blank.Time = status.Time
	if s.told.stalled {
		blank.Alarm, blank.Reason, blank.Microsleeps = detect.SignalLost, stalledReason, status.Microsleeps
		if status.Level != "" {
			blank.Level = detect.Unknown
		}
		return blank
	}
	if blank.Bands, blank.Reason = status.Bands, status.Reason; status.Alarm == detect.SignalLost {
		blank.Alarm = detect.SignalLost
	}
	return blank
}

// told is what the events so far have said.
type told struct {
	alarm   detect.Kind
	stalled bool
}

// raise appends an event of the alarm, if that is a change.
func (t *told) raise(dst []detect.Event, e detect.Event) []detect.Event {
	if e.Kind == t.alarm {
		return dst
	}
	t.alarm = e.Kind
	return append(dst, e)
}

// stall appends the events of a source that has gone silent. No samples pass, so
// the time of the stream stands still.
func (t *told) stall(dst []detect.Event, now float64) []detect.Event {
	if t.stalled {
		return dst
	}
	t.stalled = true
	dst = append(dst, at(now, detect.Unknown, stalledReason))
	return t.raise(dst, at(now, detect.SignalLost, stalledReason))
}

// restore repeats the states that a stall made unknown.
func (t *told) restore(dst []detect.Event, s monitor.Status) []detect.Event {
	if s.Eyes != detect.Unknown {
		e := at(s.Time, s.Eyes, "")
		e.Value, e.HasValue = s.Confidence, true
		dst = t.raise(append(dst, e), at(s.Time, s.Alarm, ""))
	}
	if s.Level != "" && s.Level != detect.Unknown {
		dst = append(dst, at(s.Time, s.Level, ""))
	}
	return dst
}

func at(now float64, kind detect.Kind, reason string) detect.Event {
	return detect.Event{Time: now, Onset: now, Kind: kind, Reason: reason}
}

func isAlarm(k detect.Kind) bool {
	return slices.Contains([]detect.Kind{detect.Clear, detect.Advisory, detect.Warning, detect.SignalLost}, k)
}
