package page

import (
	"math"
	"sync"
	"time"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/examples/internal/calibrate"
	"github.com/vigil/vigil/features"
)

const (
	keptEvents   = 30
	trendSeconds = 300
)

// About is what does not change during a run.
type About struct {
	Source   string  `json:"source"`
	Replay   bool    `json:"replay"` // whether the source is meant to end
	Advisory float64 `json:"advisory"`
	Warning  float64 `json:"warning"`
}

// A State is what the page shows of one moment.
type State struct {
	monitor.Status
	Faults []string       // one for each lead
	Cue    *calibrate.Cue // nil unless a calibration is under way
	Model  Model
}

// Model is what the page says of the model in use.
type Model struct {
	Note     string `json:"note,omitempty"`
	Doubtful bool   `json:"doubtful,omitempty"` // whether the note belongs in the banner
}

// Blank returns a status in which nothing is known.
func Blank() monitor.Status {
	nan := math.NaN()
	return monitor.Status{
		Eyes: detect.Unknown, Confidence: nan, PERCLOS: nan, BlinkRate: nan, BlinkDuration: nan, Alarm: detect.Clear,
		Bands: features.BandPowers{Delta: nan, Theta: nan, Alpha: nan, Beta: nan},
	}
}

// A board holds what there is to show, in bounded memory.
type board struct {
	run   string
	about About
	began time.Time

	mu      sync.Mutex
	state   State
	alarm   alarm
	leads   []detect.Lead
	layout  int // counts the changes of leads
	traces  []*trace
	trend   ring[number] // PERCLOS at each second
	events  ring[detect.Event]
	arrived time.Time // of the last samples
	ended   bool
}

func newBoard(run string, a About) *board {
	now := time.Now()
	b := &board{run: run, about: a, began: now, arrived: now, state: State{Status: Blank()}, alarm: alarm{Kind: detect.Clear}}
	b.trend, b.events = newRing[number](trendSeconds), newRing[detect.Event](keptEvents)
	return b
}

// Show sets the leads that the page tells of, among the channels of the source.
func (b *board) Show(channels []device.Channel, leads []detect.Lead) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.leads, b.traces = leads, newTraces(channels, leads)
	b.layout++
}

// Publish shows a block, the events that were decided in it, and the state after
// it. It keeps none of its arguments but the slices and pointers of s.
func (b *board) Publish(block *device.Block, events []detect.Event, s State) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.state = s
	for _, t := range b.traces {
		if t.add(block) {
			b.arrived = time.Now()
		}
	}
	for _, e := range events {
		b.alarm.follow(e)
		switch e.Kind {
		case detect.PERCLOS:
			b.extendTrend(e.Time - 1)
			b.trend.add(number(e.Value))
		case detect.Blink, detect.Closing, detect.Opening: // They would crowd out the rest.
		default:
			b.events.add(e)
		}
	}
	b.extendTrend(s.Time)
}

// extendTrend marks as unknown the seconds up to t that had no PERCLOS.
func (b *board) extendTrend(t float64) {
	for float64(b.trend.count+1) <= t {
		b.trend.add(number(math.NaN()))
	}
}

// acknowledge silences the alarm, provided that it is still the one with this id.
func (b *board) acknowledge(id int) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if id != b.alarm.ID || b.alarm.Kind == detect.Clear {
		return false
	}
	b.alarm.Acknowledged = true
	return true
}

func (b *board) end() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.ended = true
}

// An alarm is the one that all viewers share. It gets a new ID whenever it must be
// heard afresh.
type alarm struct {
	Kind         detect.Kind `json:"kind"`
	Reason       string      `json:"reason,omitempty"`
	ID           int         `json:"id"`
	Acknowledged bool        `json:"acknowledged"`
}

func (a *alarm) follow(e detect.Event) {
	var afresh bool
	switch e.Kind {
	case detect.Clear, detect.Advisory, detect.Warning, detect.SignalLost:
		eased := e.Kind == detect.Clear || e.Kind == detect.Advisory && a.Kind == detect.Warning
		afresh, a.Kind, a.Reason = !eased, e.Kind, e.Reason
	case detect.Microsleep, detect.SleepOnset:
		// A warning has nowhere to rise to, and must not stay silent as sleep begins.
		afresh = a.Kind != detect.Clear
	}
	if afresh {
		a.ID, a.Acknowledged = a.ID+1, false
	}
}
