package sleeponset

import (
	"slices"

	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/internal/stream"
)

// breathSeconds is the window of respiration, on which the paper is silent. It
// holds six to ten breaths.
const breathSeconds = 30

// A breath follows the regularity of respiration, from its mean in each second.
type breath struct {
	signal     *pipeline.Signal
	window     stream.Window
	sum, count float64 // of the samples in the second under way
	value      float64
	moving     bool
}

func newBreath(s *pipeline.Signal) *breath {
	return &breath{signal: s, window: stream.NewWindow(breathSeconds)}
}

func (b *breath) reset() {
	b.window.Reset()
	*b = breath{signal: b.signal, window: b.window}
}

// push takes the signal's step, which may end a second.
func (b *breath) push(endsSecond bool) {
	b.sum, b.count = b.sum+features.Sum(b.signal.Samples), b.count+float64(len(b.signal.Samples))
	if !endsSecond {
		return
	}
	mean := b.window.Samples()[breathSeconds-1]
	if b.count > 0 {
		mean = b.sum / b.count
	}
	b.window.Push(mean)
	x := b.window.Samples()
	b.sum, b.count, b.value, b.moving = 0, 0, features.Regularity(x), slices.Min(x) < slices.Max(x)
}

// regularity returns the latest value, unless some of its window was lost or all of
// it is flat.
func (b *breath) regularity() (float64, bool) {
	return b.value, b.moving && b.signal.Fault == "" && b.signal.Clean >= breathSeconds
}
