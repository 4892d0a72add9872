package monitor

import (
	"math"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eyelid"
	"github.com/vigil/vigil/detect/internal/closure"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// lids follows the frontal leads. Without a detector it never knows anything.
type lids struct {
	detector  *eyelid.Detector
	events    []detect.Event
	movements []detect.Event // in this step
	faint     float64        // the confidence of a closing in this step that is too doubtful to report
	state     detect.Event

	seconds [closure.Minute]blinks // of the last minute, by the second
}

// blinks sums up one second.
type blinks struct {
	count    int
	duration float64 // of them all
	watched  int     // steps in which a blink would have been seen
}

func (l *lids) reset() {
	if l.detector != nil {
		l.detector.Reset()
	}
	*l = lids{detector: l.detector, events: l.events[:0], movements: l.movements[:0]}
}

// known reports whether the frontal leads are good.
func (l *lids) known() bool { return l.state.Kind == detect.Open || l.state.Kind == detect.Closed }

// step takes the samples of the step that ends at the given time.
func (l *lids) step(now float64, b *device.Block) {
	if l.detector == nil {
		return
	}
	second := &l.seconds[int64(now)%closure.Minute]
	if now == math.Floor(now) {
		*second = blinks{}
	}
	l.events, l.movements, l.faint = l.detector.Process(l.events[:0], b), l.movements[:0], 0
	for _, e := range l.events {
		switch e.Kind {
		case detect.Open, detect.Closed, detect.Unknown:
			l.state = e
		case detect.Blink:
			second.count++
			second.duration += l.detector.BlinkDuration()
			fallthrough
		default:
			if e.Value < 0.5 {
				l.faint = max(l.faint, e.Value)
			} else {
				l.movements = append(l.movements, stream.Valued(now, e.Onset, e.Kind, e.Value))
			}
		}
	}
	if l.known() {
		second.watched++
	}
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
	return float64(sum.count*closure.Minute*steps) / float64(sum.watched), sum.duration / float64(sum.count)
}
