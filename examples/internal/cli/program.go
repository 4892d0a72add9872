// Package cli gives the examples their common flags, input and output.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"unicode"

	"github.com/vigil/vigil/examples/internal/source"
)

// A Program is one example.
type Program struct {
	Name  string
	About string   // a sentence for -help
	Roles []string // those that -channels accepts

	// Flags, if not nil, adds the example's own flags.
	Flags func(*flag.FlagSet)

	Run func(ctx context.Context, c *Command) error
}

// Main runs the program until it ends or is interrupted, and exits.
func (p Program) Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	os.Exit(p.Execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// Execute runs the program with the given arguments and returns its exit status:
// 0, 1 for a failed run, or 2 for wrong flags.
func (p Program) Execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c := &Command{name: p.Name, stdout: stdout, stderr: stderr}
	flags := c.flags(p.Roles)
	if p.Flags != nil {
		p.Flags(flags)
	}
	err := c.parse(flags, args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprintf(stderr, "%s\nWith no flags it runs on simulated signal. It is not a medical device or a certified safety system.\n\n", p.About)
		flags.SetOutput(stderr)
		flags.PrintDefaults()
		return 0
	}
	if err == nil {
		err = p.Run(ctx, c)
	}
	switch _, wrongFlags := errors.AsType[usageError](err); {
	case err == nil:
		c.flushCaveats()
		return 0
	case wrongFlags:
		c.Notice("%v; see -help", err)
		return 2
	case errors.Is(err, context.Canceled):
		c.Notice("interrupted")
	default:
		c.Notice("%s", strings.TrimPrefix(source.Explain(err), p.Name+": "))
	}
	return 1
}

type usageError struct{ error }

// Usagef returns an error that is the fault of the flags.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Notice prints one line on standard error.
func (c *Command) Notice(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	fmt.Fprintf(c.stderr, "%s: %s\n", c.name, plain(fmt.Sprintf(format, args...)))
}

// Caveat is a notice that waits for the run to start, so that a failure before then
// takes one line.
func (c *Command) Caveat(format string, args ...any) {
	c.caveats = append(c.caveats, fmt.Sprintf(format, args...))
}

func (c *Command) flushCaveats() {
	for _, s := range c.caveats {
		c.Notice("%s", s)
	}
	c.caveats = nil
}

// plain keeps text from files from breaking a line or commanding the terminal.
func plain(s string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, s)
}

// Report returns where text for people goes: standard output, unless -json has
// reserved that for events.
func (c *Command) Report() io.Writer {
	if c.JSON {
		return c.stderr
	}
	return c.stdout
}

// Status shows a passing line on standard error, in place of the one before, if
// that is a terminal. The empty string takes it away.
func (c *Command) Status(line string) {
	if f, ok := c.stderr.(*os.File); !ok || !isTerminal(f) {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if line = plain(line); line != c.status {
		c.erase()
		fmt.Fprint(c.stderr, line)
		c.status = line
	}
}

// Bell rings that of standard error, if it is a terminal.
func (c *Command) Bell() {
	if f, ok := c.stderr.(*os.File); ok && isTerminal(f) {
		fmt.Fprint(f, "\a")
	}
}

func (c *Command) erase() {
	if c.status != "" {
		fmt.Fprintf(c.stderr, "\r%*s\r", len([]rune(c.status)), "")
		c.status = ""
	}
}

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// Progress shows the share of training that is done. It suits the Progress field
// of every detector's settings.
func (c *Command) Progress(done float64) {
	if done >= 1 {
		c.Status("")
		return
	}
	c.Status(fmt.Sprintf("training: %2.0f%%", 100*done))
}
