package alphawave

import (
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/features"
)

// A tracing is the VEOG of a training recording, as a detector would see it, with
// the recording's truth.
type tracing struct {
	truth
	samples []float64 // NaN where the signal is bad
	delay   float64
}

func (t *tracing) extend(s *pipeline.Signal) {
	t.delay = s.Delay
	for _, v := range s.Samples {
		if s.Fault != "" || s.Clean < 1.0/steps {
			v = math.NaN()
		}
		t.samples = append(t.samples, v)
	}
}

// before returns the n samples that end at the given time, or nil unless all are good.
func (t *tracing) before(end float64, n int) []float64 {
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
func (t *tracing) rise(at float64) float64 {
	if x := t.before(at+stepSize/2.0/rate, stepSize); x != nil {
		return rise(x)
	}
	return math.NaN()
}

// reach is the seconds from a label within which its movement is looked for.
const reach = slack + travel

// largest returns the rise or fall of greatest size within reach of a time, or NaN.
func (t *tracing) largest(at float64) float64 {
	var largest float64
	for i := -reach * steps; i <= reach*steps; i++ {
		if r := t.rise(at + i/steps); math.IsNaN(r) || math.Abs(r) > math.Abs(largest) {
			largest = r
		}
	}
	return largest
}

// A movement is at least this share of the usual one. Noise may raise that to
// mostShare, so as to keep it so many deviations above the VEOG of closed eyes.
const leastShare, mostShare, deviations = 0.45, 0.7, 4

// fitSwing returns the swing that suits the labelled movements, or nil if none does.
// Its skill is the F1 score with which it finds them.
func fitSwing(tracings []tracing) (*swing, skill) {
	var closings, openings, still []float64
	for _, t := range tracings {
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
		return nil, skill{}
	}
	s := &swing{Polarity: 1}
	if features.Median(nil, all) < 0 {
		s.Polarity = -1
	}
	const normal = 1.4826 // turns a median deviation into a standard one
	noise := deviations * normal * features.Median(nil, still)
	least := func(rises []float64) float64 {
		if len(rises) == 0 {
			rises = all
		}
		usual := float64(s.Polarity) * features.Median(nil, rises)
		return min(max(leastShare*usual, noise), mostShare*usual)
	}
	if s.Closing, s.Opening = least(closings), least(openings); s.check() != nil {
		return nil, skill{movements: len(all)}
	}
	var c eval.Counts
	for _, t := range tracings {
		t.judge(&c, *s)
	}
	return s, skill{score: c.F1(), movements: len(all)}
}

// rises yields the time and the rise at each step of good signal.
func (t *tracing) rises(yield func(at, rise float64) bool) {
	for i := range len(t.samples) / (rate / steps) {
		at := float64(i) / steps
		if r := t.rise(at); !math.IsNaN(r) && !yield(at, r) {
			return
		}
	}
}

// isStill reports whether the eyes are closed, and well away from any movement.
func (t *tracing) isStill(at float64) bool { return t.eyes.Over(at-2*reach, at+reach) == detect.Closed }

// judge counts the labelled movements that a swing finds and misses, and the
// reopenings that it finds while the eyes are closed.
func (t *tracing) judge(c *eval.Counts, s swing) {
	finder := stepFinder{swing: s}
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
		if i, _ := slices.BinarySearch(times, m.at-reach-travel); i < len(times) && times[i] <= m.at+reach {
			c.TP++
		} else {
			c.FN++
		}
	}
}
