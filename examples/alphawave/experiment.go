package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/detect/alphawave"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
)

const (
	people   = 8
	closures = 18 // of each kind in a session; the paper trained on at least 35 in all
)

// session returns a simulated person on the paper's leads, who closes their eyes n
// times in each way.
func session(person, seed uint64, n int) sim.Settings {
	return sim.Settings{
		Person: sim.NewPerson(person), Seed: seed, Script: sim.Closures(n, person<<8|seed),
		Rate: 1000, Channels: []string{"O2", "VEOG"},
	}
}

// experiment prints the paper's Table I for the chosen configuration, with the means
// of the other below it.
func experiment(ctx context.Context, c *cli.Command) error {
	var results [2][]alphawave.Evaluation
	for p := range uint64(people) {
		c.Progress(float64(p) / people)
		training, err := sim.Record(session(p+1, 1, closures))
		if err != nil {
			return err
		}
		test, err := sim.Record(session(p+1, 2, closures))
		if err != nil {
			return err
		}
		for i, paper := range []bool{c.Paper, !c.Paper} {
			e, err := trial(ctx, training, test, alphawave.Settings{Paper: paper, Roles: c.Roles})
			if err != nil {
				return err
			}
			results[i] = append(results[i], e)
		}
	}
	c.Progress(1)

	names := []string{"default", "paper"}
	if c.Paper {
		slices.Reverse(names)
	}
	c.Notice("there is no -in, so the people are simulated")
	w := c.Report()
	fmt.Fprintf(w, "The %s configuration on %d simulated people, each trained on one session and\n", names[0], people)
	fmt.Fprintln(w, "tested on another. The figures say nothing about real people.")
	for _, k := range kinds {
		fmt.Fprintf(w, "\n%s", k.heading())
		for p, e := range results[0] {
			fmt.Fprintln(w, row("person "+strconv.Itoa(p+1), k.of(e)))
		}
		k.summarise(w, "mean", results[0], stat.Mean)
		k.summarise(w, "SD", results[0], stat.StdDev)
		k.summarise(w, names[1]+", mean", results[1], stat.Mean)
	}
	return nil
}

func trial(ctx context.Context, training, test *device.Recording, s alphawave.Settings) (alphawave.Evaluation, error) {
	model, err := alphawave.Train(ctx, []*device.Recording{training}, s)
	if err != nil {
		return alphawave.Evaluation{}, err
	}
	d, err := model.NewDetector(test.Channels, alphawave.Options{Roles: s.Roles})
	if err != nil {
		return alphawave.Evaluation{}, err
	}
	return alphawave.Evaluate(test.Labels, d.Process(nil, &device.Block{Samples: test.Samples}))
}

// A kind is one half of the table.
type kind struct {
	title, end string
	of         func(alphawave.Evaluation) alphawave.Outcome
}

var kinds = []kind{
	{"Alpha blocking (relaxed wakefulness)", "end, within 0.5 s", func(e alphawave.Evaluation) alphawave.Outcome { return e.Blocking }},
	{"Alpha attenuation (sleep onset)", "split, within 0.8 s", func(e alphawave.Evaluation) alphawave.Outcome { return e.Attenuation }},
}

const layout = "%-13s %11s %6s %6s   %11s %6s %6s   %8s"

func (k kind) heading() string {
	const counts = " TP  FP  FN"
	return fmt.Sprintf("%s\n%-14s %-27s %s\n"+layout+"\n", k.title, "", "start, within 0.5 s", k.end,
		"", counts, "sens.", "prec.", counts, "sens.", "prec.", "overlap")
}

// figures returns the shares of an outcome in the order of the table.
func figures(o alphawave.Outcome) [5]float64 {
	return [...]float64{o.Start.Sensitivity(), o.Start.Precision(), o.End.Sensitivity(), o.End.Precision(), o.Overlap}
}

func row(name string, o alphawave.Outcome) string {
	counts := func(c eval.Counts) string { return fmt.Sprintf("%3d %3d %3d", c.TP, c.FP, c.FN) }
	return line(name, counts(o.Start), counts(o.End), figures(o))
}

// summarise prints a statistic of each figure, over the people who have it.
func (k kind) summarise(w io.Writer, name string, results []alphawave.Evaluation, statistic func(x, weights []float64) float64) {
	var summary [5]float64
	for i := range summary {
		var column []float64
		for _, e := range results {
			column = append(column, figures(k.of(e))[i])
		}
		summary[i] = statistic(slices.DeleteFunc(column, math.IsNaN), nil)
	}
	fmt.Fprintln(w, line(name, "", "", summary))
}

func line(name, starts, ends string, shares [5]float64) string {
	var s [5]string
	for i, v := range shares {
		s[i] = strings.Replace(fmt.Sprintf("%.1f%%", 100*v), "NaN%", "-", 1)
	}
	return fmt.Sprintf(layout, name, starts, s[0], s[1], ends, s[2], s[3], s[4])
}
