package alphawave

import (
	"errors"
	"math"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/features"
)

// A movement is one of the eyelids, dated at its start. The zero value is none.
type movement struct {
	kind detect.Kind
	at   float64
}

func (m movement) opening() bool { return m.kind == detect.Opening }
func (m movement) closing() bool { return m.kind == detect.Closing }

// A watcher follows the eyelids in the VEOG of a front.
type watcher interface {
	// step returns the movement that this step shows, if any.
	step(asleep bool) movement

	// ending says how alpha that lasted from start to end has ended.
	ending(start, end float64) detect.Kind

	reset()
}

// A swing is the least µV by which the VEOG moves as the eyes close and as they open.
type swing struct {
	Closing float64 `json:"closing"`
	Opening float64 `json:"opening"`

	// Polarity is 1 if closing is a rise, -1 if it is a fall, and 0 if that is to
	// be learnt from blinks.
	Polarity int `json:"polarity"`
}

func (s *swing) check() error {
	if !(s.Closing > 0 && s.Opening > 0 && s.Polarity >= -1 && s.Polarity <= 1) {
		return errors.New("the model's swing of the VEOG is not positive, or has no polarity")
	}
	return nil
}

// stepSize is the scale, in samples, of the Haar wavelet that fits a movement.
const stepSize = rate * 4 / 10

// rise returns the Haar coefficient of x at the scale of its length, as the µV by
// which x rises.
func rise(x []float64) float64 { return features.Mean(x[len(x)/2:]) - features.Mean(x[:len(x)/2]) }

const (
	// Within recoil seconds of a movement, an amplifier's high-pass filter swings
	// back by itself. A true return is at least this share of the way out.
	recoil, trueReturn = 1.2, 0.6

	// blinkTime is the most seconds between the two movements of a blink.
	blinkTime = 0.5

	// convincing is the seconds of alpha without a blink that show closed eyes,
	// though they closed too slowly to be seen.
	convincing = 3.0
)

// A stepFinder finds movements in a series of rises. The sign, which the paper's
// energies lose, tells a closing from an opening.
type stepFinder struct {
	swing
	last   movement
	moving bool    // whether that is still under way
	peak   float64 // its greatest size
	blinks int     // those that rose first less those that fell first, lately
}

// next takes the rise that is centred on the time at.
func (f *stepFinder) next(at, rise float64) movement {
	if f.Polarity < 0 || f.Polarity == 0 && f.blinks < 0 {
		rise = -rise
	}
	m, size, need := movement{detect.Closing, at}, math.Abs(rise), f.Closing
	if rise < 0 {
		m.kind, need = detect.Opening, f.Opening
	}
	same, since := m.kind == f.last.kind, at-f.last.at
	if f.moving = f.moving && same && size >= f.peak/2; f.moving {
		f.peak = max(f.peak, size)
		return movement{}
	}
	returning := f.last.kind != "" && !same && since < recoil
	switch {
	case returning && m.opening():
		need = trueReturn * f.peak // so that a small blink ends too
	case returning:
		need = max(need, trueReturn*f.peak)
	case same && since < blinkTime:
		return movement{} // the tail of the last
	}
	if size < need {
		return movement{}
	}
	if f.Polarity == 0 && returning && since < blinkTime && f.learn(m) {
		m.kind = detect.Opening
	}
	f.last, f.moving, f.peak = m, true, size
	return m
}

// learn takes the second movement of a blink, and reports whether that reverses the
// polarity.
func (f *stepFinder) learn(m movement) bool {
	const most = 5
	inverted := f.blinks < 0
	if m.opening() == inverted {
		f.blinks = max(f.blinks-1, -most)
	} else {
		f.blinks = min(f.blinks+1, most)
	}
	return inverted != (f.blinks < 0)
}

// A stepWatcher is the default one. It sees each movement as it happens.
type stepWatcher struct {
	*front
	finder stepFinder
	unrest float64 // the mean size of the rise, lately
}

func (w *stepWatcher) reset() { w.finder, w.unrest = stepFinder{swing: w.finder.swing}, 0 }

func (w *stepWatcher) step(asleep bool) movement {
	x := w.veogBefore(w.veogDate(), stepSize)
	if x == nil {
		return movement{}
	}
	// The slow waves of sleep can be as large as a movement, which must then stand
	// out from them too. A movement itself is kept from counting for much.
	const (
		standOut  = 5
		timeScale = 3 * steps
	)
	r, limit := rise(x), standOut*w.unrest
	w.unrest += (min(math.Abs(r), max(limit, w.finder.Opening)/2) - w.unrest) / timeScale
	if asleep && math.Abs(r) < limit {
		r = 0
	}
	return w.finder.next(w.veogDate()-stepSize/2.0/rate, r)
}

// ending is asked only when no reopening has ended the alpha already.
func (w *stepWatcher) ending(start, end float64) detect.Kind {
	switch {
	case w.veog.Fault != "" || w.veog.Clean < w.Time()-max(start, end-1):
		return detect.AlphaEnd
	case w.finder.last.closing() || end-start >= convincing:
		return detect.SleepOnset
	}
	return detect.AlphaBlocked // a burst with open eyes
}
