package eval

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// Classes maps each kind of label and event that is to be scored to its class.
// Several kinds may share one, and the kinds that it leaves out are passed over.
// A label has a kind by its exact name or else, as in training, whatever its case
// and separators. A label named "ignore" marks time that is not to be scored.
type Classes map[detect.Kind]detect.Kind

// Each returns classes in which each of kinds stands alone.
func Each(kinds ...detect.Kind) Classes {
	classes := make(Classes, len(kinds))
	for _, k := range kinds {
		classes[k] = k
	}
	return classes
}

// maxTime bounds times in seconds, at about three years.
const maxTime = 1e8

// A span is a label that is to be scored.
type span struct {
	device.Label
	class detect.Kind
}

// spans returns the labels that have a class, sorted by onset, and those that
// are to be ignored.
func (c Classes) spans(labels []device.Label) (scored, ignored []span, err error) {
	if len(c) == 0 {
		return nil, nil, errors.New("eval: no classes to score")
	}
	for i, l := range labels {
		class, ok := c[detect.Kind(l.Name)]
		if !ok {
			class, ok = c[stream.KindOf(l)]
		}
		switch {
		case !ok && stream.KindOf(l) != stream.Ignore:
		case !(l.Duration >= 0 && math.Abs(l.Onset) <= maxTime && l.End() <= maxTime):
			return nil, nil, fmt.Errorf("eval: label %d (%q) has onset %g s and duration %g s", i+1, l.Name, l.Onset, l.Duration)
		case ok:
			scored = append(scored, span{l, class})
		default:
			ignored = append(ignored, span{Label: l})
		}
	}
	byOnset := func(a, b span) int { return cmp.Compare(a.Onset, b.Onset) }
	slices.SortStableFunc(scored, byOnset)
	slices.SortStableFunc(ignored, byOnset)
	return scored, ignored, nil
}

// check vets events and an allowance in seconds that has the given name.
func check(events []detect.Event, name string, allowance float64) error {
	if !(allowance >= 0 && allowance <= maxTime) {
		return fmt.Errorf("eval: the %s is %g s", name, allowance)
	}
	for i, e := range events {
		if !(math.Abs(e.Time) <= maxTime && math.Abs(e.Onset) <= maxTime) {
			return fmt.Errorf("eval: event %d (%s) has time %g s and onset %g s", i+1, e.Kind, e.Time, e.Onset)
		}
	}
	return nil
}

// A spanIndex finds the spans near a time among those sorted by onset.
type spanIndex struct {
	spans []span
	reach []float64 // the latest end up to each span
}

func newSpanIndex(spans []span) spanIndex {
	x := spanIndex{spans: spans, reach: make([]float64, len(spans))}
	end := math.Inf(-1)
	for i, s := range spans {
		end = max(end, s.End())
		x.reach[i] = end
	}
	return x
}

// first returns the index of the first span that lies within slack of t and that
// accept takes, or -1.
func (x spanIndex) first(t, slack float64, accept func(i int) bool) int {
	i, _ := slices.BinarySearchFunc(x.reach, t, func(end, t float64) int { return cmp.Compare(end+slack, t) })
	for ; i < len(x.spans) && x.spans[i].Onset-slack <= t; i++ {
		if t <= x.spans[i].End()+slack && accept(i) {
			return i
		}
	}
	return -1
}

// Delays are times in seconds from things that happened to the decisions about them.
type Delays []float64

// Median returns the middle delay, or NaN if there is none.
func (d Delays) Median() float64 {
	if len(d) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(d))
	return (sorted[(len(d)-1)/2] + sorted[len(d)/2]) / 2
}
