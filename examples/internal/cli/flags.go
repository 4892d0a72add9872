package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/examples/internal/figure"
	"github.com/vigil/vigil/examples/internal/source"
)

// A Command is one run of a program: its flags, and where its output goes.
type Command struct {
	In    string
	Train []string
	Model string
	Save  string
	Plot  string
	Roles detect.Roles
	Paper bool
	JSON  bool

	source         source.Settings
	caveats        []string
	name           string
	stdout, stderr io.Writer

	mu     sync.Mutex // guards the terminal
	status string
}

func (c *Command) flags(roles []string) *flag.FlagSet {
	f := flag.NewFlagSet(c.name, flag.ContinueOnError)
	f.SetOutput(io.Discard)
	source.Flags(f, &c.In, &c.source)
	f.Func("channels", "`role=LABEL,...` for the roles "+strings.Join(roles, ", ")+"; O2-A1 or O2-average derives a lead", func(s string) error { return c.addRoles(s, roles) })
	f.Func("train", "labelled recordings `A,B,...` to train on", func(s string) error {
		if c.Train = append(c.Train, strings.Split(s, ",")...); slices.Contains(c.Train, "") {
			return errors.New("a file name is empty")
		}
		return nil
	})
	f.StringVar(&c.Save, "save", "", "write the model to `file`")
	f.StringVar(&c.Model, "model", "", "load the model from `file`")
	f.BoolVar(&c.Paper, "paper", false, "use the paper's configuration")
	f.BoolVar(&c.JSON, "json", false, "print one event a line as JSON, and nothing else, on standard output")
	f.StringVar(&c.Plot, "plot", "", "draw signal, score and events in a PNG or SVG `file`")
	return f
}

// addRoles takes the value of -channels. A label alone is for the first role.
func (c *Command) addRoles(value string, roles []string) error {
	if c.Roles == nil {
		c.Roles = detect.Roles{}
	}
	for item := range strings.SplitSeq(value, ",") {
		role, label, ok := strings.Cut(item, "=")
		if !ok {
			role, label = roles[0], item
		}
		role = strings.ToLower(strings.TrimSpace(role))
		if !slices.Contains(roles, role) {
			return fmt.Errorf("no role %q; the roles are %s", role, strings.Join(roles, ", "))
		}
		if _, twice := c.Roles[role]; twice {
			return fmt.Errorf("role %s is given twice", role)
		}
		c.Roles[role] = strings.TrimSpace(label)
	}
	return nil
}

func (c *Command) parse(f *flag.FlagSet, args []string) error {
	if err := f.Parse(args); errors.Is(err, flag.ErrHelp) {
		return err
	} else if err != nil {
		return usageError{err}
	}
	switch {
	case f.NArg() > 0:
		return Usagef("unexpected argument %q; a source goes after -in", f.Arg(0))
	case c.Model != "" && len(c.Train) > 0:
		return Usagef("-model and -train exclude each other")
	case c.Plot != "" && figure.Format(c.Plot) == "":
		return Usagef("-plot %s must end in .png or .svg", c.Plot)
	}
	if err := source.CheckFlags(c.In, c.source); err != nil {
		return usageError{err}
	}
	c.source.Derive(c.Roles, c.Model)
	if c.Model != "" && c.Paper {
		c.Notice("-paper has no effect, since a saved model keeps its own configuration")
	}
	if err := c.CheckOutput("-save", c.Save); err != nil {
		return err
	}
	return c.CheckOutput("-plot", c.Plot)
}

// CheckOutput refuses, before any work is done, a file that is also read, is a
// directory or has none to go in. The empty name passes.
func (c *Command) CheckOutput(flagName, name string) error {
	if name == "" {
		return nil
	}
	if _, err := os.Stat(filepath.Dir(name)); err != nil {
		return fmt.Errorf("%s %s: %w", flagName, name, err)
	}
	inputs := append([]string{c.In}, c.Train...)
	if flagName != "-save" {
		inputs = append(inputs, c.Model)
	}
	if out, err := os.Stat(name); err == nil {
		if out.IsDir() {
			return fmt.Errorf("%s %s: is a directory", flagName, name)
		}
		for _, input := range inputs {
			if in, err := os.Stat(input); err == nil && os.SameFile(in, out) {
				return Usagef("%s would overwrite the input %s", flagName, input)
			}
		}
	}
	return nil
}

// Simulated reports whether the flags name no recording, source or model.
func (c *Command) Simulated() bool { return c.In == "" && c.Model == "" && len(c.Train) == 0 }

// SaveOnly reports whether the flags ask only for a model to be trained and saved.
func (c *Command) SaveOnly() bool {
	return len(c.Train) > 0 && c.Save != "" && c.In == "" && c.Plot == ""
}
