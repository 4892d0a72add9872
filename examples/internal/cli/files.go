package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/vigil/vigil/detect/session"
	"github.com/vigil/vigil/internal/atomicfile"
)

// An output is a file that a flag names for writing.
type output struct{ flag, name string }

func (c *Command) checkOutputs() error {
	for _, o := range []output{{"-save", c.Save}, {"-plot", c.Plot}, {"-events", c.EventsFile}, {"-report", c.ReportFile}} {
		if err := c.CheckOutput(o.flag, o.name); err != nil {
			return err
		}
	}
	switch err := atomicfile.CheckJSON(c.Save); {
	case err != nil:
		return fmt.Errorf("-save: %w", err)
	case atomicfile.HoldsOther(c.EventsFile, session.EventsHeader):
		return fmt.Errorf("-events: %s holds something that -events did not write, perhaps labels, and is not replaced", c.EventsFile)
	case atomicfile.HoldsOther(c.ReportFile, "<"):
		return fmt.Errorf("-report: %s holds something other than HTML, and is not replaced", c.ReportFile)
	}
	return nil
}

// CheckOutput refuses, before any work is done, a file that is also read or written
// otherwise, is a directory or has none to go in. The empty name passes.
func (c *Command) CheckOutput(flagName, name string) error {
	if name == "" {
		return nil
	}
	if _, err := os.Stat(filepath.Dir(name)); err != nil {
		return fmt.Errorf("%s %s: %w", flagName, name, err)
	}
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return fmt.Errorf("%s %s: is a directory", flagName, name)
	} else if err == nil && !info.Mode().IsRegular() {
		return nil
	}
	inputs := append([]string{c.In}, c.Train...)
	if flagName != "-save" {
		inputs = append(inputs, c.Model)
	}
	for _, input := range inputs {
		if _, err := os.Stat(input); err == nil && sameFile(name, input) {
			return Usagef("%s would overwrite the input %s", flagName, input)
		}
	}
	for _, o := range c.outputs {
		if sameFile(name, o.name) {
			return Usagef("%s %s is also the file of %s", flagName, name, o.flag)
		}
	}
	c.outputs = append(c.outputs, output{flagName, name})
	return nil
}

// CheckInput refuses a file of the example's own flags that a flag would write.
func (c *Command) CheckInput(name string) error {
	for _, o := range c.outputs {
		if name != "" && sameFile(name, o.name) {
			return Usagef("%s would overwrite the input %s", o.flag, name)
		}
	}
	return nil
}

// sameFile reports whether two names are of one file, which need not exist yet.
func sameFile(a, b string) bool {
	if infoA, err := os.Stat(a); err == nil {
		infoB, err := os.Stat(b)
		return err == nil && os.SameFile(infoA, infoB)
	}
	a, errA := filepath.Abs(a)
	b, errB := filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}
