package alphawave

import (
	"errors"
	"math"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/features"
)

// A movement is one of the eyelids, dated at its start. The zero value is none.
type movement struct {
	kind detect.Kind
	at   float64
}

func (m movement) opening() bool { return m.kind == detect.Opening }
func (m movement) closing() bool { return m.kind == detect.Closing }

// An eyelidDetector finds movements of the eyelids in the VEOG.
type eyelidDetector interface {
	// step returns the movement that this step shows, if any.
	step(asleep bool) movement

	// ending says how alpha that lasted from start to end has ended.
	ending(start, end float64) detect.Kind

	reset()
}

// stepThresholds are the least µV by which the VEOG moves as the eyes close and as they open.
type stepThresholds struct {
	Closing float64 `json:"closing"`
	Opening float64 `json:"opening"`

	// Polarity is 1 if closing is a rise, -1 if it is a fall, and 0 if that is to
	// be learnt from blinks.
	Polarity int `json:"polarity"`
}

func (s *stepThresholds) check() error {
	if !(s.Closing > 0 && s.Opening > 0 && s.Polarity >= -1 && s.Polarity <= 1) {
		return errors.New("the model's swing of the VEOG is not positive, or has no polarity")
	}
	return nil
}

// stepSize is the scale, in samples, of the Haar wavelet that fits a movement.
const stepSize = rate * 4 / 10

// rise returns the Haar coefficient of x at the scale of its length, as the µV by
// which x rises.
func rise(x []float64) float64 { return features.Mean(x[len(x)/2:]) - features.Mean(x[:len(x)/2]) }

// These are tuned by hand.
const (
	// Within reboundSeconds of a movement, an amplifier's high-pass filter swings
	// back by itself. A true return is at least minReturn of the way out.
	reboundSeconds, minReturn = 1.2, 0.6

	// blinkTime is the most seconds between the two movements of a blink.
	blinkTime = 0.5

	// closedAlphaSeconds is the seconds of alpha without a blink that show closed eyes,
	// though they closed too slowly to be seen.
	closedAlphaSeconds = 3.0

	// maxPolarityVotes is the number of blinks that it takes, at most, to reverse a learnt polarity.
	maxPolarityVotes = 5

	// The slow waves of sleep can be as large as a movement, which must then be stepProminence
	// times the baseline: the moving average of the rise's size over baselineSteps.
	stepProminence, baselineSteps = 5, 3 * steps
)

// A stepFinder finds movements in a series of rises. The sign, which the paper's
// energies lose, tells a closing from an opening.
type stepFinder struct {
	stepThresholds
	last   movement
	moving bool    // whether that is still under way
	peak   float64 // its greatest size
	votes  int     // the blinks that rose first less those that fell first, lately
}

// next takes the rise that is centred on the time at.
func (f *stepFinder) next(at, rise float64) movement {
	if f.Polarity < 0 || f.Polarity == 0 && f.votes < 0 {
		rise = -rise
	}
	m, size, threshold := movement{detect.Closing, at}, math.Abs(rise), f.Closing
	if rise < 0 {
		m.kind, threshold = detect.Opening, f.Opening
	}
	same, since := m.kind == f.last.kind, at-f.last.at
	f.moving = f.moving && same && size >= f.peak/2
	if f.moving {
		f.peak = max(f.peak, size)
		return movement{}
	}
	returning := f.last.kind != "" && !same && since < reboundSeconds
	switch {
	case returning && m.opening():
		threshold = minReturn * f.peak // so that a small blink ends too
	case returning:
		threshold = max(threshold, minReturn*f.peak)
	case same && since < blinkTime:
		return movement{} // the tail of the last
	}
	if size < threshold {
		return movement{}
	}
	if f.Polarity == 0 && returning && since < blinkTime && f.votePolarity(m) {
		m.kind = detect.Opening
	}
	f.last, f.moving, f.peak = m, true, size
	return m
}

// votePolarity takes the second movement of a blink, and reports whether that reverses the
// polarity.
func (f *stepFinder) votePolarity(m movement) bool {
	inverted := f.votes < 0
	if m.opening() == inverted {
		f.votes = max(f.votes-1, -maxPolarityVotes)
	} else {
		f.votes = min(f.votes+1, maxPolarityVotes)
	}
	return inverted != (f.votes < 0)
}

// A stepDetector is the default eyelidDetector. It sees each movement as it happens.
type stepDetector struct {
	*preprocessor
	finder   stepFinder
	baseline float64 // the moving average of the size of the rise
}

func (w *stepDetector) reset() {
	w.finder, w.baseline = stepFinder{stepThresholds: w.finder.stepThresholds}, 0
}

func (w *stepDetector) step(asleep bool) movement {
	x := w.veogBefore(w.veogTime(), stepSize)
	if x == nil {
		return movement{}
	}
	// The rise is clipped, so that a movement adds little to the baseline.
	r, limit := rise(x), stepProminence*w.baseline
	w.baseline += (min(math.Abs(r), max(limit, w.finder.Opening)/2) - w.baseline) / baselineSteps
	if asleep && math.Abs(r) < limit {
		r = 0
	}
	return w.finder.next(w.veogTime()-stepSize/2.0/rate, r)
}

// ending is asked only when no reopening has ended the alpha already.
func (w *stepDetector) ending(start, end float64) detect.Kind {
	switch {
	case w.veog.Fault != "" || w.veog.Clean < w.Time()-max(start, end-1):
		return detect.AlphaEnd
	case w.finder.last.closing() || end-start >= closedAlphaSeconds:
		return detect.SleepOnset
	}
	return detect.AlphaBlocked // a burst with open eyes
}
