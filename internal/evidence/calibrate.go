package evidence

import (
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/internal/stream"
)

// cueSlack is the seconds by which a movement may lie off its label, and that may be
// left unlabelled for it.
const cueSlack = 2

// A LidSurvey measures how the lids show in labelled signal. The zero value has seen none.
type LidSurvey struct {
	changes  float64
	shown    [2]float64 // with the usual polarity, and with the other
	polarity float64    // by the blinks
}

// Add takes the frames of a recording, of which it needs no rows, and its spans of open
// and closed eyes.
func (s *LidSurvey) Add(nets *Networks, frames []Frame, spans []stream.Span) {
	type step struct {
		time   float64
		rising bool
	}
	var (
		steps []step
		l     = lids{filter: newLidFilter(usualPolarity)}
	)
	for i := range frames {
		l.step(nets.Lids, &frames[i], 0)
		for _, m := range l.movements {
			if m.Kind != detect.Blink {
				steps = append(steps, step{m.Onset, m.Kind == detect.Closing == (l.filter.polarity() >= 0)})
			}
		}
	}
	s.polarity += l.filter.polarity()
	for i := 1; i < len(spans); i++ {
		from, to := spans[i-1], spans[i]
		if from.Kind == to.Kind || to.Start-from.End > cueSlack {
			continue
		}
		s.changes++
		for p, usual := range [...]bool{true, false} {
			if slices.ContainsFunc(steps, func(m step) bool {
				return m.rising == (to.Kind == detect.Closed == usual) && m.time >= from.End-cueSlack/2 && m.time <= to.Start+cueSlack/2
			}) {
				s.shown[p]++
			}
		}
	}
}

// Result returns the share of the changes that the lids showed, which is zero if there
// were fewer than three, and their polarity.
func (s *LidSurvey) Result() (eyelids, polarity float64) {
	polarity = clamp(s.polarity+2*(s.shown[0]-s.shown[1]), maxPolarity)
	if s.changes < 3 {
		return 0, polarity
	}
	if math.Signbit(polarity) {
		return s.shown[1] / s.changes, polarity
	}
	return s.shown[0] / s.changes, polarity
}
