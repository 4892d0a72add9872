// Alphawave tracks the alpha rhythm, and tells sleep onset from relaxed wakefulness
// by how it ends.
//
//	go run ./examples/alphawave
//	go run ./examples/alphawave -train calibration.edf -in drive.edf -plot drive.png
package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/alphawave"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
	"github.com/vigil/vigil/examples/internal/figure"
)

var program = cli.Program{
	Name:  "alphawave",
	About: "Alphawave tracks the alpha rhythm, and tells sleep onset from relaxed wakefulness by how it ends.",
	Roles: []string{"eeg", "veog", "eeg2", "eeg3", "eeg4"},
	Run:   run,
}

func main() { program.Main() }

func run(ctx context.Context, c *cli.Command) error {
	tables := c.Experiment()
	if tables && c.Save == "" {
		return experiment(ctx, c) // which trains its own models
	}
	model, err := chooseModel(ctx, c)
	if err == nil && c.Save != "" {
		err = model.Save(c.Save)
	}
	if err != nil || c.SaveOnly() {
		return err
	}
	if tables {
		return experiment(ctx, c)
	}
	options := alphawave.Options{Roles: c.Roles}
	if c.IsFolder() {
		return cli.Survey(ctx, c, model.NewDetector, options)
	}

	demonstration := session(1, 2, 3)
	demonstration.Channels = nil // a saved model may be of any leads
	in, err := c.Open(ctx, demonstration)
	if err != nil {
		return err
	}
	defer in.Close()
	d, err := model.NewDetector(in.Info().Channels, options)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(d.Leads(), func(l detect.Lead) bool { return l.Role == "veog" }) {
		c.Caveat("no VEOG is in use, so sleep onset cannot be told from reopening; it takes a lead that shows the eyelids move, here and in training")
	}
	trace := figure.Trace{Name: "alpha", Value: d.Alpha, Max: 1, Percent: true}
	if t := model.Threshold(); t > 0 {
		trace = figure.Trace{Name: "alpha energy (µV²)", Value: d.Alpha, Max: t, Limits: []figure.Limit{{Name: "threshold", Value: t}}}
	}
	result, err := c.Follow(ctx, in, d, cli.View{Traces: []figure.Trace{trace}})
	if err == nil {
		score(c, result)
	}
	return err
}

func chooseModel(ctx context.Context, c *cli.Command) (*alphawave.Model, error) {
	settings := alphawave.Settings{Paper: c.Paper, Roles: c.Roles, Progress: c.Progress}
	switch {
	case c.Model != "":
		return alphawave.Load(c.Model)
	case len(c.Train) > 0:
		recordings, err := c.Recordings(ctx)
		if err != nil {
			return nil, err
		}
		return alphawave.Train(ctx, recordings, settings)
	case c.Simulated():
		r, err := sim.Record(session(1, 1, closures))
		if err != nil {
			return nil, err
		}
		return alphawave.Train(ctx, []*device.Recording{r}, settings)
	case c.Paper:
		c.Caveat("-paper has no effect without -train, since the paper's threshold is each person's own")
	}
	c.Caveat("there is no -train or -model, so the built-in model is used; a calibrated one is more accurate")
	return alphawave.Builtin(), nil
}

// score compares a run with its labels, by the second and then as the paper does.
func score(c *cli.Command, r cli.Result) {
	c.ScoreEyes(r, 2)
	e, err := alphawave.Evaluate(r.LabelsRead(), r.Events)
	if err != nil {
		c.Notice("no score: %v", err)
		return
	}
	for _, k := range kinds {
		if o := k.of(e); o.Start.TP+o.Start.FN > 0 {
			fmt.Fprintf(c.Report(), "\n%s%s\n", k.heading(), row("", o))
		}
	}
}
