package cli

import (
	"fmt"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/device"
)

// ScoreStates reports how well the states of a run agree with its labels, from guard
// seconds after each change. It reports nothing if there are no such labels.
// The classes in order head the table.
func (c *Command) ScoreStates(r Result, classes eval.Classes, guard float64, order ...detect.Kind) {
	score, err := eval.States(r.LabelsRead(), r.Events, classes, guard)
	if err != nil {
		c.Notice("no score: %v", err)
	} else if score.Total() > 0 {
		table := eval.NewConfusion(order...)
		table.Merge(&score.Confusion)
		score.Confusion = *table
		fmt.Fprintf(c.Report(), "\nSeconds against the %s, from %g s after each change:\n%v\n", c.truth(), guard, score)
	}
}

// ScoreEyes is ScoreStates for open and closed.
func (c *Command) ScoreEyes(r Result, guard float64) {
	c.ScoreStates(r, eval.Each(detect.Open, detect.Closed), guard)
}

// ScoreEvents reports how many labelled moments a run found to within tolerance
// seconds. It reports nothing if there are no such labels.
func (c *Command) ScoreEvents(r Result, name string, classes eval.Classes, tolerance float64) {
	m, err := eval.Match(r.LabelsRead(), r.Events, classes, tolerance)
	if err != nil {
		c.Notice("no score: %v", err)
	} else if len(m.Found)+len(m.Missed) > 0 {
		fmt.Fprintf(c.Report(), "\n%s against the %s, within %g s:\n%v\n", name, c.truth(), tolerance, m)
	}
}

func (c *Command) truth() string {
	if c.In == "" {
		return "simulator's truth"
	}
	return "labels"
}

// LabelsRead returns the labels of the part of the source that was read.
func (r Result) LabelsRead() []device.Label {
	return (&device.Recording{Labels: r.Labels}).Slice(0, r.Duration).Labels
}
