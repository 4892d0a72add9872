package perclos

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/alarm"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
)

// Options control one detector. The zero value is ready to use.
type Options struct {
	// Roles chooses the channel. The default is the one that the model was
	// trained on, or one near it.
	Roles detect.Roles

	// Advisory and Warning are the values of PERCLOS that raise the alarms. The
	// defaults are 0.08 and 0.12.
	Advisory, Warning float64
}

// A Detector follows one stream. It is a [detect.Detector].
type Detector struct {
	model     *Model
	lead      detect.Lead
	front     *front
	regressor detect.Regressor
	adaptive  *rhythm.Adaptive
	drift     rhythm.Drift

	eyes     pipeline.Markov
	state    stream.State
	smoothed float64 // the estimate, before the state confines it
	ecd      float64
	alarms   *alarm.Tracker
}

// NewDetector returns a detector for a source with the given channels. The lead
// may have any rate from 64 to 32,768 Hz.
func (m *Model) NewDetector(channels []device.Channel, o Options) (*Detector, error) {
	d, err := m.newDetector(channels, o)
	if err != nil {
		return nil, fmt.Errorf("perclos: %w", err)
	}
	return d, nil
}

func (m *Model) newDetector(channels []device.Channel, o Options) (*Detector, error) {
	d := &Detector{model: m, regressor: m.regressor(), eyes: rhythm.NewMarkov()}
	if d.regressor == nil && m.body.Population == nil && m.body.Discriminant == nil {
		return nil, errors.New("the model is empty")
	}
	var err error
	never := math.Inf(1) // the paper has neither event
	policy := alarm.Policy{Advisory: o.Advisory, Warning: o.Warning, Microsleep: never, SignalLost: never}
	if d.alarms, err = alarm.NewTracker(rhythm.Steps, policy); err != nil {
		return nil, err
	}
	// The roles of training serve here too, though a live source has no reference.
	roles := maps.Clone(o.Roles)
	maps.DeleteFunc(roles, func(role, _ string) bool { return strings.EqualFold(role, ecdRole.Name) })
	leads, err := pipeline.Assign(channels, []pipeline.Role{eegRole.Trained(m.roles["eeg"])}, roles)
	if err != nil {
		return nil, err
	}
	stream.NoteUnused(leads, o.Roles)
	d.lead = leads[0]
	if d.front, err = newFront(channels, d.lead, m.body.Window); err != nil {
		return nil, err
	}
	if p := m.body.Population; p != nil {
		d.adaptive = p.NewReader(d.front.spectra, 0)
	}
	d.Reset()
	return d, nil
}

// Leads returns the channel in use.
func (d *Detector) Leads() []detect.Lead { return []detect.Lead{d.lead} }

// ECD returns the latest degree of eyelid closure on 0..1, or NaN if the state is
// not known. It is 0.8 or more exactly when the state is closed.
func (d *Detector) ECD() float64 { return d.ecd }

// PERCLOS returns the latest share of the last minute with closed eyes, or NaN if
// none of that minute is known.
func (d *Detector) PERCLOS() float64 { return d.alarms.PERCLOS() }

// Reset implements [detect.Detector].
func (d *Detector) Reset() {
	d.front.reset()
	if d.adaptive != nil {
		d.adaptive.Reset()
	}
	d.eyes.Reset()
	d.alarms.Reset()
	d.drift, d.state = rhythm.Drift{}, stream.State{}
	d.ecd = math.NaN()
}

// Process implements [detect.Detector].
func (d *Detector) Process(dst []detect.Event, b *device.Block) []detect.Event {
	for d.front.Feed(b); d.front.Next(); {
		now := d.front.Time()
		switch row, fault := d.front.step(); {
		case row != nil:
			dst = d.decide(dst, now, d.estimate(row))
		case fault != "":
			dst = d.lose(dst, now, fault)
		}
		dst = d.alarms.Step(dst, alarm.Observation{Eyes: d.state.Kind()})
	}
	return dst
}

func (d *Detector) estimate(row []float64) rhythm.Reading {
	b := &d.model.body
	switch {
	case d.adaptive != nil:
		r, _ := d.adaptive.Read() // there is a row, so the lead is good
		return r
	case b.Discriminant != nil:
		v := b.Discriminant.Closure(row, &d.drift)
		return rhythm.Reading{Closure: v, Evidence: b.Discriminant.Evidence(v)}
	}
	v := d.regressor.Predict(row)
	return rhythm.Reading{Closure: v, Evidence: b.Scale.Evidence(v)}
}

func (d *Detector) lose(dst []detect.Event, now float64, reason string) []detect.Event {
	d.eyes.Reset()
	d.ecd = math.NaN()
	return d.state.Unknown(dst, now, reason)
}

func (d *Detector) decide(dst []detect.Event, now float64, r rhythm.Reading) []detect.Event {
	if math.IsNaN(r.Closure + r.Evidence) {
		return d.lose(dst, now, pipeline.NoEstimate)
	}
	start, end := d.front.span()
	ecd, onset := r.Closure, (start+end)/2
	if d.model.body.Window == 0 {
		d.eyes.Step(onset, r.Evidence)
		ecd, onset = d.smooth(ecd), d.eyes.Onset()
	}
	d.ecd = max(0, min(ecd, 1))
	kind := detect.Open
	if d.ecd >= rhythm.ClosedFrom {
		kind = detect.Closed
	}
	return d.state.Set(dst, stream.Valued(now, onset, kind, d.ecd))
}

// smooth averages the estimate over about a second, and confines it to the side
// of 0.8 on which the Markov filter has decided.
func (d *Detector) smooth(estimate float64) float64 {
	estimate = max(-0.5, min(estimate, 1.5))
	if math.IsNaN(d.ecd) {
		d.smoothed = estimate
	}
	d.smoothed += (estimate - d.smoothed) / rhythm.Steps
	if d.eyes.On() {
		return max(d.smoothed, rhythm.ClosedFrom)
	}
	return min(d.smoothed, rhythm.ClosedFrom-0.01)
}
