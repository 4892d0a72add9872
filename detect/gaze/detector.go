package gaze

import (
	"fmt"
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// Options control one detector. The zero value is ready to use.
type Options struct {
	// Roles chooses the channels. The default is those that the model was trained on.
	// A role that training did not use stays empty.
	Roles detect.Roles
}

// A judge is the part of a detector in which the configurations differ.
type judge interface {
	step(now float64) verdict
	scores() (closure, movement float64)
	reset()
}

// A verdict is what a judge makes of one step. The zero value changes nothing.
type verdict struct {
	state detect.Kind // of the eyelid
	since float64
	fault string // the reason why the state is unknown
	sound bool   // whether a judge without the eyelid has good signal

	move  move
	onset float64
}

// A Detector follows one stream. It is a [detect.Detector].
type Detector struct {
	leads   []detect.Lead
	notices []string
	valued  bool // whether states have a probability
	front   *front
	judge   judge
	state   stream.State
}

// NewDetector returns a detector for a source with the given channels, which may
// have any rate from 64 to 32,768 Hz. It fails if they allow neither the eyelid nor
// movements to be told.
func (m *Model) NewDetector(channels []device.Channel, o Options) (*Detector, error) {
	d, err := m.newDetector(channels, o)
	if err != nil {
		return nil, fmt.Errorf("gaze: %w", err)
	}
	stream.NoteUnused(d.leads, o.Roles)
	return d, nil
}

func (m *Model) newDetector(channels []device.Channel, o Options) (*Detector, error) {
	leads, notices, err := m.mount(channels, o.Roles)
	if err != nil {
		return nil, err
	}
	paper := m.body.Paper
	d := &Detector{leads: stream.Used(leads[:]), notices: notices, valued: paper == nil}
	if d.front, err = newFront(channels, leads, paper != nil); err != nil {
		return nil, err
	}
	if paper != nil {
		slider, err := newSlider(d.front, paper.Shift)
		if err != nil {
			return nil, err
		}
		d.judge = &paperJudge{paperModel: paper, slider: slider}
	} else {
		d.judge = m.newFusion(d.front, leads)
	}
	d.Reset()
	return d, nil
}

// Leads returns the channels in use.
func (d *Detector) Leads() []detect.Lead { return slices.Clone(d.leads) }

// Notices returns a sentence for the user about each thing that the detector cannot
// tell, or not well, for want of a lead or of labels in training.
func (d *Detector) Notices() []string { return slices.Clone(d.notices) }

// Closed returns the latest probability that the eyes are closed, or NaN if that is
// not known. In the paper's configuration it is 0 or 1.
func (d *Detector) Closed() float64 {
	closure, _ := d.judge.scores()
	if d.state.Kind() == detect.Unknown {
		return math.NaN()
	}
	return closure
}

// Movement returns the latest evidence for a movement, which reaches 1 for one to the
// right and -1 for one to the left. In the paper's configuration it is -1, 0 or 1. It
// is NaN while the leads for movements are bad, or if there are none.
func (d *Detector) Movement() float64 {
	_, movement := d.judge.scores()
	return movement
}

// Reset implements [detect.Detector].
func (d *Detector) Reset() {
	d.front.Reset()
	d.judge.reset()
	d.state = stream.State{}
}

// Process implements [detect.Detector].
func (d *Detector) Process(dst []detect.Event, b *device.Block) []detect.Event {
	for d.front.Feed(b); d.front.Next(); {
		now := d.front.Time()
		v := d.judge.step(now)
		switch {
		case v.fault != "":
			dst = d.state.Unknown(dst, now, v.fault)
		case v.state != "":
			e := stream.At(now, v.since, v.state)
			if d.valued && v.state != d.state.Kind() {
				e.Value, _ = d.judge.scores()
				e.HasValue = true
			}
			dst = d.state.Set(dst, e)
		case v.sound:
			d.state = stream.State{}
		}
		if v.move != still {
			dst = append(dst, stream.At(now, v.onset, moveKinds[v.move]))
		}
	}
	return dst
}
