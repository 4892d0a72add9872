package alphawave

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// Options control one detector. The zero value is ready to use.
type Options struct {
	// Roles chooses the channels. The default is those that the model was trained
	// on. A role that training left empty stays so.
	Roles detect.Roles
}

// A Detector follows one stream. It is a [detect.Observer].
type Detector struct {
	leads   []detect.Lead
	input   *preprocessor
	tracker tracker
	eyelids eyelidDetector // nil without VEOG

	eyes        stream.State
	level       float64
	alpha       bool
	asleep      bool    // from sleep onset until alpha returns or the eyes open
	changed     float64 // the onset of the last start or end of alpha
	interrupted bool    // whether the signal has failed since the last reading
}

var _ detect.Observer = (*Detector)(nil)

// NewDetector returns a detector for a source with the given channels. Its leads
// may have any rates from 64 to 32,768 Hz.
func (m *Model) NewDetector(channels []device.Channel, o Options) (*Detector, error) {
	d, err := m.newDetector(channels, o)
	if err != nil {
		return nil, fmt.Errorf("alphawave: %w", err)
	}
	stream.NoteUnused(d.leads, o.Roles)
	return d, nil
}

func (m *Model) newDetector(channels []device.Channel, o Options) (*Detector, error) {
	b := &m.body
	if b.trackers() == 0 {
		return nil, errors.New("the model is empty")
	}
	leads, err := m.assign(channels, o.Roles)
	if err != nil {
		return nil, err
	}
	var (
		scalp  []detect.Lead
		places []int
	)
	for i, l := range m.scalp(leads) {
		if l.Index < 0 || b.Spectrum != nil && b.Spectrum.Leads[i] == nil {
			places = append(places, -1)
		} else {
			scalp, places = append(scalp, l), append(places, len(scalp))
		}
	}
	if len(scalp) == 0 {
		return nil, fmt.Errorf("none of the leads that served in training is among %s", stream.List(channels))
	}
	d := &Detector{leads: stream.Used(slices.Insert(slices.Clone(scalp), 1, leads[veog]))}
	if d.input, err = newPreprocessor(channels, scalp, leads[veog], b.Threshold > 0); err != nil {
		return nil, err
	}
	if d.eyelids, err = m.newEyelidDetector(d.input); err != nil {
		return nil, err
	}
	d.tracker = m.newTracker(d.input, places)
	d.Reset()
	return d, nil
}

// Leads returns the channels in use. If none has the role veog, the detector cannot
// tell sleep onset from reopening.
func (d *Detector) Leads() []detect.Lead { return slices.Clone(d.leads) }

// State implements [detect.Observer]. It is that of the eyes.
func (d *Detector) State() detect.Kind { return d.eyes.Current() }

// Score implements [detect.Observer]. It is the posterior probability of alpha or, in the
// paper's configuration, energy/(energy + threshold). After sleep onset it is 1, since the
// eyes are then closed without alpha.
func (d *Detector) Score() float64 {
	switch {
	case d.State() == detect.Unknown:
		return math.NaN()
	case d.asleep:
		return 1
	}
	return d.tracker.score()
}

// Alpha returns the latest measure of alpha, or NaN if the signal is bad. In the
// paper's configuration it is the energy in µV², to be held against
// [Model.Threshold]. Otherwise it is the probability that there is alpha.
func (d *Detector) Alpha() float64 { return d.level }

// Reset implements [detect.Detector].
func (d *Detector) Reset() {
	d.input.reset()
	d.tracker.reset()
	if d.eyelids != nil {
		d.eyelids.reset()
	}
	*d = Detector{leads: d.leads, input: d.input, tracker: d.tracker, eyelids: d.eyelids, level: math.NaN()}
}

// Process implements [detect.Detector].
func (d *Detector) Process(dst []detect.Event, b *device.Block) []detect.Event {
	for d.input.Feed(b); d.input.Next(); {
		d.input.step()
		if d.eyelids != nil {
			dst = d.onMovement(dst, d.eyelids.step(d.asleep))
		}
		switch r, ok, fault := d.tracker.step(); {
		case ok:
			dst = d.onReading(dst, r)
		case fault != "":
			d.level, d.interrupted = math.NaN(), true
			dst = d.eyes.Unknown(dst, d.input.Time(), fault)
		}
	}
	return dst
}

// onMovement acts on a movement of the eyelids.
func (d *Detector) onMovement(dst []detect.Event, m movement) []detect.Event {
	if m.kind == "" {
		return dst
	}
	d.tracker.moved(m)
	if !m.opening() {
		return dst
	}
	d.asleep = false
	if d.eyes.Kind() != detect.Closed {
		return dst
	}
	if d.alpha {
		dst = d.change(dst, detect.AlphaBlocked, m.at)
	}
	return d.eyes.Set(dst, stream.At(d.input.Time(), m.at, detect.Open))
}

// onReading acts on a decision about alpha.
func (d *Detector) onReading(dst []detect.Event, r reading) []detect.Event {
	now := d.input.Time()
	switch {
	case r.on == d.alpha:
	case r.on:
		dst = d.change(dst, detect.AlphaStart, r.onset)
	case d.eyelids == nil || d.interrupted:
		dst = d.change(dst, detect.AlphaEnd, r.onset)
	default:
		dst = d.change(dst, d.eyelids.ending(d.changed, r.onset), r.onset)
	}
	d.level, d.interrupted = r.level, false

	switch {
	case d.asleep && d.input.veog.Fault != "":
		// Nothing else would show the eyes reopening.
		return d.eyes.Unknown(dst, now, d.input.veog.Fault)
	case d.asleep || d.alpha:
		return d.eyes.Set(dst, stream.At(now, r.onset, detect.Closed))
	}
	return d.eyes.Set(dst, stream.At(now, r.onset, detect.Open))
}

// change reports a start or an end of alpha.
func (d *Detector) change(dst []detect.Event, kind detect.Kind, onset float64) []detect.Event {
	e := stream.At(d.input.Time(), max(onset, d.changed), kind)
	d.alpha, d.asleep, d.changed = kind == detect.AlphaStart, kind == detect.SleepOnset, e.Onset
	return append(dst, e)
}
