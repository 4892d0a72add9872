package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/vigil/vigil/detect/page"
	"github.com/vigil/vigil/detect/session"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
)

// pageWait is the seconds that a wearer has to open the page before a calibration.
const pageWait = 30

// serve follows the source with the live page among the observers.
func serve(ctx context.Context, c *cli.Command, o session.Options) error {
	server, err := page.Listen(flags.http, page.Options{Source: c.SourceName()})
	if err != nil {
		return fmt.Errorf("-http: %w", err)
	}
	defer server.Close() //nolint:errcheck // The viewers are cut off either way.
	tell := c.Caveat
	if o.Live {
		tell, o.CalibrationWait = c.Notice, pageWait // The run may be long in starting.
	}
	for _, url := range server.URLs() {
		tell("the page is at %s", url)
	}
	if !server.Private() {
		tell("the page is not encrypted, so serve it only on a network that you trust")
	}

	c.RealTime, o.Observers = true, append(o.Observers, server)
	duration, err := follow(ctx, c, o)
	if duration > 0 && flags.stays(c) && ctx.Err() == nil {
		if err != nil {
			c.Notice("%v", err)
		}
		c.Notice("the run has ended; its page stays at %s until Ctrl-C", server.URLs()[0])
		<-ctx.Done()
	}
	return err
}

// follow runs a session on the source, reports on it, and returns its duration.
func follow(ctx context.Context, c *cli.Command, o session.Options) (float64, error) {
	term := &terminal{c: c}
	ctx, out, err := c.NewOutputs(ctx, term.view())
	if err != nil {
		return 0, err
	}
	defer out.Close()
	o.Observers = append(o.Observers, term, out)

	// The session comes first, since a source can stall before it has said what it holds.
	s := session.New(o)
	in, err := c.Open(ctx, simulation(c))
	if err != nil {
		return 0, cmp.Or(err, s.Finish(session.EndOf(err, device.Status{})))
	}
	defer in.Close()
	s.Annotate(in.Labels...)
	err = s.Run(ctx, session.Replay(ctx, in, flags.pace(c, in.Info().Format)))
	r, err := out.Finish(in, err)
	if err != nil {
		return r.Duration, err
	}

	if cal := s.State().Calibration; cal != nil {
		// The calibration is not scored.
		r.Labels = (&device.Recording{Labels: r.Labels}).Slice(cal.Time, r.Duration).Labels
		for i := range r.Labels {
			r.Labels[i].Onset += cal.Time
		}
	}
	c.Minutes(r, s.State().Policy.Window)
	c.Summarize(r)
	c.ScoreEyes(r, 2)
	return r.Duration, nil
}

// simulation returns the drive that stands in for a source.
func simulation(c *cli.Command) sim.Settings {
	if !flags.calibrate {
		return driver(2, sim.Drive())
	}
	if c.In != "" && !c.MayBeLive() {
		c.Caveat("a recording cannot follow the cues of -calibrate; -train would use its labels")
	}
	return driver(2, append(session.CalibrationScript(), sim.Drive()...))
}

// driver returns a session of the simulated driver.
func driver(seed uint64, script []sim.Phase) sim.Settings {
	leads := []string{"O2", "O1", "Fp1", "Fp2", "Fpz-Cz", "Pz-Oz", "Resp"}
	return sim.Settings{Person: sim.Person{Alpha: 30}, Seed: seed, Rate: 128, Channels: leads, Dropouts: sim.Off, Script: script}
}
