// Perclos estimates eye closure from one occipital lead and raises PERCLOS alarms.
//
//	go run ./examples/perclos
//	go run ./examples/perclos -train calibration.edf -in drive.edf -plot drive.png
//	go run ./examples/perclos -study -train a.edf,b.edf,c.edf,d.edf -compare a.edf,b.edf
package main

import (
	"context"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/perclos"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
	"github.com/vigil/vigil/examples/internal/figure"
)

var program = cli.Program{
	Name:   "perclos",
	About:  "Perclos estimates eye closure from one occipital lead and raises PERCLOS alarms.",
	Roles:  []string{"eeg", "ecd"},
	Alarms: true,
	Flags:  studyFlags,
	Run:    run,
}

func main() { program.Main() }

var driver = sim.Person{Alpha: 30}

func run(ctx context.Context, c *cli.Command) error {
	if studying || compared != "" {
		return studyFiles(ctx, c)
	}
	model, err := chooseModel(ctx, c)
	if err == nil && c.Save != "" {
		err = model.Save(c.Save)
	}
	if err != nil || c.SaveOnly() {
		return err
	}
	options := perclos.Options{Roles: c.Roles}
	if c.IsFolder() {
		return cli.Survey(ctx, c, model.NewDetector, options)
	}

	in, err := c.Open(ctx, sim.Settings{Person: driver, Seed: 2, Rate: 128, Script: sim.Drive()})
	if err != nil {
		return err
	}
	defer in.Close()
	d, err := model.NewDetector(in.Info().Channels, options)
	if err != nil {
		return err
	}
	view := cli.View{
		Hide: []detect.Kind{detect.PERCLOS},
		Traces: []figure.Trace{
			{Name: "ECD", Value: d.ECD, Max: 1, Percent: true, Limits: []figure.Limit{{Name: "closed", Value: 0.8}}},
			figure.PERCLOS(d.PERCLOS),
		},
	}
	if c.In == "" {
		view.Hide = append(view.Hide, detect.Open, detect.Closed, detect.Unknown)
	}
	result, err := c.Follow(ctx, in, d, view)
	if err != nil {
		return err
	}
	c.Minutes(result, 60)
	c.ScoreEyes(result, 2)
	if c.Experiment() {
		return studySimulated(ctx, c)
	}
	return nil
}

func chooseModel(ctx context.Context, c *cli.Command) (*perclos.Model, error) {
	settings := perclos.Settings{Paper: c.Paper, Roles: c.Roles, Progress: c.Progress}
	switch {
	case c.Model != "":
		return perclos.Load(c.Model)
	case len(c.Train) > 0:
		recordings, err := c.Recordings(ctx)
		if err != nil {
			return nil, err
		}
		return perclos.Train(ctx, recordings, settings)
	case c.Simulated():
		c.Notice("calibrating on a simulated driver, through the five groups of closure")
		r, err := sim.Record(sim.Settings{Person: driver, Seed: 1, Rate: 128, Script: slices.Repeat(sim.Graded(10), 5)})
		if err != nil {
			return nil, err
		}
		return perclos.Train(ctx, []*device.Recording{r}, settings)
	case c.Paper:
		c.Caveat("there is no -train or -model, so the built-in model is used: the line that the paper published")
		return perclos.Published(), nil
	}
	c.Caveat("there is no -train or -model, so the built-in model is used; a calibrated one is more accurate")
	return perclos.Builtin(), nil
}
