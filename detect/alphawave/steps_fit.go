package alphawave

import (
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/features"
)

// A labelledVEOG is the VEOG of a training recording, as a detector would see it, with
// the recording's labels.
type labelledVEOG struct {
	groundTruth
	samples []float64 // NaN where the signal is bad
	delay   float64
}

func (t *labelledVEOG) extend(s *pipeline.Signal) {
	t.delay = s.Delay
	for _, v := range s.Samples {
		if s.Fault != "" || s.Clean < 1.0/steps {
			v = math.NaN()
		}
		t.samples = append(t.samples, v)
	}
}

// before returns the n samples that end at the given time, or nil unless all are good.
func (t *labelledVEOG) before(end float64, n int) []float64 {
	last := math.Round((end + t.delay) * rate)
	if !(last >= float64(n) && last <= float64(len(t.samples))) {
		return nil
	}
	x := t.samples[int(last)-n : int(last)]
	if slices.ContainsFunc(x, math.IsNaN) {
		return nil
	}
	return x
}

// rise returns the rise that is centred on the given time, or NaN.
func (t *labelledVEOG) rise(at float64) float64 {
	if x := t.before(at+stepSize/2.0/rate, stepSize); x != nil {
		return rise(x)
	}
	return math.NaN()
}

// searchSeconds is the time from a label within which its movement is looked for.
const searchSeconds = labelTolerance + openingSeconds

// largest returns the rise or fall of greatest size within searchSeconds of a time, or NaN.
func (t *labelledVEOG) largest(at float64) float64 {
	var largest float64
	for i := -searchSeconds * steps; i <= searchSeconds*steps; i++ {
		if r := t.rise(at + i/steps); math.IsNaN(r) || math.Abs(r) > math.Abs(largest) {
			largest = r
		}
	}
	return largest
}

// A threshold is minStepShare of the median movement. Noise may raise that to maxStepShare,
// so as to keep it noiseDeviations above the VEOG of closed eyes. All are tuned by hand.
const minStepShare, maxStepShare, noiseDeviations = 0.45, 0.7, 4

// fitStepThresholds returns those that suit the labelled movements, or nil if none do.
// The score is the F1 with which they find them.
func fitStepThresholds(veogs []labelledVEOG) (*stepThresholds, leadScore) {
	var closings, openings, still []float64
	for _, t := range veogs {
		for _, m := range t.movements() {
			switch r := t.largest(m.at); {
			case math.IsNaN(r):
			case m.closing():
				closings = append(closings, r)
			default:
				openings = append(openings, -r)
			}
		}
		for at, r := range t.rises {
			if t.isStill(at) {
				still = append(still, math.Abs(r))
			}
		}
	}
	all := slices.Concat(closings, openings)
	if len(all) == 0 || len(still) == 0 {
		return nil, leadScore{}
	}
	s := &stepThresholds{Polarity: 1}
	if features.Median(nil, all) < 0 {
		s.Polarity = -1
	}
	const madToSD = 1.4826 // turns a median absolute deviation into a standard one
	noise := noiseDeviations * madToSD * features.Median(nil, still)
	threshold := func(rises []float64) float64 {
		if len(rises) == 0 {
			rises = all
		}
		median := float64(s.Polarity) * features.Median(nil, rises)
		return min(max(minStepShare*median, noise), maxStepShare*median)
	}
	s.Closing, s.Opening = threshold(closings), threshold(openings)
	if s.check() != nil {
		return nil, leadScore{movements: len(all)}
	}
	var c eval.Counts
	for _, t := range veogs {
		t.tally(&c, *s)
	}
	return s, leadScore{score: c.F1(), movements: len(all)}
}

// rises yields the time and the rise at each step of good signal.
func (t *labelledVEOG) rises(yield func(at, rise float64) bool) {
	for i := range len(t.samples) / (rate / steps) {
		at := float64(i) / steps
		if r := t.rise(at); !math.IsNaN(r) && !yield(at, r) {
			return
		}
	}
}

// isStill reports whether the eyes are closed, and well away from any movement.
func (t *labelledVEOG) isStill(at float64) bool {
	return t.eyes.Over(at-2*searchSeconds, at+searchSeconds) == detect.Closed
}

// tally counts the labelled movements that the thresholds find and miss, and the
// reopenings that they find while the eyes are closed.
func (t *labelledVEOG) tally(c *eval.Counts, s stepThresholds) {
	finder := stepFinder{stepThresholds: s}
	found := map[detect.Kind][]float64{}
	for at, r := range t.rises {
		if m := finder.next(at, r); m.kind != "" {
			found[m.kind] = append(found[m.kind], at)
			c.FP += count(m.opening() && t.isStill(at))
		}
	}
	for _, m := range t.movements() {
		if math.IsNaN(t.largest(m.at)) {
			continue
		}
		times := found[m.kind]
		if i, _ := slices.BinarySearch(times, m.at-searchSeconds-openingSeconds); i < len(times) && times[i] <= m.at+searchSeconds {
			c.TP++
		} else {
			c.FN++
		}
	}
}
