package eval

import (
	"cmp"
	"fmt"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

// A Matching pairs detected events with their labels.
type Matching struct {
	Found  []Pair
	Missed []device.Label
	False  []detect.Event
}

// A Pair is a label and the event that found it.
type Pair struct {
	Label device.Label
	Event detect.Event
}

// Match pairs each event, in the order given, with the earliest unmatched label
// of its class that lies within tolerance seconds of the event's Onset. A spare
// event is false, unless it is as near to a label named "ignore".
func Match(labels []device.Label, events []detect.Event, classes Classes, tolerance float64) (*Matching, error) {
	spans, ignored, err := classes.spans(labels)
	if err = cmp.Or(err, check(events, "tolerance", tolerance)); err != nil {
		return nil, err
	}
	var (
		m               Matching
		wanted, excused = newSpanIndex(spans), newSpanIndex(ignored)
		taken           = make([]bool, len(spans))
	)
	for _, e := range events {
		class, ok := classes[e.Kind]
		if !ok {
			continue
		}
		if i := wanted.first(e.Onset, tolerance, func(i int) bool { return !taken[i] && spans[i].class == class }); i >= 0 {
			taken[i] = true
			m.Found = append(m.Found, Pair{spans[i].Label, e})
		} else if excused.first(e.Onset, tolerance, func(int) bool { return true }) < 0 {
			m.False = append(m.False, e)
		}
	}
	for i, s := range spans {
		if !taken[i] {
			m.Missed = append(m.Missed, s.Label)
		}
	}
	return &m, nil
}

// Counts returns the numbers of events found, false and missed, from which come
// sensitivity, precision and F1.
func (m *Matching) Counts() Counts {
	return Counts{TP: len(m.Found), FP: len(m.False), FN: len(m.Missed)}
}

// Delays returns the latency of each pair: the time from the onset of the label
// to the decision.
func (m *Matching) Delays() Delays {
	delays := make(Delays, len(m.Found))
	for i, p := range m.Found {
		delays[i] = p.Event.Time - p.Label.Onset
	}
	return delays
}

// String returns a line with the counts and the figures.
func (m *Matching) String() string {
	c := m.Counts()
	return fmt.Sprintf("found %d, missed %d, false %d: sensitivity %s, precision %s, F1 %s%s",
		c.TP, c.FN, c.FP, figure(c.Sensitivity()), figure(c.Precision()), figure(c.F1()), m.Delays().clause())
}
