package session

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/examples/internal/calibrate"
	"github.com/vigil/vigil/examples/internal/cli"
	"github.com/vigil/vigil/examples/internal/page"
)

const (
	statusGap = 100 * time.Millisecond

	// statusWidth keeps the line from wrapping, after which it could not be erased.
	statusWidth = 79
)

// show passes a block and its events to every output.
func (s *session) show(b *device.Block, events []detect.Event) error {
	state := page.State{Status: s.status(), Faults: make([]string, len(s.leads)), Model: s.note}
	for i := range s.leads {
		if state.Faults[i] = s.detector.Fault(i); s.told.stalled {
			state.Faults[i] = stalledReason
		}
	}
	state.Alarm = s.told.alarm
	if s.guide != nil {
		s.steerGuide(state.Time, state.Faults)
		state.Cue = new(s.guide.Cue())
	}
	if s.page != nil {
		s.page.Publish(b, events, state)
	}
	if s.recorder != nil {
		s.keep(b, events)
	}
	if s.live && slices.ContainsFunc(events, func(e detect.Event) bool { return isAlarm(e.Kind) && e.Kind != detect.Clear }) {
		s.c.Bell()
	}
	if s.live && len(events) > 0 || time.Since(s.shownAt) >= statusGap {
		s.shownAt = time.Now()
		s.c.Status(statusLine(state, s.leads))
	}
	return nil
}

func (s *session) keep(b *device.Block, events []detect.Event) {
	if err := s.recorder.Write(b, events); err != nil {
		s.stopRecording(err)
	}
}

// stopRecording closes the recording, if there is one, at its end or after an error.
func (s *session) stopRecording(cause error) {
	if s.recorder == nil {
		return
	}
	if err := cmp.Or(cause, s.recorder.Close()); err != nil {
		s.fail("the recording is incomplete", err)
	}
	if n := s.recorder.Clipped(); n > 0 {
		s.c.Notice("%s: %d samples were clipped; a name that ends in .bdf gives a wider range", s.Record, n)
	}
	s.recorder = nil
}

// statusLine puts what matters most first, since the end may be cut off.
func statusLine(s page.State, leads []detect.Lead) string {
	parts := []string{cli.Clock(s.Time)}
	switch {
	case s.Alarm != detect.Clear:
		parts = append(parts, strings.ToUpper(string(s.Alarm)))
	case s.Cue == nil:
		parts = append(parts, string(s.Alarm))
	}
	switch {
	case s.Cue == nil:
		parts = append(parts, fmt.Sprintf("eyes %-6s", s.Eyes))
	case s.Cue.Step == 0:
		parts = append(parts, fmt.Sprintf("calibration starts in %.0f s", math.Ceil(s.Cue.Left)))
	default:
		parts = append(parts, fmt.Sprintf("%d of %d: %s for %.0f s", s.Cue.Step, calibrate.Steps, instruction(*s.Cue), math.Ceil(s.Cue.Left)))
	}
	if !math.IsNaN(s.PERCLOS) {
		parts = append(parts, fmt.Sprintf("PERCLOS %2.0f%%", 100*s.PERCLOS))
	}
	if i := slices.IndexFunc(s.Faults, func(f string) bool { return f != "" }); i >= 0 {
		parts = append(parts, leads[i].Label+": "+s.Faults[i])
	}
	if s.Level != "" && s.Level != detect.Unknown {
		parts = append(parts, string(s.Level))
	}
	if !math.IsNaN(s.BlinkRate) {
		parts = append(parts, fmt.Sprintf("%.0f blinks/min", s.BlinkRate))
	}
	line := []rune(strings.Join(parts, "  "))
	return string(line[:min(len(line), statusWidth)])
}
