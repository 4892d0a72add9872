// Eyelid finds blinks, and the closing and opening of the eyes, in a forehead lead.
//
//	go run ./examples/eyelid
//	go run ./examples/eyelid -in session.edf -plot session.png
//	go run ./examples/eyelid -train calibration.edf -in serial:/dev/rfcomm0
package main

import (
	"context"
	"errors"
	"flag"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/eyelid"
	"github.com/vigil/vigil/examples/internal/cli"
	"github.com/vigil/vigil/examples/internal/figure"
)

var program = cli.Program{
	Name:  "eyelid",
	About: "Eyelid finds blinks, and the closing and opening of the eyes, in a forehead lead.",
	Roles: []string{"frontal1", "frontal2"},
	Flags: flags,
	Run:   run,
}

func main() { program.Main() }

var (
	classifier eyelid.Classifier
	options    eyelid.Options
)

func flags(f *flag.FlagSet) {
	classifier, options = 0, eyelid.Options{}
	f.BoolVar(&options.LowLatency, "low-latency", false, "report blinks within 0.4 s of their end; not with -paper")
	f.BoolVar(&options.DoubleBlink, "double-blink", false, "add an event for two blinks in quick succession")
	f.Float64Var(&options.HeldClosure, "held-closure", 0, "add an event when the eyes have been closed for so many `seconds`, from 1 up")
	f.Func("classifier", "the paper's `classifier`, network (its choice) or svm; implies -paper", func(name string) error {
		classifier = map[string]eyelid.Classifier{"network": eyelid.Network, "svm": eyelid.SVM}[name]
		if classifier == 0 {
			return errors.New("the classifiers are network and svm")
		}
		return nil
	})
}

func run(ctx context.Context, c *cli.Command) error {
	if c.Experiment() && c.Save == "" {
		if c.Paper || classifier != 0 || c.Roles != nil {
			c.Caveat("-paper, -classifier and -channels have no effect on the experiment, which compares all on its own leads")
		}
		if options.LowLatency || options.DoubleBlink || options.HeldClosure != 0 {
			c.Caveat("-low-latency, -double-blink and -held-closure have no effect on the experiment; add -in or -json")
		}
		return experiment(ctx, c.Report())
	}
	model, err := chooseModel(ctx, c)
	if err == nil && c.Save != "" {
		err = model.Save(c.Save)
	}
	if err != nil || c.SaveOnly() {
		return err
	}
	options.Roles = c.Roles
	if c.IsFolder() {
		return cli.Survey(ctx, c, model.NewDetector, options)
	}

	in, err := c.Open(ctx, session(newcomer, 8))
	if err != nil {
		return err
	}
	defer in.Close()
	d, err := model.NewDetector(in.Info().Channels, options)
	if err != nil {
		return err
	}
	result, err := c.Follow(ctx, in, d, cli.View{Traces: []figure.Trace{
		{Name: "closed", Value: d.Closed, Max: 1, Percent: true, Limits: []figure.Limit{{Name: "decision", Value: 0.5}}},
		{Name: "last blink (s)", Value: d.BlinkDuration, Max: 0.5},
	}})
	if err != nil {
		return err
	}
	c.ScoreEyes(result, 1.5)
	c.ScoreEvents(result, "Blinks", eval.Each(detect.Blink), 0.3)
	return nil
}

func chooseModel(ctx context.Context, c *cli.Command) (*eyelid.Model, error) {
	settings := eyelid.Settings{Paper: c.Paper || classifier != 0, Classifier: classifier, Progress: c.Progress}
	switch {
	case c.Model != "":
		if classifier != 0 {
			c.Caveat("-classifier has no effect, since a saved model keeps its own")
		}
		return eyelid.Load(c.Model)
	case len(c.Train) > 0:
		recordings, err := c.Recordings(ctx)
		if err != nil {
			return nil, err
		}
		settings.Roles = c.Roles
		model, err := eyelid.Train(ctx, recordings, settings)
		if err == nil && !model.Calibrated() {
			c.Caveat("the lead shows too few of the labelled closings and openings, so the model is as good as untrained")
		}
		return model, err
	case settings.Paper:
		c.Caveat("there is no -train or -model, so the paper's classifier is trained on simulated people; it may not suit real ones")
		recordings, err := record(0, trainers, trials)
		if err != nil {
			return nil, err
		}
		return eyelid.Train(ctx, recordings, settings)
	}
	c.Caveat("there is no -train or -model, so the built-in model is used; it learns polarity and scale from the first blinks")
	return eyelid.Builtin(), nil
}
