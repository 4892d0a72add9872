package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/alarm"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features"
)

// An Observer follows a run. Observe is called for one update at a time, on the path
// of detection, so it must return promptly and must not call the session.
type Observer interface {
	Observe(Update)
}

// An Update is a step of a run. An observer may keep State and Session, but not the
// block or the slice of events.
type Update struct {
	Block  *device.Block  // never nil; without samples at the start, in a stall and at the end
	Events []detect.Event // those decided in it
	State  State          // after it

	Session *Session // nil in the run of a bare detector
}

// A State is what a run knows at one moment. Its slices must not be modified.
type State struct {
	Status monitor.Status
	Policy alarm.Policy // with its defaults filled in
	Live   bool

	// Channels are those of the source, and nil until it has opened.
	Channels []device.Channel
	Leads    []detect.Lead
	Faults   []string // for each lead, why it is unusable, or ""

	// Origin is the time of the first sample, which is above zero after a restart.
	Origin float64

	Cue         *Cue         // nil unless a calibration is under way
	Calibration *Calibration // nil until one has ended

	Model    string // a sentence on the model in use
	Doubtful bool   // whether that is a reason to distrust it

	// Notices are the latest things that a viewer should know, a sentence each.
	Notices []string

	End End
}

// Standing returns, for the first state after a restart, events for the eyes, the level
// and the alarm that then hold. The session does not repeat them.
func (s State) Standing() []detect.Event {
	if s.Origin == 0 {
		return nil
	}
	return append(appendStates(nil, s.Status), at(s.Status.Time, s.Status.Alarm, ""))
}

// An Outcome is the way in which a run ended.
type Outcome string

// The outcomes. That of a run which has not ended is empty.
const (
	Complete Outcome = "complete"  // the source ended where it should
	Stopped  Outcome = "stopped"   // the run was interrupted
	CutShort Outcome = "cut-short" // a file held less than it should
	Failed   Outcome = "failed"
)

// An End tells how a run ended.
type End struct {
	Outcome Outcome
	Cause   string // why it was cut short or failed
}

// EndOf returns the end of a run whose source returned err, with the given status.
func EndOf(err error, status device.Status) End {
	cut := slices.IndexFunc(status.Problems, func(p string) bool { return strings.Contains(p, "cut short") })
	switch {
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return End{Outcome: Stopped}
	case err != nil && !errors.Is(err, io.EOF):
		return End{Failed, err.Error()}
	case cut >= 0:
		return End{CutShort, status.Problems[cut]}
	}
	return End{Outcome: Complete}
}

// blank returns a status in which nothing is known.
func blank() monitor.Status {
	nan := math.NaN()
	return monitor.Status{
		Eyes: detect.Unknown, Confidence: nan, PERCLOS: nan, BlinkRate: nan, BlinkDuration: nan, Alarm: detect.Clear,
		Bands: features.BandPowers{Delta: nan, Theta: nan, Alpha: nan, Beta: nan},
	}
}

// Clock returns seconds as 1:02.5, or as 1:01:02.5 from an hour on.
func Clock(seconds float64) string {
	tenths := int64(math.Round(seconds * 10))
	h, m, s := tenths/36000, tenths/600%60, float64(tenths%600)/10
	if h > 0 {
		return fmt.Sprintf("%d:%02d:%04.1f", h, m, s)
	}
	return fmt.Sprintf("%d:%04.1f", m, s)
}
