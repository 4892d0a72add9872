// Monitor watches a driver with whatever leads there are, and raises one alarm.
//
//	go run ./examples/monitor
//	go run ./examples/monitor -http 127.0.0.1:8080
//	go run ./examples/monitor -in serial:/dev/ttyUSB0 -calibrate -save me.json -record drive.edf
//	go run ./examples/monitor -model me.json -in drive.edf -plot drive.png
package main

import (
	"context"
	"flag"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
	"github.com/vigil/vigil/examples/internal/session"
)

// The example's own flags.
var (
	flags      session.Flags
	levelsFile string
)

var program = cli.Program{
	Name:  "monitor",
	About: "Monitor watches a driver with whatever leads there are, and raises one alarm.",
	Roles: []string{
		"occipital1", "occipital2", "frontal1", "frontal2",
		"other1", "other2", "other3", "other4", "other5", "other6", "other7", "other8",
		"eeg1", "eeg2", "resp",
	},
	Flags: func(f *flag.FlagSet) {
		flags.Register(f)
		f.StringVar(&levelsFile, "levels", "", "tell the level of drowsiness by the model `file` that examples/sleeponset saved")
		f.Lookup("paper").Usage = "has no effect, since the monitor follows no single paper"
	},
	Run: run,
}

func main() { program.Main() }

func run(ctx context.Context, c *cli.Command) error {
	if err := flags.Check(c); err != nil {
		return err
	}
	if c.Paper && c.Model == "" {
		c.Caveat("-paper has no effect, since the monitor follows no single paper")
	}
	levels, err := chooseLevels(c)
	if err != nil {
		return err
	}
	model, err := chooseModel(ctx, c)
	if err != nil {
		return err
	}
	if doubt := session.Doubt(model); doubt != "" {
		c.Caveat("%s", doubt)
	}
	if c.Save != "" && !flags.Calibrate {
		if err := model.Save(c.Save); err != nil || c.SaveOnly() && flags.HTTP == "" && flags.Record == "" {
			return err
		}
	}

	settings := session.Settings{
		Flags:      flags,
		Model:      model,
		Options:    monitor.Options{Roles: c.Roles, Levels: levels},
		Simulation: driver(2, sim.Drive()),
		Hide:       []detect.Kind{detect.PERCLOS, detect.Blink, detect.Closing, detect.Opening},
	}
	if c.In == "" {
		settings.Hide = append(settings.Hide, detect.Open, detect.Closed, detect.Unknown)
	}
	result, err := session.Run(ctx, c, settings)
	if err != nil {
		return err
	}
	c.Minutes(result)
	c.ScoreEyes(result, 2)
	return nil
}

func chooseModel(ctx context.Context, c *cli.Command) (*monitor.Model, error) {
	settings := monitor.Settings{Roles: c.Roles, Progress: c.Progress}
	switch {
	case flags.Calibrate:
		return monitor.Builtin(), nil // It judges the signal until there is a better one.
	case c.Model != "":
		return monitor.Load(c.Model)
	case len(c.Train) > 0:
		recordings, err := c.Recordings(ctx)
		if err != nil {
			return nil, err
		}
		return monitor.Train(ctx, recordings, settings)
	}
	c.Caveat("there is no -train or -model, so the built-in model is used; a calibrated one is more accurate")
	return monitor.Builtin(), nil
}

// chooseLevels returns the model of the levels of drowsiness, or nil for none.
func chooseLevels(c *cli.Command) (*sleeponset.Model, error) {
	switch {
	case levelsFile != "" && session.SameFile(levelsFile, c.Save):
		return nil, cli.Usagef("-save would overwrite the input %s", levelsFile)
	case levelsFile != "":
		return sleeponset.Load(levelsFile)
	case c.Roles["eeg1"] != "" || c.Roles["eeg2"] != "" || c.Roles["resp"] != "":
		return nil, cli.Usagef("the roles eeg1, eeg2 and resp are for -levels")
	}
	return nil, nil
}

// driver returns a session of the simulated driver.
func driver(seed uint64, script []sim.Phase) sim.Settings {
	leads := []string{"O2", "O1", "Fp1", "Fp2", "Fpz-Cz", "Pz-Oz", "Resp"}
	return sim.Settings{Person: sim.Person{Alpha: 30}, Seed: seed, Rate: 128, Channels: leads, Dropouts: sim.Off, Script: script}
}
