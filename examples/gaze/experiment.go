package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/gaze"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
)

const (
	people      = 6
	trialLength = 2 // seconds

	noMovement detect.Kind = "no movement"
)

// A tally counts the decisions of one configuration.
type tally struct {
	name             string
	decider          gaze.Decider
	eyelid, movement eval.Confusion[detect.Kind]
}

// experiment trains on one session of each person and tests on another, as the paper does.
func experiment(ctx context.Context, c *cli.Command) error {
	c.Notice("there is no -in, so the paper's experiment is run on simulated people")
	var tallies []*tally
	for _, d := range deciders {
		tallies = append(tallies, &tally{name: d.String(), decider: d})
	}
	tallies = append(tallies, &tally{name: "default"})
	for p := range uint64(people) {
		var sessions [2]*device.Recording
		for i := range sessions {
			s := session(sim.NewPerson(p+1), uint64(i+1))
			s.Channels = []string{"O2", "C3", "C4", "Cz"}
			// The paper has 50 s of closed eyes in all.
			s.Script = append(s.Script, sim.Phase{Duration: 30, Eyelid: sim.Steady, Closure: 1})
			var err error
			if sessions[i], err = sim.Record(s); err != nil {
				return err
			}
		}
		for _, t := range tallies {
			if err := t.add(ctx, sessions[0], sessions[1]); err != nil {
				return err
			}
		}
		c.Progress(float64(p+1) / people)
	}
	report(c.Report(), tallies)
	return nil
}

func (t *tally) add(ctx context.Context, training, test *device.Recording) error {
	model, err := gaze.Train(ctx, []*device.Recording{training}, gaze.Settings{Decider: t.decider})
	if err != nil {
		return err
	}
	d, err := model.NewDetector(test.Channels, gaze.Options{})
	if err != nil {
		return err
	}
	events, err := detect.Collect(d, test.Source())
	if err != nil {
		return err
	}
	states, err := eval.States(test.Labels, events, eval.Each(detect.Open, detect.Closed), trialLength)
	if err != nil {
		return err
	}
	t.eyelid.Merge(&states.Confusion)

	// A trial with open eyes is answered by the first movement that begins in it.
	const early = 0.4
	for start := 0.0; start < test.Duration(); start += trialLength {
		within := func(onset float64) bool { return onset >= start-early && onset < start+trialLength-early }
		truth, answer := noMovement, noMovement
		for _, l := range test.Labels {
			kind := detect.Kind(l.Name)
			if slices.Contains(movements, kind) && within(l.Onset) || kind == detect.Closed && l.Onset < start+early && l.End() > start+early {
				truth = kind
			}
		}
		if i := slices.IndexFunc(events, func(e detect.Event) bool { return slices.Contains(movements, e.Kind) && within(e.Onset) }); i >= 0 {
			answer = events[i].Kind
		}
		if truth != detect.Closed {
			t.movement.Add(truth, answer)
		}
	}
	return nil
}

func report(w io.Writer, tallies []*tally) {
	fmt.Fprintf(w, "%d simulated people, O2, C3, C4 and Cz; five trials of each class to train, five to test.\n", people)
	fmt.Fprint(w, "Accuracy, sensitivity and specificity. They say nothing of real people.\n\n")
	fmt.Fprintf(w, "%-15s", "")
	for _, t := range tallies {
		fmt.Fprintf(w, "  %14s", t.name)
	}
	fmt.Fprintf(w, "\n%-15s", "")
	for range tallies {
		fmt.Fprint(w, "   acc sens spec")
	}
	classes := slices.Concat([]detect.Kind{detect.Open, detect.Closed}, movements, []detect.Kind{noMovement})
	means := make([][3]float64, len(tallies))
	for row, class := range classes {
		fmt.Fprintf(w, "\n%-15s", class)
		for i, t := range tallies {
			counts := t.movement.Class(class)
			if row < 2 {
				counts = t.eyelid.Class(class)
			}
			fmt.Fprint(w, " ")
			for j, v := range []float64{counts.Accuracy(), counts.Sensitivity(), counts.Specificity()} {
				fmt.Fprintf(w, " %.2f", v)
				means[i][j] += v / float64(len(classes))
			}
		}
	}
	fmt.Fprintf(w, "\n%-15s", "mean")
	for _, m := range means {
		fmt.Fprintf(w, "  %.2f %.2f %.2f", m[0], m[1], m[2])
	}
	fmt.Fprintln(w, "\n\nOn its own 20 people the paper claims mean accuracies of 0.96, 0.90, 0.98 and 0.96.")
}
