package monitor

import (
	"fmt"
	"maps"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eyelid"
	"github.com/vigil/vigil/detect/internal/closure"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
)

// steps is the number of decisions a second.
const steps = rhythm.Steps

// Options control one detector. The zero value is ready to use.
type Options struct {
	// Roles chooses channels. By default a calibrated model takes those that it was
	// trained on, and the built-in one the best that there are.
	Roles detect.Roles

	// Advisory and Warning are the values of PERCLOS that raise the alarms. The
	// defaults are 0.08 and 0.12.
	Advisory, Warning float64

	// Levels, if not nil, adds the level of drowsiness. Its roles may be in Roles.
	Levels *sleeponset.Model
}

// A Detector follows one stream. It is a [detect.Detector].
type Detector struct {
	leads []detect.Lead   // first those that have spectra
	in    *pipeline.Input // with a signal for each
	raw   device.Block    // one step of them, for the detectors within this one

	eyes   eyes
	levels levels
	alarms alarms
}

// NewDetector returns a detector for a source with the given channels.
func (m *Model) NewDetector(channels []device.Channel, o Options) (*Detector, error) {
	d, err := m.newDetector(channels, o)
	if err != nil {
		return nil, fmt.Errorf("monitor: %w", err)
	}
	return d, nil
}

func (m *Model) newDetector(channels []device.Channel, o Options) (*Detector, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	d := &Detector{alarms: alarms{meter: closure.NewMeter(steps)}}
	var err error
	if d.alarms.alarm.Thresholds, err = closure.NewThresholds(o.Advisory, o.Warning); err != nil {
		return nil, err
	}
	own, ofLevels := splitRoles(o.Roles)
	scalp, err := m.leads(channels, own)
	if err != nil {
		return nil, err
	}
	d.leads = stream.Used(scalp)
	taps := pipeline.Taps(d.leads, rhythm.Rate)
	spectral := len(taps)
	// A lead that only a detector within needs is tapped as it comes.
	add := func(leads []detect.Lead) {
		for _, l := range leads {
			if !slices.ContainsFunc(d.leads, func(have detect.Lead) bool { return have.Index == l.Index }) {
				d.leads, taps = append(d.leads, l), append(taps, pipeline.Tap{Lead: l, Slow: l.Role == respRole})
			}
		}
	}

	if roles := lidRoles(scalp, own); roles != nil {
		if d.eyes.lids.detector, err = m.lids().NewDetector(channels, eyelid.Options{Roles: roles, Faint: true}); err != nil {
			return nil, err
		}
		d.eyes.lids.events, d.eyes.lids.movements = make([]detect.Event, 0, 16), make([]detect.Event, 0, 16)
		add(d.eyes.lids.detector.Leads())
	}
	if o.Levels != nil {
		if d.levels.detector, err = o.Levels.NewDetector(channels, sleeponset.Options{Roles: ofLevels}); err != nil {
			return nil, err
		}
		d.levels.given = true
		add(d.levels.detector.Leads())
	} else if l := scalp[occipital1]; l.Index >= 0 {
		// The monitor can do without it, as it must at the lowest rates.
		roles := detect.Roles{"eeg1": l.Label, "eeg2": "", respRole: ""}
		d.levels.detector, _ = sleeponset.Builtin().NewDetector(channels, sleeponset.Options{Roles: roles})
	}
	d.levels.events = make([]detect.Event, 0, 16)
	if d.in, err = pipeline.NewInput(channels, taps, steps); err != nil {
		return nil, err
	}
	d.raw.Samples = make([][]float64, len(channels))
	m.equip(&d.eyes, rhythm.NewSpectra(d.in.Signals[:spectral]...), channels, scalp)
	d.Reset()
	return d, nil
}

// equip gives e the spectra of those of the scalp's leads that have a channel, and
// the means to read them.
func (m *Model) equip(e *eyes, spectra *rhythm.Spectra, channels []device.Channel, scalp []detect.Lead) {
	used := stream.Used(scalp)
	e.spectra, e.slowing, e.rear = spectra, make([]rhythm.Slowing, len(used)), len(stream.Used(scalp[:frontal1]))
	e.trust = m.trust()
	switch {
	case m.body.Spectrum != nil:
		var places []int
		for _, i := range m.trainedRoles() {
			places = append(places, slices.Index(used, scalp[i]))
		}
		e.tracker = m.body.Spectrum.NewReader(spectra, places...)
		e.reader = e.tracker
	case capPlaces(channels, used) != nil:
		e.reader = m.body.Population.NewReader(spectra, capPlaces(channels, used)...)
	case e.rear > 0:
		e.reader = m.body.Population.NewReader(spectra, []int{0, 1}[:e.rear]...)
	}
}

// splitRoles returns the monitor's own roles, and those of the level of drowsiness.
func splitRoles(all detect.Roles) (own, ofLevels detect.Roles) {
	own, ofLevels = maps.Clone(all), detect.Roles{}
	for _, role := range []string{"eeg1", "eeg2", respRole} {
		if label, ok := all[role]; ok {
			ofLevels[role] = label
			delete(own, role)
		}
	}
	return own, ofLevels
}

// Leads returns the channels in use.
func (d *Detector) Leads() []detect.Lead { return slices.Clone(d.leads) }

// Reset implements [detect.Detector].
func (d *Detector) Reset() {
	d.in.Reset()
	d.eyes.reset()
	d.levels.reset()
	d.alarms.reset()
}

// Process implements [detect.Detector].
func (d *Detector) Process(dst []detect.Event, b *device.Block) []detect.Event {
	for d.in.Feed(b); d.in.Next(); {
		now := d.in.Time()
		for i, l := range d.leads {
			d.raw.Samples[l.Index] = d.in.Raw(i)
		}
		d.eyes.spectra.Push()
		d.eyes.spectra.Update()
		d.eyes.lids.step(now, &d.raw)
		d.levels.step(&d.raw)

		dst = d.eyes.step(dst, now, d.levels.trusted())
		dst = d.levels.report(dst, now, d.eyes.known())
		dst = d.alarms.step(dst, now, verdict{
			eyes: d.eyes.state.Kind(), since: d.eyes.state.Since(), reason: d.eyes.reason,
			confident: d.eyes.confident(now), asleep: d.levels.warns(),
		})
	}
	return dst
}
