package sleeponset

import (
	"slices"

	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/internal/stream"
)

// A respiration follows the regularity of respiration, from its mean in each second.
type respiration struct {
	signal     *pipeline.Signal
	window     stream.Window
	sum, count float64 // of the samples in the second under way
	value      float64
	moving     bool
}

func newRespiration(s *pipeline.Signal) *respiration {
	return &respiration{signal: s, window: stream.NewWindow(respirationSeconds)}
}

func (r *respiration) reset() {
	r.window.Reset()
	*r = respiration{signal: r.signal, window: r.window}
}

// push takes the signal's step, which may end a second.
func (r *respiration) push(endsSecond bool) {
	r.sum, r.count = r.sum+features.Sum(r.signal.Samples), r.count+float64(len(r.signal.Samples))
	if !endsSecond {
		return
	}
	mean := r.window.Samples()[respirationSeconds-1]
	if r.count > 0 {
		mean = r.sum / r.count
	}
	r.window.Push(mean)
	x := r.window.Samples()
	r.sum, r.count, r.value, r.moving = 0, 0, features.Regularity(x), slices.Min(x) < slices.Max(x)
}

// regularity returns the latest value, unless some of its window was lost or all of
// it is flat.
func (r *respiration) regularity() (float64, bool) {
	return r.value, r.moving && r.signal.Fault == "" && r.signal.Clean >= respirationSeconds
}
