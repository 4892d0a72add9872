package eyelid

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// settling is the seconds of good signal before a state is reported.
const settling = 0.75

// Options control one detector. The zero value is ready to use.
type Options struct {
	// Roles chooses the channels. The default is those that the model was trained
	// on, or else the best that there are.
	Roles detect.Roles

	// Faint adds the closings whose confidence is between 0.05 and 0.5, for a caller
	// who has other evidence to weigh them with. Most are glances, and they leave the
	// state as it is. The paper's configuration has none.
	Faint bool
}

// A Detector follows one stream. It is a [detect.Detector].
type Detector struct {
	model *Model
	leads []detect.Lead
	front *front

	tracker tracker // in the default configuration
	faint   bool

	windower   *windower // in the paper's
	classifier detect.Classifier
	row        [featureCount]float64
	voter      voter

	state    stream.State
	brokenAt float64 // when the signal was last unusable
	blink    float64
}

// NewDetector returns a detector for a source with the given channels. The leads
// may have any rate from 64 to 32,768 Hz.
func (m *Model) NewDetector(channels []device.Channel, o Options) (*Detector, error) {
	d, err := m.newDetector(channels, o)
	if err != nil {
		return nil, fmt.Errorf("eyelid: %w", err)
	}
	stream.NoteUnused(d.leads, o.Roles)
	return d, nil
}

func (m *Model) newDetector(channels []device.Channel, o Options) (d *Detector, err error) {
	d = &Detector{model: m, classifier: m.own, faint: o.Faint}
	if d.classifier == nil {
		d.classifier = m.body.classifier()
	}
	switch {
	case m.body.Wearer != nil:
		if d.leads, err = assign(channels, m.roles, o.Roles, 2); err == nil {
			d.front, err = newFront(channels, d.leads, steps)
		}
	case d.classifier != nil:
		if d.leads, err = assign(channels, m.roles, o.Roles, 1); err == nil {
			d.windower, d.front, err = newWindower(channels, d.leads[0])
		}
	default:
		err = errors.New("the model is empty")
	}
	if err != nil {
		return nil, err
	}
	d.Reset()
	return d, nil
}

// Leads returns the channels in use.
func (d *Detector) Leads() []detect.Lead { return slices.Clone(d.leads) }

// BlinkDuration returns how many seconds the latest blink took, or NaN before the
// first. Blinks lengthen with drowsiness. An amplifier that cuts low frequencies, as
// the MindWave does, makes them all seem shorter.
func (d *Detector) BlinkDuration() float64 { return d.blink }

// Closed returns the confidence on 0..1 that the eyes are closed, or NaN if the state
// is not known.
func (d *Detector) Closed() float64 {
	switch confidence := max(0.5, d.eyes().confidence); d.state.Kind() {
	case detect.Closed:
		return confidence
	case detect.Open:
		return 1 - confidence
	}
	return math.NaN()
}

func (d *Detector) eyes() *eyes {
	if d.windower != nil {
		return &d.voter.eyes
	}
	return &d.tracker.best().eyes
}

// Reset implements [detect.Detector].
func (d *Detector) Reset() {
	d.front.reset()
	if d.windower != nil {
		d.windower.reset()
	} else {
		d.tracker = newTracker(*d.model.body.Wearer)
	}
	d.voter, d.state, d.brokenAt, d.blink = voter{}, stream.State{}, 0, math.NaN()
}

// Process implements [detect.Detector].
func (d *Detector) Process(dst []detect.Event, b *device.Block) []detect.Event {
	for d.front.Feed(b); d.front.Next(); {
		now := d.front.Time()
		changes, fault := d.front.step()
		if !unbroken(changes) {
			d.brokenAt = now
		}
		if d.windower != nil {
			dst = d.report(dst, now, d.classify(now))
		} else {
			for i, change := range changes {
				dst = d.report(dst, now, d.tracker.push(now-d.front.delay()-seconds(len(changes)-i), change))
				if d.faint {
					dst = d.report(dst, now, d.tracker.best().faint)
				}
			}
		}
		switch e := d.eyes(); {
		case fault != "":
			e.confidence = 0
			dst = d.state.Unknown(dst, now, fault)
		case now < d.brokenAt+settling:
		case e.closed:
			dst = d.state.Set(dst, stream.Valued(now, e.since, detect.Closed, max(0.5, e.confidence)))
		default:
			dst = d.state.Set(dst, stream.Valued(now, e.since, detect.Open, max(0.5, e.confidence)))
		}
	}
	return dst
}

// classify takes the step's window in the paper's configuration.
func (d *Detector) classify(now float64) movement {
	if !d.windower.step(d.brokenAt < now) {
		d.voter = voter{eyes: d.voter.eyes}
		return movement{}
	}
	return d.voter.push(d.windower.start(now), d.classifier.Predict(d.windower.features(d.row[:], d.model.body.Features)))
}

func (d *Detector) report(dst []detect.Event, now float64, m movement) []detect.Event {
	switch m.kind {
	case "":
		return dst
	case detect.Blink:
		d.blink = m.length
	}
	return append(dst, stream.Valued(now, m.onset, m.kind, m.confidence))
}
