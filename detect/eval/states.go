package eval

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

// A StateScore tells how well a stream of states followed its labels.
type StateScore struct {
	// Confusion counts seconds. [detect.Unknown] is among its predictions if
	// there was a second without a known state.
	Confusion[detect.Kind]

	// Delays has an entry for each labelled change of class that was followed
	// before the next: the time until the state first agreed, or zero if it
	// already did. Missed counts the other changes.
	Delays Delays
	Missed int
}

// States scores the state events of a detector against labelled spans.
//
// At each whole second that is more than guard seconds after the onset of a label
// and not after its end, the label is compared with the newest state decided by
// then. An unknown state, or none yet, is wrong. An event counts from its Time,
// not its Onset, so a late decision is paid for.
func States(labels []device.Label, events []detect.Event, classes Classes, guard float64) (*StateScore, error) {
	spans, ignored, err := classes.spans(labels)
	if err = cmp.Or(err, check(events, "guard", guard)); err != nil {
		return nil, err
	}
	states := newHistory(events, classes)
	s := &StateScore{Confusion: *NewConfusion(slices.Sorted(maps.Values(classes))...)}
	for _, l := range spans {
		for _, p := range subtract(period{l.Onset + guard, l.End()}, ignored) {
			s.count(l.class, p, states)
		}
	}
	for i := 1; i < len(spans); i++ {
		if spans[i].class == spans[i-1].class {
			continue
		}
		run := period{spans[i].Onset, spans[i].End()}
		for ; i+1 < len(spans) && spans[i+1].class == spans[i].class; i++ {
			run.end = max(run.end, spans[i+1].End())
		}
		s.follow(spans[i].class, run, states)
	}
	return s, nil
}

// count scores the whole seconds after the start of p, up to and including its end.
func (s *StateScore) count(truth detect.Kind, p period, states history) {
	t, stop := math.Floor(p.start)+1, math.Floor(p.end)+1
	for t < stop {
		i, next := states.at(t), stop
		if i+1 < len(states) {
			next = min(next, math.Ceil(states[i+1].Time))
		}
		s.add(truth, states[i].Kind, int(next-t))
		t = next
	}
}

// follow records the delay until the state agreed with a run of one class.
func (s *StateScore) follow(truth detect.Kind, run period, states history) {
	for i := states.at(run.start); i < len(states) && states[i].Time <= run.end; i++ {
		if states[i].Kind == truth {
			s.Delays = append(s.Delays, max(0, states[i].Time-run.start))
			return
		}
	}
	s.Missed++
}

// String returns the table of the confusion matrix and a line about the delays.
func (s *StateScore) String() string {
	text := s.Confusion.String()
	if changes := len(s.Delays) + s.Missed; changes > 0 {
		text += fmt.Sprintf("\nfollowed %d of %d changes%s", len(s.Delays), changes, s.Delays.clause())
	}
	return text
}

// clause returns the median for the end of a sentence, if there is one.
func (d Delays) clause() string {
	if len(d) == 0 {
		return ""
	}
	return fmt.Sprintf(", median delay %.2f s", d.Median())
}

// A history holds states in order of time, with classes for kinds. It starts with
// an unknown state at minus infinity.
type history []detect.Event

func newHistory(events []detect.Event, classes Classes) history {
	h := history{{Time: math.Inf(-1), Onset: math.Inf(-1), Kind: detect.Unknown}}
	for _, e := range events {
		if class, ok := classes[e.Kind]; ok {
			e.Kind = class
		} else if e.Kind != detect.Unknown {
			continue
		}
		h = append(h, e)
	}
	slices.SortStableFunc(h, func(a, b detect.Event) int { return cmp.Compare(a.Time, b.Time) })
	return h
}

// at returns the index of the newest state decided by time t.
func (h history) at(t float64) int {
	return sort.Search(len(h), func(i int) bool { return h[i].Time > t }) - 1
}

type period struct{ start, end float64 }

// subtract returns the parts of p outside the holes, which are sorted by onset.
func subtract(p period, holes []span) []period {
	var parts []period
	for _, h := range holes {
		if h.Onset >= p.end {
			break
		}
		if h.Onset > p.start {
			parts = append(parts, period{p.start, h.Onset})
		}
		p.start = max(p.start, h.End())
	}
	if p.start < p.end {
		parts = append(parts, p)
	}
	return parts
}

// Overlap returns the share of the time labelled as the given class that the
// state events also give to it. A state lasts from its Onset to that of the next,
// so this measures where a detector puts the edges, not how soon it decides.
func Overlap(labels []device.Label, events []detect.Event, classes Classes, class detect.Kind) (float64, error) {
	spans, ignored, err := classes.spans(labels)
	if err = cmp.Or(err, check(events, "", 0)); err != nil {
		return 0, err
	}
	states := newHistory(events, classes)
	for i := 1; i < len(states); i++ {
		states[i].Time = max(states[i].Onset, states[i-1].Time)
	}
	var marked, found float64
	done := math.Inf(-1) // time that two labels share counts once
	for _, l := range spans {
		if l.class != class {
			continue
		}
		for _, p := range subtract(period{max(l.Onset, done), l.End()}, ignored) {
			marked += p.end - p.start
			found += states.spent(class, p)
		}
		done = max(done, l.End())
	}
	return found / marked, nil
}

// spent returns the time within p for which the state was of the given class.
func (h history) spent(class detect.Kind, p period) float64 {
	var sum float64
	for i := h.at(p.start); i < len(h) && h[i].Time < p.end; i++ {
		end := p.end
		if i+1 < len(h) {
			end = min(end, h[i+1].Time)
		}
		if h[i].Kind == class {
			sum += end - max(p.start, h[i].Time)
		}
	}
	return sum
}
