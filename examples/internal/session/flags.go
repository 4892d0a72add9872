package session

import (
	"errors"
	"flag"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"

	"github.com/vigil/vigil/examples/internal/cli"
	"github.com/vigil/vigil/examples/internal/record"
	"github.com/vigil/vigil/examples/internal/source"
)

// minSpeed is the slowest replay, at which a second takes a quarter of an hour.
const minSpeed = 0.001

// Flags are the settings of a session.
type Flags struct {
	HTTP      string
	Record    string
	Calibrate bool

	speed    float64
	hasSpeed bool
}

// Register resets the flags and adds them to a set.
func (f *Flags) Register(set *flag.FlagSet) {
	*f = Flags{}
	set.StringVar(&f.HTTP, "http", "", "serve the live page at this `address`, such as 127.0.0.1:8080")
	set.StringVar(&f.Record, "record", "", "keep signal and events in a new EDF+ `file`, or BDF+ if it ends in .bdf")
	set.BoolVar(&f.Calibrate, "calibrate", false, "guide the wearer through a minute of open and closed eyes, and train on it")
	set.Func("speed", "replay at this `multiple` of real time; 0 is as fast as possible (default 0, or 1 with -http)", func(s string) (err error) {
		f.hasSpeed = true
		if f.speed, err = strconv.ParseFloat(s, 64); err != nil || f.speed != 0 && !(f.speed >= minSpeed) {
			return errors.New("it must be 0, or a number from 0.001 up")
		}
		return nil
	})
}

// Check refuses flags that cannot work, before anything is trained or opened.
func (f *Flags) Check(c *cli.Command) error {
	switch _, port, err := net.SplitHostPort(f.HTTP); {
	case f.HTTP != "" && (err != nil || port == ""):
		return cli.Usagef("-http %s is not HOST:PORT, such as 127.0.0.1:8080", f.HTTP)
	case f.hasSpeed && source.IsLive(c.In):
		return cli.Usagef("-speed is for a replay, and a device keeps its own pace")
	case f.Calibrate && (c.Model != "" || len(c.Train) > 0):
		return cli.Usagef("-calibrate excludes -model and -train")
	case f.Record == "":
		return nil
	case SameFile(f.Record, c.Save) || SameFile(f.Record, c.Plot):
		return cli.Usagef("-record %s is also the file of -save or -plot", f.Record)
	}
	if err := c.CheckOutput("-record", f.Record); err != nil {
		return err
	}
	if err := record.Check(f.Record); err != nil {
		return fmt.Errorf("-record: %w", err)
	}
	return nil
}

// SameFile reports whether two names are of one file, which need not exist yet.
func SameFile(a, b string) bool {
	if infoA, err := os.Stat(a); err == nil {
		infoB, err := os.Stat(b)
		return err == nil && os.SameFile(infoA, infoB)
	}
	a, errA := filepath.Abs(a)
	b, errB := filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}

// pace returns the speed at which to deliver a source, or zero for as it comes.
// What comes through a pipe may be live, and then it must not be held back; only
// the formats of files are taken for a replay.
func (f *Flags) pace(live bool, format string) float64 {
	switch {
	case f.hasSpeed || f.HTTP == "":
		return f.speed
	case !live, format == "edf", format == "bdf", format == "xdf":
		return 1
	}
	return 0
}
