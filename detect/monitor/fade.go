package monitor

import (
	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
)

// A fade finds where alpha disappears behind lids that stay closed.
type fade struct {
	size    float64 // of alpha, smoothed: 0 as with open eyes and 1 as with closed ones
	present float64 // the seconds of this closure for which it was there
	gone    float64 // those for which it has now been gone
}

// step takes the fusion's new state, and the size of alpha in this step.
func (a *fade) step(dst []detect.Event, now float64, f *fusion, size float64) []detect.Event {
	// Alpha must have been there, and it wanes for a second or so in anyone.
	const present, gone = 1.5, 2
	switch a.size += (size - a.size) / 3; {
	case !f.closed:
		a.present, a.gone = 0, 0
	case a.size > 0.5:
		a.present, a.gone = a.present+1.0/steps, 0
	case a.present >= present && f.faded():
		if a.gone += 1.0 / steps; a.gone >= gone {
			dst = append(dst, stream.Valued(now, now-a.gone-rhythm.Span, detect.SleepOnset, f.probability()))
			a.present, a.gone = 0, 0
		}
	}
	return dst
}
