package eyelid

import (
	"fmt"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/stream"
	"github.com/vigil/vigil/wavelet"
)

// The paper's windows.
const (
	paperRate = 512 // Hz
	paperSize = 128 // samples
	paperHop  = 28

	paperSpan = float64(paperSize) / paperRate // seconds
)

// A Feature is one of the paper's six, of the band A5 of a window.
type Feature int

// The features, in the order of the columns of [Windows].
const (
	Maximum Feature = iota
	Minimum
	Sum
	Range
	StdDev
	MedianDeviation

	featureCount = iota
)

// String returns a short name such as "max".
func (f Feature) String() string {
	if f < 0 || f >= featureCount {
		return fmt.Sprintf("Feature(%d)", int(f))
	}
	return [...]string{"max", "min", "sum", "range", "SD", "MAD"}[f]
}

func checkFeatures(chosen []Feature) error {
	if len(chosen) == 0 || len(chosen) > featureCount {
		return fmt.Errorf("%d features are not between 1 and %d", len(chosen), featureCount)
	}
	for _, f := range chosen {
		if f < 0 || f >= featureCount {
			return fmt.Errorf("no feature %d", f)
		}
	}
	return nil
}

// A windower makes the paper's features of a lead, for training and detection alike.
type windower struct {
	signal   *pipeline.Signal
	highPass *filter.Stream
	window   stream.Window
	plan     *wavelet.Plan
	a5       []wavelet.Band

	filtered     [2 * paperHop]float64
	coefficients []float64
	band, work   [paperSize]float64
}

// newWindower returns one with a front that makes a step for each hop.
func newWindower(channels []device.Channel, lead detect.Lead) (*windower, *front, error) {
	f, err := newFront(channels, []detect.Lead{lead}, float64(paperRate)/paperHop, pipeline.Tap{Lead: lead, Rate: paperRate})
	if err != nil {
		return nil, nil, err
	}
	// The paper's headset removes the electrode's offset itself. Others may not.
	highPass, err := filter.HighPass(1, 0.5, paperRate)
	if err != nil {
		return nil, nil, err
	}
	plan, err := wavelet.NewDWT(paperSize, wavelet.Settings{Wavelet: "db4", Mode: wavelet.Symmetric, Levels: 5, Rate: paperRate})
	if err != nil {
		return nil, nil, err
	}
	return &windower{
		signal: f.Signals[1], highPass: highPass.Stream(), window: stream.NewWindow(paperSize),
		plan: plan, a5: plan.Bands()[:1], coefficients: make([]float64, plan.Size()),
	}, f, nil
}

func (w *windower) reset() {
	w.highPass.Reset()
	w.window.Reset()
}

// step takes the front's current step, which is good or not, and reports whether the
// window can be trusted.
func (w *windower) step(good bool) bool {
	x := w.signal.Samples
	if !good {
		w.reset()
		return false
	}
	w.window.Push(w.highPass.Process(w.filtered[:len(x)], x)...)
	return w.signal.Clean >= paperSpan
}

// start returns when the window began, if the step ended now.
func (w *windower) start(now float64) float64 { return now - w.signal.Delay - paperSpan }

// features stores the chosen features of the window in dst.
func (w *windower) features(dst []float64, chosen []Feature) []float64 {
	x := w.plan.Reconstruct(w.band[:], w.plan.Transform(w.coefficients, w.window.Samples()), w.a5...)
	lo, hi := features.Extremes(x)
	for i, f := range chosen {
		switch f {
		case Maximum:
			dst[i] = hi
		case Minimum:
			dst[i] = lo
		case Sum:
			dst[i] = features.Sum(x)
		case Range:
			dst[i] = hi - lo
		case StdDev:
			dst[i] = features.StdDev(x)
		case MedianDeviation:
			dst[i] = features.MedianDeviation(w.work[:], x)
		}
	}
	return dst[:len(chosen)]
}
