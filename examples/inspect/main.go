// Inspect says what a source holds and what is wrong with it.
//
//	go run ./examples/inspect -in night.edf
//	go run ./examples/inspect -in serial:/dev/rfcomm0 -seconds 5
//
// It reads in constant memory. With no flags it inspects a simulated recording.
package main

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

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/source"
)

// liveSeconds is how much of a live source is read by default.
const liveSeconds = 10

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	status := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

// run returns the exit status: 1 for a failed run and 2 for wrong flags.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	var in string
	var settings source.Settings
	flags := flag.NewFlagSet("inspect", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	source.Flags(flags, &in, &settings)
	seconds := flags.Float64("seconds", 0, fmt.Sprintf("stop after this much signal (default %d for a device, else all)", liveSeconds))
	asJSON := flags.Bool("json", false, "print one JSON object")
	tell := func(text string) { fmt.Fprintln(stderr, "inspect:", printable(text)) }

	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stderr, "Inspect says what a source holds and what is wrong with it.\nWith no flags it inspects a simulated recording.\n\n")
		flags.SetOutput(stderr)
		flags.PrintDefaults()
		return 0
	case err != nil:
	case flags.NArg() > 0:
		err = fmt.Errorf("unexpected argument %q; a source goes after -in", flags.Arg(0))
	case !(*seconds >= 0):
		err = errors.New("-seconds must not be negative")
	default:
		err = source.CheckFlags(in, settings)
	}
	if err != nil {
		tell(err.Error() + "; see -help")
		return 2
	}
	if *seconds == 0 && source.IsLive(in) {
		*seconds = liveSeconds
	}

	// What was read before a failure is still worth a report.
	r, err := inspect(ctx, in, settings, *seconds, tell)
	if r != nil && *asJSON {
		err = errors.Join(err, r.writeJSON(stdout))
	} else if r != nil {
		err = errors.Join(err, r.writeText(stdout))
	}
	if err != nil {
		tell(source.Explain(err))
		return 1
	}
	return 0
}

// inspect reads a source to its end or for the given time, or until ctx ends.
func inspect(ctx context.Context, in string, settings source.Settings, seconds float64, tell func(string)) (*report, error) {
	var src device.Source
	if in == "" {
		tell("no -in given, so the recording is simulated")
		simulated, err := sim.New(sim.Settings{})
		if err != nil {
			return nil, err
		}
		if src, err = settings.Apply(simulated); err != nil {
			return nil, err
		}
	} else {
		opened, err := source.Open(ctx, in, settings, tell)
		if err != nil {
			return nil, err
		}
		defer func() { _ = opened.Close() }()
		src = opened
	}

	r := newReport(src.Info())
	var b device.Block
	var err error
	for err == nil && (seconds == 0 || r.duration() < seconds) {
		if err = src.Read(&b); err == nil {
			r.add(&b)
		}
	}
	r.finish(src.Status())
	if in != "" && in != "-" && !source.IsLive(in) {
		r.addEvents(auto.Events(in))
	}
	if err == nil || errors.Is(err, io.EOF) || ctx.Err() != nil {
		return r, nil
	}
	r.Problems = append(r.Problems, strings.TrimPrefix(err.Error(), in+": "))
	return r, err
}
