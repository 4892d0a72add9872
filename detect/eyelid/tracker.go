package eyelid

import (
	"fmt"
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
)

// A wearer is what is known of a person and their amplifier. A tracker starts from
// one, and learns more as it runs.
type wearer struct {
	// Polarity is the evidence, in about the worth of a blink, that closing is
	// positive in the lead. It is negative for an inverted lead.
	Polarity float64 `json:"polarity"`

	Coupling float64 `json:"coupling"`          // as in trace
	Blink    float64 `json:"blink,omitempty"`   // the usual height in µV, if known
	Closure  float64 `json:"closure,omitempty"` // that of a closing, known only from labels
}

const (
	surePolarity = 6
	maxCoupling  = 16
	minCoupling  = 0.3 // that blinks can teach, as their own slow end hides a slight undershoot
)

// anybody leans a little to the usual polarity, and to the coupling of a headset.
func anybody() wearer { return wearer{Polarity: 0.35, Coupling: 0.8} }

// at returns w for a lead. Unless w has learnt a polarity, it expects the lead's usual one.
func (w *wearer) at(lead detect.Lead) wearer {
	known := *w
	if known == anybody() && behindEar(lead.Label) {
		known.Polarity = -known.Polarity
	}
	return known
}

func (w *wearer) check() error {
	if math.Abs(w.Polarity) > surePolarity || w.Coupling > maxCoupling || min(w.Coupling, w.Blink, w.Closure) < 0 {
		return fmt.Errorf("damaged model: a value is out of range in %+v", *w)
	}
	return nil
}

// A tracker finds movements in the changes of a front. It reads the signal under both
// polarities, and reports the reading that has made more sense.
type tracker struct {
	trace       trace
	polarity    float64 // as in wearer
	readings    [2]reading
	undershoots sample // the couplings that blinks have shown

	lowLatency bool
	reported   movement // the last blink that was reported early
}

func newTracker(w wearer) tracker {
	t := tracker{
		trace: trace{coupling: w.Coupling}, polarity: w.Polarity,
		readings: [2]reading{{known: w}, {known: w}}, undershoots: sampleOf(w.Coupling, 1),
	}
	t.best().blinks = sampleOf(w.Blink, 3)
	return t
}

// reading returns that of the polarity with the given sign.
func (t *tracker) reading(sign float64) *reading {
	if sign < 0 {
		return &t.readings[1]
	}
	return &t.readings[0]
}

// best returns the reading of the likelier polarity.
func (t *tracker) best() *reading { return t.reading(t.polarity) }

// push takes the change at time now, which is NaN at a break in the signal.
func (t *tracker) push(now, change float64) (m movement) {
	if math.IsNaN(change) {
		t.trace.restart()
		return m
	}
	t.trace.push(change)
	t.readings[0].faint.kind, t.readings[1].faint.kind = "", ""
	at := now - seconds(traceLag)
	if sign := t.trace.strokeSign(); sign != 0 {
		m = t.stroke(at, sign)
	}
	if sign := t.trace.pulseSign(0); sign != 0 && m.kind == "" {
		m = t.pulse(at, sign)
	}
	if !t.lowLatency {
		return m
	}
	if m.kind == detect.Blink && m.repeatsBlink(t.reported) {
		m = movement{}
	}
	if m.kind == "" {
		m = t.earlyBlink(at + seconds(early))
	}
	return m
}

// earlyBlink returns the blink that peaked at the given time, if it is already clear.
// It changes no state: the same pulse is classified again when its window is whole.
func (t *tracker) earlyBlink(at float64) movement {
	r, sign := t.best(), t.trace.pulseSign(early)
	if sign == 0 || r != t.reading(sign) || r.closed {
		return movement{}
	}
	p, ok := t.trace.pulse(sign, early)
	if !ok {
		return movement{}
	}
	// The amplifier's decay makes a pulse of a closing too, but not in the restored voltage.
	z := t.trace.restored.window().view(sign, early)
	rise, fall := z[past]-slices.Min(z[past-swing:past]), z[past]-slices.Min(z[past:])
	m := r.asBlink(p, at, t.trace.plainNoise.value)
	if m.kind == "" || m.repeatsBlink(t.reported) || fall < blinkRetreat*rise {
		return movement{}
	}
	t.reported = m
	return m
}

func (t *tracker) stroke(at, sign float64) movement {
	noise := t.trace.plainNoise.value
	up, down, ok := t.trace.stroke(sign)
	if !ok {
		return movement{}
	}
	against := t.reading(-sign)
	wasOpen := !against.closed
	rise, fall := t.reading(sign).stroke(up, at, noise), against.stroke(down, at, noise)
	// Until blinks have settled the polarity: eyes that were open did not open.
	if wasOpen && math.Abs(t.polarity) < 2 {
		t.vote(0.7 * sign * fall.confidence * above(fall.height, 150, 0.3))
	}
	if t.best() == against {
		return fall
	}
	return rise
}

func (t *tracker) pulse(at, sign float64) movement {
	p, ok := t.trace.pulse(sign, 0)
	if !ok {
		return movement{}
	}
	noise, r, other := t.trace.plainNoise.value, t.reading(sign), t.reading(-sign)
	m := r.pulse(p, at, noise)
	// Neither a blink's undershoot nor the gap between two is a blink the other way up.
	if m.kind == detect.Blink && at > other.blinkEnd+0.3 {
		tall := above(min(p.proud, m.height), max(6*noise, 0.6*other.blink()), 0.2)
		broad := above(p.width, 0.11, 0.1) // more so than the pop of an electrode
		t.vote(sign * m.confidence * tall * broad)
	}
	if r != t.best() {
		return movement{}
	}
	if m.kind == detect.Blink && m.height > 6*noise && r.known.Closure == 0 {
		// While the coupling is too low, closings pass for blinks without an undershoot.
		// A high quantile looks past them.
		t.undershoots.add(p.coupling)
		t.trace.coupling = max(minCoupling, min(t.undershoots.quantile(0.7), maxCoupling))
	}
	return m
}

func (t *tracker) vote(evidence float64) {
	t.polarity = max(-surePolarity, min(t.polarity+evidence, surePolarity))
}
