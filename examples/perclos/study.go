package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vigil/vigil/detect/perclos"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
)

// studyFiles repeats the paper's study on the user's recordings.
func studyFiles(ctx context.Context, c *cli.Command) error {
	var cohort []string
	if compared != "" {
		cohort = strings.Split(compared, ",")
	}
	switch {
	case !studying:
		return cli.Usagef("-compare needs -study")
	case len(c.Train) < 3:
		return cli.Usagef("-study needs -train with the files of three people or more")
	case c.In != "" || c.Save != "" || c.HasOutputs() || c.JSON || calibrating || player != "":
		return cli.Usagef("-study only prints tables, and excludes -in, -save, -plot, -json and the other outputs")
	case slices.ContainsFunc(cohort, func(name string) bool { return !slices.Contains(c.Train, name) }):
		return cli.Usagef("-compare names a file that -train does not")
	case cohort != nil && min(len(cohort), len(c.Train)-len(cohort)) < 2:
		return cli.Usagef("-compare needs two files on each side")
	}
	if c.Paper {
		c.Caveat("-paper has no effect, since the study is the paper's")
	}
	recordings, err := c.Recordings(ctx)
	if err != nil {
		return err
	}
	s := perclos.StudySettings{Roles: c.Roles, Subjects: c.Train, Epsilon: epsilon, Progress: c.Progress}
	return study(ctx, c, recordings, s, "The files of -compare against the others", cohort)
}

// studySimulated does so on simulated drivers, half of whom drive by night.
func studySimulated(ctx context.Context, c *cli.Command) error {
	const people = 10
	var (
		recordings []*device.Recording
		night      []string
	)
	for p := range uint64(people) {
		script := sim.Graded(14)
		for i := range script {
			script[i].Eyelid, script[i].Level = sim.Held, []sim.Level{sim.Awake, sim.SlightlyDrowsy}[p%2]
		}
		r, err := sim.Record(sim.Settings{
			Person: sim.NewPerson(p + 1), Rate: 128, Script: script,
			Channels: []string{"Fp1", "Fp2", "P7", "O1", "O2", "P8", "ECD"},
		})
		if err != nil {
			return err
		}
		r.Name = fmt.Sprint("driver ", p+1)
		if p%2 == 1 {
			night = append(night, r.Name)
		}
		recordings = append(recordings, r)
	}
	fmt.Fprintf(c.Report(), "\nThe paper's study on SIMULATED people, which says nothing of accuracy on real ones.\n")
	return study(ctx, c, recordings, perclos.StudySettings{Epsilon: epsilon, Progress: c.Progress}, "Night against day", night)
}

// study prints the findings and, if there is a cohort, how it compares with the rest.
func study(ctx context.Context, c *cli.Command, recordings []*device.Recording, s perclos.StudySettings, title string, cohort []string) error {
	findings, err := perclos.Study(ctx, recordings, s)
	if err != nil {
		return err
	}
	fmt.Fprintln(c.Report(), findings)
	if cohort == nil {
		return nil
	}
	mse, r2, err := findings.Compare(perclos.LinearSVR, cohort...)
	if err != nil {
		return err
	}
	line := fmt.Sprintf("%s, by t-test on the linear SVR: p = %.3f for MSE", title, mse.P)
	if !math.IsNaN(r2.P) {
		line += fmt.Sprintf(", %.3f for r²", r2.P)
	}
	fmt.Fprintf(c.Report(), "%s.\n", line)
	return nil
}
