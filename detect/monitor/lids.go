package monitor

import (
	"math"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/internal/evidence"
	"github.com/vigil/vigil/internal/stream"
)

// lids reports their movements, and sums up the blinks of the last minute.
type lids struct {
	last    lastMovements
	seconds [60]blinks
}

// lastMovements holds the onsets of the last closing and the last opening, or zeros.
type lastMovements struct{ closing, opening float64 }

// into returns the onset of the movement into a state, if there has just been one.
func (m *lastMovements) into(state detect.Kind, now float64) (float64, bool) {
	const recent = 3 // seconds
	at := m.opening
	if state == detect.Closed {
		at = m.closing
	}
	return at, at > 0 && now-at < recent
}

// blinks sums up one second.
type blinks struct {
	count    int
	duration float64 // of them all
	watched  int     // steps in which a blink would have been seen
}

// step takes the movements of the frame that ends now. The frame has a clock of its own.
func (l *lids) step(dst []detect.Event, now float64, f *evidence.Frame, movements []evidence.Movement) []detect.Event {
	second := &l.seconds[int64(now)%int64(len(l.seconds))]
	if now == math.Floor(now) {
		*second = blinks{}
	}
	if f.Watched {
		second.watched++
	}
	for _, m := range movements {
		onset := m.Onset + (now - f.Time)
		switch m.Kind {
		case detect.Closing:
			l.last.closing = onset
		case detect.Opening:
			l.last.opening = onset
		default:
			second.count++
			second.duration += m.Duration
		}
		dst = append(dst, stream.Valued(now, onset, m.Kind, m.Probability))
	}
	return dst
}

// blinking returns the blinks a minute and their mean duration, or NaN for either
// if there is too little to tell by.
func (l *lids) blinking() (rate, duration float64) {
	var sum blinks
	for _, s := range l.seconds {
		sum = blinks{sum.count + s.count, sum.duration + s.duration, sum.watched + s.watched}
	}
	const least = 10 * steps
	if sum.watched < least {
		return math.NaN(), math.NaN()
	}
	return float64(sum.count*60*steps) / float64(sum.watched), sum.duration / float64(sum.count)
}
