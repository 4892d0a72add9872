package detect

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
)

// A Kind says what an event is. Labels of training recordings use the same names.
type Kind string

// The states of the eyes. Unknown replaces a state of any detector.
const (
	Unknown Kind = "unknown"
	Open    Kind = "open"
	Closed  Kind = "closed"
)

// Movements of the eyelids and of the eyes.
const (
	Closing       Kind = "closing"
	Opening       Kind = "opening"
	Blink         Kind = "blink"
	Microsleep    Kind = "microsleep"
	CenterToLeft  Kind = "center-to-left"
	CenterToRight Kind = "center-to-right"
	LeftToCenter  Kind = "left-to-center"
	RightToCenter Kind = "right-to-center"
)

// Deliberate gestures of the eyelids, for assistive use. They are reported only on request.
const (
	DoubleBlink Kind = "double-blink"
	HeldClosure Kind = "held-closure"
)

// The levels of drowsiness, which are states.
const (
	Awake            Kind = "awake"
	SlightlyDrowsy   Kind = "slightly-drowsy"
	ModeratelyDrowsy Kind = "moderately-drowsy"
	ExtremelyDrowsy  Kind = "extremely-drowsy"
	Sleep            Kind = "sleep"
	DeepSleep        Kind = "deep-sleep"
)

// The start of an alpha rhythm, and the ways in which it ends.
const (
	AlphaStart   Kind = "alpha-start"
	AlphaBlocked Kind = "alpha-blocked" // the eyes reopened
	SleepOnset   Kind = "sleep-onset"   // the eyes stayed closed
	AlphaEnd     Kind = "alpha-end"     // there is no telling which
)

// The states of an alarm, which is clear until an event says otherwise.
const (
	Clear      Kind = "clear"
	Advisory   Kind = "advisory"
	Warning    Kind = "warning"
	SignalLost Kind = "signal-lost"
)

// PERCLOS is a measurement: the share of the last minute with the eyes closed.
const PERCLOS Kind = "perclos"

// An Event is a decision of a detector. Times are in seconds from the first
// sample. Events can be compared with ==.
//
// Its JSON form has the keys time, event, onset, value and reason. The last three
// are left out where they say nothing.
type Event struct {
	Time  float64 // when it was decided; no later sample was used
	Kind  Kind
	Onset float64 // when the thing happened, at or before Time

	Value    float64 // as the detector documents for this kind
	HasValue bool

	Reason string // why the state is unknown
}

// String returns a line such as "12.25 s closed 0.93 (since 11.50 s)".
func (e Event) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%.2f s %s", e.Time, e.Kind)
	if e.HasValue {
		fmt.Fprintf(&b, " %.2f", e.Value)
	}
	if e.Reason != "" {
		fmt.Fprintf(&b, ": %s", e.Reason)
	}
	if e.Onset != e.Time {
		fmt.Fprintf(&b, " (since %.2f s)", e.Onset)
	}
	return b.String()
}

type eventJSON struct {
	Time   float64  `json:"time"`
	Kind   Kind     `json:"event"`
	Onset  *float64 `json:"onset,omitempty"`
	Value  *float64 `json:"value,omitempty"`
	Reason string   `json:"reason,omitempty"`
}

// MarshalJSON implements [json.Marshaler].
func (e Event) MarshalJSON() ([]byte, error) {
	j := eventJSON{Time: e.Time, Kind: e.Kind, Reason: e.Reason}
	if e.Onset != e.Time {
		j.Onset = &e.Onset
	}
	if e.HasValue && !math.IsNaN(e.Value) && !math.IsInf(e.Value, 0) {
		j.Value = &e.Value
	}
	return json.Marshal(j)
}

// UnmarshalJSON implements [json.Unmarshaler].
func (e *Event) UnmarshalJSON(data []byte) error {
	var j eventJSON
	if err := json.Unmarshal(data, &j); err != nil {
		return fmt.Errorf("detect: event: %w", err)
	}
	*e = Event{Time: j.Time, Kind: j.Kind, Onset: j.Time, Reason: j.Reason}
	if j.Onset != nil {
		e.Onset = *j.Onset
	}
	if j.Value != nil {
		e.Value, e.HasValue = *j.Value, true
	}
	return nil
}
