package page

import (
	"math"
	"strconv"
	"time"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/examples/internal/calibrate"
)

// A frame is one message to a viewer: the whole state, and what is new to that
// viewer of traces, trend and events.
type frame struct {
	About
	Model
	Run   string `json:"run"`
	Sent  int64  `json:"sent"` // in milliseconds since the server began
	Age   number `json:"age"`  // seconds by the clock since the last samples came
	Ended bool   `json:"ended"`

	Time          float64     `json:"time"`
	Alarm         alarm       `json:"alarm"`
	Eyes          detect.Kind `json:"eyes"`
	Confidence    number      `json:"confidence"`
	Reason        string      `json:"reason,omitempty"`
	PERCLOS       number      `json:"perclos"`
	BlinkRate     number      `json:"blinkRate"`
	BlinkDuration number      `json:"blinkDuration"`
	Microsleeps   int         `json:"microsleeps"`
	Level         detect.Kind `json:"level,omitempty"`
	Bands         [4]number   `json:"bands"` // from delta to beta, in µV²
	Leads         []lead      `json:"leads"`

	Cue   *calibrate.Cue `json:"cue,omitempty"`
	Steps int            `json:"steps,omitempty"`

	Layout int            `json:"layout"` // changes when the traces start anew
	Traces []stretch      `json:"traces"`
	Trend  []number       `json:"trend,omitempty"`
	Events []detect.Event `json:"events,omitempty"`
}

type lead struct {
	Label string `json:"label"`
	Role  string `json:"role"`
	Fault string `json:"fault,omitempty"`
}

// A stretch is the latest part of a trace.
type stretch struct {
	Label  string   `json:"label"`
	Slow   bool     `json:"slow,omitempty"`
	End    int64    `json:"end"` // the number of points so far
	Points []number `json:"points"`
}

// A cursor is how much a viewer has been sent.
type cursor struct {
	layout        int
	points        [maxTraces]int64
	trend, events int64
}

// frame returns what follows c, and moves c past it.
func (b *board) frame(c *cursor) frame {
	b.mu.Lock()
	defer b.mu.Unlock()
	s := &b.state
	f := frame{
		About: b.about, Run: b.run, Sent: time.Since(b.began).Milliseconds(), Age: number(time.Since(b.arrived).Seconds()), Ended: b.ended,
		Time: s.Time, Alarm: b.alarm, Eyes: s.Eyes, Confidence: number(s.Confidence), Reason: s.Reason, PERCLOS: number(s.PERCLOS),
		BlinkRate: number(s.BlinkRate), BlinkDuration: number(s.BlinkDuration), Microsleeps: s.Microsleeps, Level: s.Level,
		Bands: [4]number{number(s.Bands.Delta), number(s.Bands.Theta), number(s.Bands.Alpha), number(s.Bands.Beta)},
		Leads: []lead{}, Cue: s.Cue, Model: s.Model,
		Layout: b.layout, Traces: []stretch{}, Trend: b.trend.since(&c.trend), Events: b.events.since(&c.events),
	}
	if s.Cue != nil {
		f.Steps = calibrate.Steps
	}
	for i, l := range b.leads[:min(len(b.leads), len(s.Faults))] {
		f.Leads = append(f.Leads, lead{l.Label, l.Role, s.Faults[i]})
	}
	if c.layout != b.layout {
		c.layout, c.points = b.layout, [maxTraces]int64{}
	}
	for i, t := range b.traces {
		f.Traces = append(f.Traces, stretch{t.lead.Label, t.slow, t.points.count, t.points.since(&c.points[i])})
	}
	return f
}

// A number is sent with four digits, or as null if it is unknown.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(n), 'g', 4, 64), nil
}

// A ring keeps the latest of the values added to it.
type ring[T any] struct {
	values []T
	count  int64 // of all that were ever added
}

func newRing[T any](size int) ring[T] { return ring[T]{values: make([]T, size)} }

func (r *ring[T]) add(v T) {
	r.values[r.count%int64(len(r.values))] = v
	r.count++
}

// since returns a copy of the values kept after the first *seen, which it updates.
func (r *ring[T]) since(seen *int64) []T {
	size := int64(len(r.values))
	first := max(*seen, r.count-size)
	values := make([]T, 0, r.count-first)
	for i := first; i < r.count; i++ {
		values = append(values, r.values[i%size])
	}
	*seen = r.count
	return values
}
