package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/session"
	"github.com/vigil/vigil/device"
)

// Minutes reports PERCLOS and the alarm at up to a dozen whole minutes of a run and
// at its end, beside the labelled share of so many seconds if there are labels. With
// -json the events say all that, and it reports nothing.
func (c *Command) Minutes(r Result, window float64) {
	if c.JSON || len(r.Events) == 0 {
		return
	}
	isClosed := func(l device.Label) bool { return strings.EqualFold(l.Name, string(detect.Closed)) }
	labelled := slices.ContainsFunc(r.Labels, isClosed)
	fmt.Fprintf(c.stdout, "\n%10s  %7s", "time", "PERCLOS")
	if labelled {
		fmt.Fprintf(c.stdout, "  %8s", "labelled")
	}
	fmt.Fprintln(c.stdout, "  alarm")

	var (
		end     = math.Floor(r.Duration)
		step    = 60 * math.Ceil(end/60/12)
		events  = r.Events
		alarm   = detect.Clear
		perclos detect.Event
	)
	for t := 0.0; t < end; {
		t = min(t+step, end)
		for ; len(events) > 0 && events[0].Time <= t; events = events[1:] {
			switch e := events[0]; e.Kind {
			case detect.PERCLOS:
				perclos = e
			case detect.Clear, detect.Advisory, detect.Warning, detect.SignalLost:
				alarm = e.Kind
			}
		}
		share := "unknown"
		if perclos.Kind != "" && t-perclos.Time < 1 {
			share = fmt.Sprintf("%.1f%%", 100*perclos.Value)
		}
		fmt.Fprintf(c.stdout, "%10s  %7s", session.Clock(t), share)
		if labelled {
			var closed float64
			for _, l := range r.Labels {
				if isClosed(l) {
					closed += max(0, min(l.End(), t)-max(l.Onset, t-window))
				}
			}
			fmt.Fprintf(c.stdout, "  %7.1f%%", 100*closed/window)
		}
		fmt.Fprintf(c.stdout, "  %s\n", alarm)
	}
}

// Summarize reports the summary of a run, if its view asked for one.
func (c *Command) Summarize(r Result) {
	if r.Summary != nil {
		fmt.Fprintf(c.Report(), "\n%v\n", r.Summary)
	}
}
