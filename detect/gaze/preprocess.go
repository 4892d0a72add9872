package gaze

import (
	"fmt"

	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/rhythm"
)

// steps is the number of steps a second.
const steps = 16

// A preprocessor brings the leads of a montage to the rates at which they are used, for
// training and detection alike.
type preprocessor struct {
	*pipeline.Input
	signal [roleCount]*pipeline.Signal // nil for an empty role
}

func newPreprocessor(channels []device.Channel, m *montage, paper bool) (*preprocessor, error) {
	var taps []pipeline.Tap
	for role, lead := range m {
		tap := pipeline.Tap{Lead: lead, Rate: rhythm.Rate}
		if paper {
			tap.Rate = paperRate
		} else if role == heog || role == left || role == right {
			tap.Rate = sideRate
		}
		if m.has(role) {
			taps = append(taps, tap)
		}
	}
	in, err := pipeline.NewInput(channels, taps, steps)
	if err != nil {
		return nil, err
	}
	f := &preprocessor{Input: in}
	signals := in.Signals
	for role := range m {
		if m.has(role) {
			f.signal[role], signals = signals[0], signals[1:]
		}
	}

	subtracted := [][2]int{{right, left}}
	if paper {
		subtracted = append(subtracted, [2]int{eeg, reference}, [2]int{left, reference})
	}
	for _, pair := range subtracted {
		a, b := m[pair[0]], m[pair[1]]
		if a.Index >= 0 && b.Index >= 0 && channels[a.Index].Rate != channels[b.Index].Rate {
			return nil, fmt.Errorf("channel %q cannot be taken against %q, in role %s, which has another rate", a.Label, b.Label, b.Role)
		}
	}
	return f, nil
}

// A derivation is one signal less another, which may be nil.
type derivation struct{ plus, minus *pipeline.Signal }

// sides returns the derivation that rises as the eyes turn right, if the leads are
// the usual way round.
func (f *preprocessor) sides() derivation {
	if s := f.signal[heog]; s != nil {
		return derivation{plus: s}
	}
	return derivation{f.signal[right], f.signal[left]}
}

// samples stores the step's samples in dst, and returns it.
func (d derivation) samples(dst []float64) []float64 {
	dst = append(dst[:0], d.plus.Samples...)
	if d.minus != nil {
		for i, v := range d.minus.Samples {
			dst[i] -= v
		}
	}
	return dst
}

// clean returns the seconds for which both signals have been free of any fault.
func (d derivation) clean() float64 {
	if d.minus == nil {
		return d.plus.Clean
	}
	return min(d.plus.Clean, d.minus.Clean)
}

// fault returns the reason why the derivation is unusable, or "".
func (d derivation) fault() string {
	if d.plus.Fault != "" || d.minus == nil {
		return d.plus.Fault
	}
	return d.minus.Fault
}
