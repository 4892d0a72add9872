// Monitor watches a driver with whatever leads there are, and raises one alarm.
//
//	go run ./examples/monitor
//	go run ./examples/monitor -http 127.0.0.1:8080
//	go run ./examples/monitor -in serial:/dev/ttyUSB0 -calibrate -save me.json -record drive.edf
//	go run ./examples/monitor -model me.json -in drive.edf -report drive.html
//	go run ./examples/monitor -in drives/
package main

import (
	"context"

	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/detect/session"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/examples/internal/cli"
)

var program = cli.Program{
	Name:  "monitor",
	About: "Monitor watches a driver with whatever leads there are, and raises one alarm.",
	Roles: []string{
		"occipital1", "occipital2", "frontal1", "frontal2",
		"other1", "other2", "other3", "other4", "other5", "other6", "other7", "other8",
		"eeg1", "eeg2", "resp",
	},
	Alarms: true,
	Flags:  flags.register,
	Run:    run,
}

func main() { program.Main() }

func run(ctx context.Context, c *cli.Command) (err error) {
	if err := flags.check(c); err != nil {
		return err
	}
	if c.Paper && c.Model == "" {
		c.Caveat("-paper has no effect, since the monitor follows no single paper")
	}
	o := session.Options{
		Monitor: monitor.Options{Roles: c.Roles, Policy: flags.policy},
		Live:    flags.live(c), Calibrate: flags.calibrate, Record: flags.record, StateFile: flags.state, Notify: c.Notify,
	}
	if flags.levels != "" {
		if o.Monitor.Levels, err = sleeponset.Load(flags.levels); err != nil {
			return err
		}
	}
	if o.Model, err = chooseModel(ctx, c); err != nil {
		return err
	}
	if doubt := session.Doubt(o.Model); doubt != "" {
		c.Caveat("%s", doubt)
	}
	if flags.calibrate {
		o.SaveModel = c.Save
	} else if c.Save != "" {
		if err := o.Model.Save(c.Save); err != nil || c.SaveOnly() && !flags.follows() {
			return err
		}
	}

	switch {
	case c.IsFolder():
		return cli.Survey(ctx, c, o.Model.NewDetector, o.Monitor)
	case flags.http != "":
		return serve(ctx, c, o)
	}
	_, err = follow(ctx, c, o)
	return err
}

func chooseModel(ctx context.Context, c *cli.Command) (*monitor.Model, error) {
	switch {
	case flags.calibrate:
		return monitor.Builtin(), nil // It judges the signal until there is a better one.
	case c.Model != "":
		return monitor.Load(c.Model)
	case len(c.Train) > 0:
		recordings, err := c.Recordings(ctx)
		if err != nil {
			return nil, err
		}
		return monitor.Train(ctx, recordings, monitor.Settings{Roles: c.Roles, Progress: c.Progress})
	}
	c.Caveat("there is no -train or -model, so the built-in model is used; a calibrated one is more accurate")
	return monitor.Builtin(), nil
}
