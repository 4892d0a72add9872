// Perclos estimates eye closure from one occipital lead and raises PERCLOS alarms.
//
//	go run ./examples/perclos
//	go run ./examples/perclos -train calibration.edf -in drive.edf -plot drive.png
//	go run ./examples/perclos -in lsl:EEG -calibrate -save me.json -play aplay
//	go run ./examples/perclos -in lsl:EEG -model me.json -play aplay
//	go run ./examples/perclos -study -train a.edf,b.edf,c.edf,d.edf -compare a.edf,b.edf
package main

import (
	"context"
	"flag"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/perclos"
	"github.com/vigil/vigil/detect/session"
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
	Flags:  flags,
	Run:    run,
}

var (
	calibrating, studying bool
	compared, player      string
	trials                int
	epsilon               float64
)

const paperTrials = 5

func flags(f *flag.FlagSet) {
	f.BoolVar(&calibrating, "calibrate", false, "lead the wearer of -in through five grades of closure, and write the model to the file of -save")
	f.IntVar(&trials, "trials", paperTrials, "with -calibrate, the `number` of passes through the grades, of 55 s each")
	f.StringVar(&player, "play", "", "sound the advisory, the warning and the cues by giving a WAV file to `program`, such as aplay, paplay or afplay")
	f.Float64Var(&epsilon, "epsilon", 0, "with -paper or -study, the SVR's ε; the paper tried 0.01 (the default), 0.03 and 0.05")
	f.BoolVar(&studying, "study", false, "repeat the paper's study on the files of -train, each of another person")
	f.StringVar(&compared, "compare", "", "with -study, test whether these `files` of -train do as well as the others")
}

func main() { program.Main() }

var driver = sim.Person{Alpha: 30}

func run(ctx context.Context, c *cli.Command) error {
	trains := calibrating || len(c.Train) > 0 || c.Simulated()
	switch {
	case !(epsilon >= 0 && epsilon < 1):
		return cli.Usagef("-epsilon must be between 0 and 1")
	case trials != paperTrials && !calibrating:
		return cli.Usagef("-trials needs -calibrate")
	case studying || compared != "":
		return studyFiles(ctx, c)
	case epsilon != 0 && (!c.Paper || !trains):
		return cli.Usagef("-epsilon needs -study, or -paper and a model to train")
	case player != "" && (c.IsFolder() || c.SaveOnly()):
		return cli.Usagef("-play needs one source to follow")
	}
	speaker, err := newSpeaker(ctx, c)
	if err != nil {
		return err
	}
	defer speaker.close()
	if calibrating {
		return calibrate(ctx, c, speaker)
	}
	return follow(ctx, c, speaker)
}

func follow(ctx context.Context, c *cli.Command, s *speaker) error {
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
		Hide:  []detect.Kind{detect.PERCLOS},
		Watch: func(u session.Update) { s.alarms(ctx, u) },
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

func settings(c *cli.Command) perclos.Settings {
	return perclos.Settings{Paper: c.Paper, Epsilon: epsilon, Roles: c.Roles, Progress: c.Progress}
}

func chooseModel(ctx context.Context, c *cli.Command) (*perclos.Model, error) {
	switch {
	case c.Model != "":
		return perclos.Load(c.Model)
	case len(c.Train) > 0:
		recordings, err := c.Recordings(ctx)
		if err != nil {
			return nil, err
		}
		return perclos.Train(ctx, recordings, settings(c))
	case c.Simulated():
		c.Notice("calibrating on a simulated driver, through the five groups of closure")
		r, err := sim.Record(sim.Settings{Person: driver, Seed: 1, Rate: 128, Script: slices.Repeat(sim.Graded(10), 5)})
		if err != nil {
			return nil, err
		}
		return perclos.Train(ctx, []*device.Recording{r}, settings(c))
	case c.Paper:
		c.Caveat("there is no -train or -model, so the built-in model is used: the line that the paper published")
		return perclos.Published(), nil
	}
	c.Caveat("there is no -train or -model, so the built-in model is used; a calibrated one is more accurate")
	return perclos.Builtin(), nil
}
