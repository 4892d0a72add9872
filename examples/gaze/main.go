// Gaze tells open eyes from closed ones, and follows their movements to left and right.
//
//	go run ./examples/gaze
//	go run ./examples/gaze -train calibration.edf -in session.edf -plot session.png
package main

import (
	"context"
	"errors"
	"flag"
	"slices"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/gaze"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
	"github.com/vigil/vigil/examples/internal/figure"
)

var program = cli.Program{
	Name:  "gaze",
	About: "Gaze tells open eyes from closed ones, and follows their movements to left and right.",
	Roles: []string{"eeg", "reference", "eeg2", "left", "right", "heog"},
	Flags: flags,
	Run:   run,
}

func main() { program.Main() }

var (
	deciders   = []gaze.Decider{gaze.Variance, gaze.CTM, gaze.SVM, gaze.MLP}
	movements  = []detect.Kind{detect.CenterToLeft, detect.CenterToRight, detect.LeftToCenter, detect.RightToCenter}
	wearer     = sim.Person{Alpha: 30}
	decider    gaze.Decider
	lowLatency bool
)

func flags(f *flag.FlagSet) {
	decider = 0
	f.BoolVar(&lowLatency, "low-latency", false, "report movements within 0.4 s of their end; not with -paper")
	f.Func("decider", "use the paper's configuration with this `decider`: variance (that of -paper), ctm, svm or mlp", func(name string) error {
		i := slices.IndexFunc(deciders, func(d gaze.Decider) bool { return strings.EqualFold(d.String(), name) })
		if i < 0 {
			return errors.New("the deciders are variance, ctm, svm and mlp")
		}
		decider = deciders[i]
		return nil
	})
}

// session returns five trials of each class.
func session(person sim.Person, seed uint64) sim.Settings {
	return sim.Settings{Person: person, Seed: seed, Script: sim.GazeTrials(5)}
}

func run(ctx context.Context, c *cli.Command) error {
	if c.Experiment() && c.Save == "" && c.Roles == nil {
		if c.Paper || decider != 0 {
			c.Caveat("-paper and -decider have no effect on the experiment, which compares all the deciders")
		}
		if lowLatency {
			c.Caveat("-low-latency has no effect on the experiment; add -in or -json")
		}
		return experiment(ctx, c)
	}
	model, err := chooseModel(ctx, c)
	if err == nil && c.Save != "" {
		err = model.Save(c.Save)
	}
	if err != nil || c.SaveOnly() {
		return err
	}
	options := gaze.Options{Roles: c.Roles, LowLatency: lowLatency}
	if c.IsFolder() {
		return cli.Survey(ctx, c, model.NewDetector, options)
	}

	in, err := c.Open(ctx, session(wearer, 2))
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
	uses := func(roles ...string) bool {
		return slices.ContainsFunc(d.Leads(), func(l detect.Lead) bool { return slices.Contains(roles, l.Role) })
	}
	eyelid, sides := uses("eeg"), uses("heog", "left")
	var view cli.View
	if eyelid {
		view.Traces = append(view.Traces, figure.Trace{Name: "closed", Value: d.Closed, Max: 1, Percent: true})
	}
	if sides {
		limits := []figure.Limit{{Name: "left", Value: -1}, {Name: "right", Value: 1}}
		view.Traces = append(view.Traces, figure.Trace{Name: "movement", Value: d.Movement, Min: -2, Max: 2, Limits: limits})
	}
	result, err := c.Follow(ctx, in, d, view)
	if err != nil {
		return err
	}
	if eyelid {
		c.ScoreEyes(result, 2)
	}
	if sides {
		c.ScoreEvents(result, "Directions", eval.Classes{
			detect.CenterToLeft: "left", detect.RightToCenter: "left", detect.CenterToRight: "right", detect.LeftToCenter: "right",
		}, 0.4)
		c.ScoreEvents(result, "The four movements", eval.Each(movements...), 0.4)
	}
	return nil
}

func chooseModel(ctx context.Context, c *cli.Command) (*gaze.Model, error) {
	settings := gaze.Settings{Paper: c.Paper, Decider: decider, Roles: c.Roles, Progress: c.Progress}
	switch {
	case c.Model != "":
		if decider != 0 {
			c.Caveat("-decider has no effect, since a saved model keeps its own")
		}
		return gaze.Load(c.Model)
	case len(c.Train) > 0:
		recordings, err := c.Recordings(ctx)
		if err != nil {
			return nil, err
		}
		return gaze.Train(ctx, recordings, settings)
	case c.Simulated():
		c.Caveat("the model is trained on a simulated person")
		r, err := sim.Record(session(wearer, 1))
		if err != nil {
			return nil, err
		}
		return gaze.Train(ctx, []*device.Recording{r}, settings)
	case c.Paper || decider != 0:
		c.Caveat("the paper's configuration is trained for each person, so without -train the default one is used")
	}
	c.Caveat("there is no -train or -model, so the built-in model is used; a trained one is more accurate, and learns which way is right")
	return gaze.Builtin(), nil
}
