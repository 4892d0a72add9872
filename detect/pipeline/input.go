package pipeline

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/stream"
	"github.com/vigil/vigil/internal/vec"
)

// The sampling rates in Hz that a lead may have. One that is Slow may go down to
// MinSlowRate.
const (
	MinRate     = 64
	MaxRate     = 32768
	MinSlowRate = 0.1
)

// A Tap asks an [Input] for one signal. A channel may be tapped more than once.
type Tap struct {
	Lead detect.Lead

	// Rate is that to which the channel is resampled; zero leaves its own.
	Rate float64

	// Slow is as in [Role]. The only fault of such a signal is that it is lost.
	Slow bool
}

// Taps returns a tap at the given rate for each lead that has a channel.
func Taps(leads []detect.Lead, rate float64) []Tap {
	var taps []Tap
	for _, l := range stream.Used(leads) {
		taps = append(taps, Tap{Lead: l, Rate: rate})
	}
	return taps
}

// An Input is a cutter whose signals are judged and resampled at each step.
type Input struct {
	cutter
	Signals []*Signal // one for each tap
}

// A Signal is one lead in the current step of an [Input].
type Signal struct {
	Rate  float64 // of Samples, in Hz
	Delay float64 // in seconds, by which resampling has delayed Samples

	// Samples are the step's. They are finite: the last good value stands for any
	// that was lost. Their number may vary by one from step to step.
	Samples []float64

	// Clean is the time in seconds for which Samples have been free of any fault.
	// A window that is longer must not be trusted, and a detector then holds its
	// state. Gaps of a few samples do not count.
	Clean float64

	// Fault is the reason why the state must be unknown, or "". It is set within
	// two seconds if Clean does not reach one second, and ends when it does.
	Fault string

	slow      bool
	quality   quality
	resampler *filter.ResampleStream
	held      []float64
	last      float64
	started   bool
	now       float64
	readyAt   float64
}

// patience is the seconds for which a state may be held without a decision.
const patience = 1.5

// Ready reports whether a window of so many seconds can be trusted. If not, fault
// is the reason to report an unknown state, or "" while the state may be held. A
// detector with a window of over a second calls it at each step, for one length.
func (s *Signal) Ready(seconds float64) (ok bool, fault string) {
	switch {
	case s.Fault != "":
		return false, s.Fault
	case s.Clean >= seconds:
		s.readyAt = s.now
		return true, ""
	case s.now-s.readyAt > patience:
		return false, s.quality.reason
	}
	return false, ""
}

// NewInput returns an input that makes perSecond steps a second.
func NewInput(channels []device.Channel, taps []Tap, perSecond float64) (*Input, error) {
	if len(taps) == 0 {
		return nil, fmt.Errorf("no lead to work from among %s", stream.List(channels))
	}
	in := &Input{Signals: make([]*Signal, len(taps))}
	indices := make([]int, len(taps))
	for i, tap := range taps {
		indices[i] = tap.Lead.Index
		s, err := newSignal(channels[indices[i]], tap, perSecond)
		if err != nil {
			return nil, fmt.Errorf("channel %q: %w", tap.Lead.Label, err)
		}
		in.Signals[i] = s
	}
	in.cutter = newCutter(channels, indices, perSecond)
	return in, nil
}

func newSignal(c device.Channel, tap Tap, perSecond float64) (*Signal, error) {
	least := float64(MinRate)
	if tap.Slow {
		least = MinSlowRate
	}
	switch {
	case c.Err != nil:
		return nil, c.Err
	case c.Rate == 0:
		return nil, errors.New("its rate is unknown")
	case !(c.Rate >= least && c.Rate <= MaxRate):
		return nil, fmt.Errorf("its rate of %.6g Hz is not between %g and %d", c.Rate, least, MaxRate)
	}
	s := &Signal{Rate: c.Rate, slow: tap.Slow, quality: newQuality(c), held: make([]float64, 0, stepSize(c.Rate, perSecond))}
	if tap.Rate != 0 && tap.Rate != c.Rate {
		r, err := resampler(c.Rate, tap.Rate)
		if err != nil {
			return nil, err
		}
		s.Rate, s.Delay, s.resampler = tap.Rate, r.Delay(), r.Stream()
		s.Samples = make([]float64, 0, r.Len(cap(s.held)))
	}
	return s, nil
}

// Reset returns in to time zero.
func (in *Input) Reset() {
	in.cutter.Reset()
	for _, s := range in.Signals {
		s.quality.reset()
		if s.resampler != nil {
			s.resampler.Reset()
		}
		s.Samples, s.Clean, s.Fault = s.Samples[:0], 0, ""
		s.last, s.started, s.readyAt = 0, false, 0
	}
}

// Next advances by a step, if the samples so far complete one.
func (in *Input) Next() bool {
	if !in.cutter.Next() {
		return false
	}
	for i, s := range in.Signals {
		raw := in.Raw(i)
		s.judge(in.Time(), raw)
		s.hold(raw)
		if s.resampler == nil {
			s.Samples = s.held
		} else {
			s.Samples = s.resampler.Append(s.Samples[:0], s.held)
		}
	}
	return true
}

// Replay runs a whole recording through in from time zero, and calls step after
// each step. It stops at the first error.
func (in *Input) Replay(r *device.Recording, step func() error) error {
	in.Reset()
	for in.Feed(&device.Block{Samples: r.Samples}); in.Next(); {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Signal) judge(now float64, raw []float64) {
	q := &s.quality
	if s.slow {
		for _, v := range raw {
			if s.Fault = ""; !usable(v) {
				s.Fault, q.reason, q.lastBad = Lost, Lost, now
			}
		}
	} else {
		q.add(raw)
		s.Fault = q.fault
	}
	// The resampler's kernel reaches twice its delay into the past. At the start that
	// is a made-up past, whose edge would make hum look like EEG.
	s.now, s.Clean = now, max(0, now-q.lastBad-2*s.Delay)
}

func (s *Signal) hold(raw []float64) {
	if !s.started {
		if i := slices.IndexFunc(raw, usable); i >= 0 {
			s.last, s.started = raw[i], true
		}
	}
	s.held = append(s.held[:0], raw...)
	// Of the good samples at the start, which as a rule are all, only the last matters.
	rest := s.held[max(vec.Bounded(raw, absurd)-1, 0):]
	for i, v := range rest {
		if usable(v) {
			s.last = v
		} else {
			rest[i] = s.last
		}
	}
}
