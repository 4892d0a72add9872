// Sleeponset tells the level of drowsiness from EEG and respiration, and warns as
// sleep begins.
//
//	go run ./examples/sleeponset
//	go run ./examples/sleeponset -train SC4001E0-PSG.edf -in SC4002E0-PSG.edf -plot night.png
package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/session"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
	"github.com/vigil/vigil/examples/internal/figure"
)

// settings holds the example's own flags.
var settings sleeponset.Settings

var program = cli.Program{
	Name:   "sleeponset",
	About:  "Sleeponset tells the level of drowsiness from EEG and respiration, and warns as sleep begins.",
	Roles:  []string{"eeg1", "eeg2", "resp"},
	Alarms: true,
	Flags: func(f *flag.FlagSet) {
		f.IntVar(&settings.Features, "features", 0, "with -paper, keep this `number` of the 51 features rather than 12")
		f.BoolVar(&settings.Joint, "joint", false, "with -paper, choose features by joint mutual information")
		f.BoolVar(&settings.Table4, "table4", false, "with -paper, take the features that the paper chose, in its Table 4")
		f.Float64Var(&settings.Prune, "prune", 0, "with -paper, keep this `share` of the support vectors, such as 0.3")
	},
	Run: run,
}

func main() { program.Main() }

func run(ctx context.Context, c *cli.Command) error {
	model, err := chooseModel(ctx, c)
	if err == nil && c.Save != "" {
		err = model.Save(c.Save)
	}
	if err != nil || c.SaveOnly() {
		return err
	}
	if c.Experiment() {
		if err := experiment(ctx, c); err != nil {
			return err
		}
	}
	options := sleeponset.Options{Roles: c.Roles}
	if c.IsFolder() {
		return cli.Survey(ctx, c, model.NewDetector, options)
	}

	in, err := c.Open(ctx, simulation(0, 2, append(sim.Levels(40), sim.Phase{Duration: 60})))
	if err != nil {
		return err
	}
	defer in.Close()
	d, err := model.NewDetector(in.Info().Channels, options)
	if err != nil {
		return err
	}
	for _, notice := range d.Notices() {
		c.Caveat("%s", notice)
	}
	view := cli.View{
		Traces:  []figure.Trace{{Name: "asleep", Value: d.Score, Max: 1, Percent: true}},
		Relabel: sleeponset.Relabel,
		Summary: true,
	}
	if in.Live {
		view.Watch = func(u session.Update) {
			if slices.ContainsFunc(u.Events, isWarning) {
				c.Bell()
			}
			c.Status(display(d))
		}
	}
	if c.In == "" && c.Paper {
		view.Hide = sleeponset.Levels() // they change with almost every segment
	}
	result, err := c.Follow(ctx, in, d, view)
	if err == nil && c.In != "" {
		c.Summarize(result)
		score(c, result)
	}
	return err
}

func chooseModel(ctx context.Context, c *cli.Command) (*sleeponset.Model, error) {
	s := settings
	s.Paper, s.Roles, s.Progress = c.Paper, c.Roles, c.Progress
	var (
		recordings []*device.Recording
		err        error
	)
	switch {
	case (s.Features != 0 || s.Joint || s.Table4 || s.Prune != 0) && (!c.Paper || c.Model != ""):
		return nil, cli.Usagef("-features, -joint, -table4 and -prune are for training with -paper")
	case s.Table4 && (s.Joint || s.Features > 16):
		return nil, cli.Usagef("-table4 is a fixed ranking of 16 features, so it takes neither -joint nor more -features")
	case s.Features < 0 || s.Features > 51:
		return nil, cli.Usagef("-features %d is not from 1 to 51", s.Features)
	case !(s.Prune >= 0 && s.Prune <= 1):
		return nil, cli.Usagef("-prune %g is not a share between 0 and 1", s.Prune)
	case c.Model != "":
		return sleeponset.Load(c.Model)
	case len(c.Train) > 0:
		recordings, err = c.Recordings(ctx)
	case c.Simulated() || c.Paper:
		if !c.Simulated() {
			c.Caveat("there is no -train or -model, so the paper's classifier is trained on a simulated person; it may not suit real ones")
			s.Roles = nil // they name channels of -in
		}
		recordings = make([]*device.Recording, 1)
		recordings[0], err = sim.Record(simulation(0, 1, rounds()))
	default:
		c.Caveat("there is no -train or -model, so the built-in model is used; its sleepers are 18 patients of one clinic, on lead C3-A2")
		return sleeponset.Builtin(), nil
	}
	if err != nil {
		return nil, err
	}
	model, err := sleeponset.Train(ctx, recordings, s)
	if err == nil && c.Paper && !c.Simulated() {
		c.Caveat("the model has %d support vectors, and reads %s", model.Vectors(), strings.Join(model.Features(), ", "))
	}
	return model, err
}

func isWarning(e detect.Event) bool { return e.Kind == detect.Warning }

// display returns the paper's screen as a line: a column for each band, and the level.
func display(d *sleeponset.Detector) string {
	columns := []rune("▁▂▃▄▅▆▇█")
	column := func(share float64) rune {
		if math.IsNaN(share) {
			return ' '
		}
		return columns[min(int(share*float64(len(columns))), len(columns)-1)]
	}
	p := d.Bands().Relative()
	return fmt.Sprintf("delta %c  theta %c  alpha %c  beta %c  %s",
		column(p.Delta), column(p.Theta), column(p.Alpha), column(p.Beta), d.State())
}

// score compares a run with its labels, by level and then as the alarm sees it.
func score(c *cli.Command, r cli.Result) {
	sides := eval.Classes{}
	for _, level := range sleeponset.Levels() {
		sides[level] = "not asleep"
		if sleeponset.Asleep(level) {
			sides[level] = "asleep"
		}
	}
	c.ScoreStates(r, eval.Each(sleeponset.Levels()...), 0, sleeponset.Levels()...)
	c.ScoreStates(r, sides, 0, "not asleep")
	if i := slices.IndexFunc(r.Events, isWarning); i >= 0 && !c.JSON {
		fmt.Fprintf(c.Report(), "\nThe first warning came at %s.\n", session.Clock(r.Events[i].Time))
	}
}
