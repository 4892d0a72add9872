package sleeponset

import (
	"cmp"
	"fmt"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/stream"
)

const defaultWarnAfter, defaultClearAfter = 3, 15 // seconds

// An alarm follows the decision of sleep once that has lasted.
type alarm struct {
	warnAfter, clearAfter float64 // in seconds

	raised  bool
	pending bool    // whether the decisions disagree with it
	since   float64 // when they began to
}

func newAlarm(o Options) (alarm, error) {
	a := alarm{warnAfter: cmp.Or(o.WarnAfter, defaultWarnAfter), clearAfter: cmp.Or(o.ClearAfter, defaultClearAfter)}
	for _, seconds := range []float64{a.warnAfter, a.clearAfter} {
		if seconds < 0 || !dataset.Finite(seconds) {
			return a, fmt.Errorf("the alarm cannot wait for %g s", seconds)
		}
	}
	return a, nil
}

func (a *alarm) reset() { a.raised, a.pending = false, false }

// interrupt takes note of an unknown state. Unknown time never helps to clear the
// alarm, but neither does it put off a warning.
func (a *alarm) interrupt() { a.pending = a.pending && !a.raised }

// update takes a decision, and appends an event to dst if the alarm changes.
func (a *alarm) update(dst []detect.Event, now float64, asleep bool, score float64) []detect.Event {
	if asleep == a.raised {
		a.pending = false
		return dst
	}
	if !a.pending {
		a.pending, a.since = true, now
	}
	kind, wait := detect.Warning, a.warnAfter
	if a.raised {
		kind, wait = detect.Clear, a.clearAfter
	}
	if now-a.since < wait {
		return dst
	}
	a.raised, a.pending = asleep, false
	return append(dst, stream.Valued(now, a.since, kind, score))
}
