package main

import (
	"context"
	"slices"

	"github.com/vigil/vigil/detect/perclos"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
)

// maxTrials is the most that [perclos.RecordCalibration] takes.
const maxTrials = 100

// calibrate leads the wearer through the five grades of closure, and saves the model.
func calibrate(ctx context.Context, c *cli.Command, s *speaker) error {
	switch {
	case c.Save == "":
		return cli.Usagef("-calibrate needs -save")
	case len(c.Train) > 0 || c.Model != "" || c.HasOutputs() || c.JSON || c.IsFolder():
		return cli.Usagef("-calibrate only saves a model, and excludes -train, -model, a folder, -json, -plot and the other outputs")
	case trials < 1 || trials > maxTrials:
		return cli.Usagef("-trials must be between 1 and %d", maxTrials)
	}
	trial := append([]sim.Phase{{Duration: 5}}, sim.Graded(10)...)
	in, err := c.Open(ctx, sim.Settings{Person: driver, Seed: 1, Rate: 128, Script: slices.Repeat(trial, trials+1), Dropouts: sim.Off})
	if err != nil {
		return err
	}
	defer in.Close()
	cue := func(cue perclos.Cue) {
		if cue.Rest && cue.Trial == 1 {
			c.Notice("sit still; at each cue hold your eyelids as it says for 10 s, without blinking")
			if player != "" {
				c.Notice("a falling tone means one grade more closed, and a rising one means open")
			}
		}
		c.Notice("%v", cue)
		if cue.Group == perclos.FullyOpen {
			s.sound(ctx, "open")
		} else {
			s.sound(ctx, "close")
		}
	}
	r, err := perclos.RecordCalibration(ctx, in, perclos.CalibrationSettings{Roles: c.Roles, Trials: trials, Cue: cue})
	if err != nil {
		return err
	}
	s.sound(ctx, "open")
	c.Notice("the calibration is over; open your eyes")
	model, err := perclos.Train(ctx, []*device.Recording{r}, settings(c))
	if err != nil {
		return err
	}
	if err := model.Save(c.Save); err != nil {
		return err
	}
	c.Notice("the model is saved in %s; use it with -model", c.Save)
	return nil
}
