// Peers times vigil against PyWavelets, SciPy, LIBSVM, LIBLINEAR,
// scikit-learn, oneDAL and MNE.
//
// Usage:
//
//	go run ./internal/peers [-json] [-run regexp] [-python path]...
//
// Each workload runs here and in a Python process, in turn, round after round,
// so that a busy machine slows both alike. Both get the same float64 input and
// one thread, and are charged the processor time of their process, the system's
// share included. A first call on each side warms it up, and its results must
// agree. Start-up and the passing of data are never timed. Where the peer has
// several forms, the fastest counts. The ratio is its median time over vigil's.
//
// The peers are those that any of the interpreters has: /usr/bin/python3, python3 on
// PATH and that of the active conda environment, or else each one given by -python.
// docs/performance.md says how to install Debian's and conda-forge's.
//
// The exit status is 1 if a workload fails or the results disagree, and 2 for
// wrong flags. A missed target is only marked in the table.
//
// A workload has two halves: see mlp.go and timing/mlp_peer.py. The scripts in
// reference are separate; they make the values that the packages' tests hold.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/vigil/vigil/internal/vec"
)

func main() {
	runtime.GOMAXPROCS(1) // The garbage collector shares the core, too.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	status := run(ctx, workloads(), os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

// run is the whole program. It returns the exit status.
func run(ctx context.Context, all []workload, args []string, stdout, stderr io.Writer) int {
	flags := flag.NewFlagSet("peers", flag.ContinueOnError)
	flags.SetOutput(stderr)
	asJSON := flags.Bool("json", false, `print one {"name", "ratio"} a line`)
	filter := flags.String("run", "", "run only the workloads whose names match this `regexp`")
	var pythons []string
	flags.Func("python", "an interpreter's `path`; may be repeated (default: /usr/bin/python3, python3 on PATH and conda's)", func(path string) error {
		pythons = append(pythons, path)
		return nil
	})
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return 2
	}
	chosen, err := choose(all, *filter)
	if flags.NArg() > 0 {
		err = fmt.Errorf("unexpected argument %q; choose workloads with -run", flags.Arg(0))
	}
	if err != nil {
		fmt.Fprintln(stderr, "peers:", err)
		return 2
	}
	if pythons, err = findPythons(pythons); err != nil {
		fmt.Fprintln(stderr, "peers:", err)
		return 1
	}

	const row = "%-16s %10s %10s %7s %7s  %s\n"
	if !*asJSON {
		fmt.Fprintf(stdout, "%s; %s; %s kernels; one core\n\n", processor(), runtime.Version(), vec.Path())
		fmt.Fprintf(stdout, row, "workload", "vigil", "peer", "ratio", "target", "fastest peer")
	}
	status := 0
	for _, w := range chosen {
		r, err := w.measure(ctx, pythons, stderr)
		switch {
		case ctx.Err() != nil:
			fmt.Fprintln(stderr, "peers: interrupted")
			return 1
		case err != nil:
		case *asJSON:
			err = json.NewEncoder(stdout).Encode(map[string]any{"name": w.name, "ratio": math.Round(100*r.ratio()) / 100})
		default:
			target := w.targetAgainst(r.form)
			if r.ratio() < target {
				r.form += " (target missed)"
			}
			_, err = fmt.Fprintf(stdout, row, w.name, short(r.ours), short(r.peer), fmt.Sprintf("%.1f", r.ratio()), fmt.Sprint(target), r.form)
		}
		if err != nil {
			fmt.Fprintf(stderr, "peers: %s: %v\n", w.name, err)
			status = 1
		}
	}
	return status
}

// choose returns the workloads whose names match the pattern.
func choose(all []workload, pattern string) ([]workload, error) {
	re, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-run: %w", err)
	}
	chosen := slices.DeleteFunc(slices.Clone(all), func(w workload) bool { return !re.MatchString(w.name) })
	if len(chosen) == 0 {
		var names []string
		for _, w := range all {
			names = append(names, w.name)
		}
		return nil, fmt.Errorf("%q matches none of %s", pattern, strings.Join(names, ", "))
	}
	return chosen, nil
}

// short writes d to three significant digits.
func short(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit).String()
}

// processor returns the processor's name where Linux gives it, and otherwise the
// platform's.
func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	if m := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); m != nil {
		return strings.TrimSpace(string(m[1]))
	}
	return runtime.GOOS + "/" + runtime.GOARCH
}
