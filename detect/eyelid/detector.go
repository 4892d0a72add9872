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

// openingDelay is the seconds from the start of an opening to its event.
const openingDelay = 0.9

// The range of [Options.HeldClosure] in seconds. A shorter closure may be reported as a blink.
const shortestHold, longestHold = 1, 3600

// Options control one detector. The zero value is ready to use.
type Options struct {
	// Roles chooses the channels. The default is those that the model was trained
	// on, or else the best that there are.
	Roles detect.Roles

	// Faint adds the closings whose confidence is between 0.05 and 0.5, for a caller
	// who has other evidence to weigh them with. Most are glances, and they leave the
	// state as it is. The paper's configuration has none.
	Faint bool

	// LowLatency reports a blink as soon as the lids are back up, within 0.4 s of its end.
	// One that is unclear by then comes at the usual time. Closings, openings and the state
	// are as without it. It is an error in the paper's configuration.
	LowLatency bool

	// DoubleBlink adds an event after a blink that starts within half a second of the end
	// of another.
	DoubleBlink bool

	// HeldClosure, if not zero, adds an event once the eyes have been closed for so many
	// seconds, from 1 up. It comes 0.9 s after that, when an earlier opening is ruled out.
	HeldClosure float64
}

// A Detector follows one stream. It is a [detect.Observer].
type Detector struct {
	model        *Model
	options      Options
	leads        []detect.Lead
	preprocessor *preprocessor

	tracker tracker // in the default configuration

	extractor  *paperExtractor // in the paper's
	classifier detect.Classifier
	row        [featureCount]float64
	debouncer  debouncer

	gestures gestures
	state    stream.State
	brokenAt float64 // when the signal was last unusable
	blink    float64
}

var _ detect.Observer = (*Detector)(nil)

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
	d = &Detector{model: m, classifier: m.body.classifier(), options: o}
	switch {
	case o.HeldClosure != 0 && !(o.HeldClosure >= shortestHold && o.HeldClosure <= longestHold):
		err = fmt.Errorf("a held closure of %g s is not between %d and %d", o.HeldClosure, shortestHold, longestHold)
	case o.LowLatency && d.classifier != nil:
		err = errors.New("the paper's configuration has no low-latency option")
	case m.body.Wearer != nil:
		d.leads, err = assign(channels, m.roles, o.Roles, 2)
		if err == nil {
			d.preprocessor, err = newPreprocessor(channels, d.leads, steps)
		}
	case d.classifier != nil:
		d.leads, err = assign(channels, m.roles, o.Roles, 1)
		if err == nil {
			d.extractor, d.preprocessor, err = newPaperExtractor(channels, d.leads[0])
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

// State implements [detect.Observer].
func (d *Detector) State() detect.Kind { return d.state.Current() }

// Score implements [detect.Observer]. It is [Detector.Closed].
func (d *Detector) Score() float64 { return d.Closed() }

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
	if d.extractor != nil {
		return &d.debouncer.eyes
	}
	return &d.tracker.best().eyes
}

// Reset implements [detect.Detector].
func (d *Detector) Reset() {
	d.preprocessor.reset()
	if d.extractor != nil {
		d.extractor.Reset()
	} else {
		d.tracker = newTracker(d.model.body.Wearer.at(d.leads[0]))
		d.tracker.lowLatency = d.options.LowLatency
	}
	d.gestures = gestures{}
	d.debouncer, d.state, d.brokenAt, d.blink = debouncer{}, stream.State{}, 0, math.NaN()
}

// Process implements [detect.Detector].
func (d *Detector) Process(dst []detect.Event, b *device.Block) []detect.Event {
	for d.preprocessor.Feed(b); d.preprocessor.Next(); {
		now := d.preprocessor.Time()
		changes, fault := d.preprocessor.step()
		if !unbroken(changes) {
			d.brokenAt, d.gestures = now, gestures{}
		}
		if d.extractor != nil {
			dst = d.report(dst, now, d.classify(now))
		} else {
			for i, change := range changes {
				dst = d.report(dst, now, d.tracker.push(now-d.preprocessor.delay()-seconds(len(changes)-i), change))
				if d.options.Faint {
					dst = d.report(dst, now, d.tracker.best().faint)
				}
			}
		}
		if length := d.options.HeldClosure; length > 0 {
			dst = d.gestures.held(dst, now, now-openingDelay, length)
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
	if !d.extractor.step(d.brokenAt < now) {
		d.debouncer = debouncer{eyes: d.debouncer.eyes}
		return movement{}
	}
	start, _ := d.extractor.Span()
	return d.debouncer.push(start, d.classifier.Predict(d.extractor.features(d.row[:], d.model.body.Features)))
}

func (d *Detector) report(dst []detect.Event, now float64, m movement) []detect.Event {
	switch m.kind {
	case "":
		return dst
	case detect.Blink:
		d.blink = m.length
	}
	dst = append(dst, stream.Valued(now, m.onset, m.kind, m.confidence))
	if m.confidence < 0.5 {
		return dst // a faint closing
	}
	if pair := d.gestures.push(m); pair.kind != "" && d.options.DoubleBlink {
		dst = append(dst, stream.Valued(now, pair.onset, pair.kind, pair.confidence))
	}
	return dst
}
