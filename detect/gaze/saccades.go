package gaze

import (
	"errors"
	"math"

	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/internal/stream"
)

// A saccadeModel is the default configuration's model of movements.
type saccadeModel struct {
	Template template `json:"template"`
	Polarity float64  `json:"polarity"` // 1 if the signal rises to the right, or -1
	Lag      float64  `json:"lag"`      // seconds from the onset to the peak

	// A peak is a movement if it exceeds Threshold × noise^Adaptation.
	Threshold  float64 `json:"threshold"`
	Adaptation float64 `json:"adaptation"`

	Outward outwardLogit `json:"homing"`
	F1      float64      `json:"f1,omitempty"` // on the training recordings
}

// Without training, a movement is measured against the signal's own noise alone.
var (
	untrainedSteps = saccadeModel{
		Template: template{Width: 14, Hold: 14, Rebound: 0.25},
		Polarity: 1, Lag: 0.04, Threshold: 5, Adaptation: 1, Outward: byPosition,
	}
	untrainedPulses = saccadeModel{
		Template: template{Pulse: true, Width: 38, Hold: 36, Rebound: 0.5},
		Polarity: 1, Lag: 0.28, Threshold: 3.5, Adaptation: 1, Outward: byPosition,
	}
)

func (s *saccadeModel) check() error {
	if math.Abs(s.Polarity) != 1 || s.Threshold <= 0 || s.Adaptation < 0 || s.Adaptation > 1 || math.Abs(s.Lag) > 2 {
		return errors.New("the model's polarity, threshold or lag is out of range")
	}
	return s.Template.check()
}

func (s *saccadeModel) limit(noise float64) float64 {
	return s.Threshold * math.Pow(noise, s.Adaptation)
}

// emptyRange is the µV from lowest to highest below which half a second holds no
// EOG: the leads are bridged, or have only hum.
const emptyRange = 0.5

// A sideSignal is the difference between the sides, with NaN where it is at fault.
// Shorter disturbances are left in: most are samples that a wireless link has repeated.
type sideSignal struct {
	derivation
	recent stream.Window
	buf    []float64
	count  int64 // samples so far
	empty  int   // steps for which it has held nothing
}

func newSideSignal(f *preprocessor) *sideSignal {
	return &sideSignal{derivation: f.sides(), recent: stream.NewWindow(sideRate / 2), buf: make([]float64, 0, sideRate)}
}

func (s *sideSignal) reset() {
	s.recent.Reset()
	s.count, s.empty = 0, 0
}

// step returns the step's samples, the time of the first, and any fault.
func (s *sideSignal) step() (x []float64, start float64, fault string) {
	x, start = s.samples(s.buf), float64(s.count)/sideRate-s.plus.Delay
	s.count += int64(len(x))
	s.recent.Push(x...)
	if lo, hi := features.Extremes(s.recent.Samples()); hi-lo < emptyRange {
		s.empty = min(s.empty+1, steps)
	} else {
		s.empty = 0
	}
	fault = s.fault()
	if fault == "" && s.empty > steps/2 {
		fault = pipeline.NoEEG
	}
	if fault != "" {
		for i := range x {
			x[i] = math.NaN()
		}
	}
	return x, start, fault
}

// A saccadeDetector finds and classifies the movements of one stream.
type saccadeDetector struct {
	*saccadeModel
	signal     *sideSignal
	peakFinder *peakFinder
	position   position
	pending    glance // found, but waiting for a disturbance to pass
}

// quickThreshold raises the threshold for the low-latency step filter, which averages out less noise.
// At this factor, still eyes on the simulator give as few false movements as with the whole filter.
const quickThreshold = 1.15

func newSaccadeDetector(s *saccadeModel, f *preprocessor, lowLatency bool) *saccadeDetector {
	if lowLatency && !s.Template.Pulse {
		raised := *s
		raised.Threshold *= quickThreshold
		s = &raised
	}
	return &saccadeDetector{saccadeModel: s, signal: newSideSignal(f), peakFinder: newPeakFinder(s.Template, lowLatency)}
}

func (f *saccadeDetector) reset() {
	f.signal.reset()
	f.peakFinder.reset()
	f.position, f.pending = position{}, glance{}
}

// implausible is the size, in thresholds, above which a peak beside a disturbance is
// taken for the disturbance itself.
const implausible = 12

// step returns the movement that the step confirms, if its size is not zero.
func (f *saccadeDetector) step(now float64) (g glance, fault string) {
	x, start, fault := f.signal.step()
	clean := f.signal.clean()
	disturbed := clean < min(now, float64(f.Template.span())/sideRate)
	for i, v := range x {
		p, ok := f.peakFinder.push(start+float64(i)/sideRate, v)
		if !ok {
			continue
		}
		if limit := f.limit(p.noise); p.excess > limit && (!disturbed || p.excess < implausible*limit) {
			f.pending = glance{p.time - f.Lag, p.size * f.Polarity, p.sharpness}
		}
	}
	if fault != "" {
		f.pending = glance{}
	} else if clean > 0 {
		g, f.pending = f.pending, glance{}
	}
	return g, fault
}

// score returns the filter's output in thresholds, or NaN.
func (f *saccadeDetector) score() float64 {
	if !f.peakFinder.ready() {
		return math.NaN()
	}
	y := f.peakFinder.output.Samples()
	return f.Polarity * y[len(y)-1] / f.limit(f.peakFinder.noiseLevel())
}
