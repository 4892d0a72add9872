package evidence

import (
	"math"

	"github.com/vigil/vigil/detect"
)

// The classes of the lids' network.
const (
	NoMovement = iota
	BlinkEdge  // the edge that begins a blink
	StepEdge   // a closing or an opening, according to the polarity
)

// Classify returns the probability of each class by the lids' networks.
func (e *Edge) Classify(net Ensemble) (p [3]float64) {
	var x [EdgeSize]float64
	Widen(x[:0], e.X[:])
	for _, member := range net {
		var own [3]float64
		for class, v := range member.Probabilities(own[:], x[:]) {
			p[class] += v / float64(len(net))
		}
	}
	return p
}

// A Movement is one of the lids.
type Movement struct {
	Kind        detect.Kind // Blink, Closing or Opening
	Onset       float64
	Duration    float64 // of a blink
	Probability float64
}

// lids finds their movements among the edges, and sums the edges up for the fusion.
type lids struct {
	filter lidFilter

	blinks     [len(blinkSeconds)]float64 // traces
	sinceBlink float64                    // seconds for which none has been seen
	blinkSize  float64                    // the logarithm of their usual height
	blinkCount float64                    // the weight behind that
	lastBlink  float64                    // its time

	last [2]lastStep // rising, and falling

	// Of this frame.
	features  lidFeatures
	movements []Movement
}

var blinkSeconds = [...]float64{1, 3, 10, 90}

// A lastStep is the latest that was reported in one direction.
type lastStep struct{ time, size float64 }

// step takes a frame. Closure is the spectrum's recent log odds of closed eyes.
func (l *lids) step(net Ensemble, f *Frame, closure float64) {
	l.movements, l.features = l.movements[:0], lidFeatures{}
	for i, s := range blinkSeconds {
		fade(&l.blinks[i], s)
	}
	if f.Watched {
		l.sinceBlink += 1.0 / Steps
	}
	l.filter.step(closure, f.Watched)
	for i := range f.Edges {
		l.read(net, &f.Edges[i], closure)
	}
}

func (l *lids) read(net Ensemble, e *Edge, closure float64) {
	p := e.Classify(net)
	sign, direction, size := 1.0, 0, math.Log(math.Abs(e.Height))
	if e.Height < 0 {
		sign, direction = -1, 1
	}
	step, same, back := p[StepEdge]*l.largeEnough(size+0.2), &l.last[direction], &l.last[1-direction]
	// Behind a high-pass filter a step decays, which is a smaller edge the other way.
	if back.time > 0 && e.Time-back.time < 2 {
		step *= logistic(8 * (size - back.size + 0.6))
	}
	// A slow step can have two edges.
	if same.time > 0 && e.Time-same.time < 0.6 && size < same.size+1 {
		step = 0
	}
	// A high-pass filter makes a second edge of the same blink.
	const refractory = 0.3
	blink := p[BlinkEdge]
	if e.Time-l.lastBlink <= refractory {
		blink = 0
	}
	l.filter.edge(direction, math.Abs(e.Height), p[NoMovement], blink, step)
	polarity := sign * l.filter.polarity()
	// The network takes either sign to be as likely.
	l.blink(e, reweigh(blink, 2*logistic(polarity)), size, closure)

	step /= step + 1 - p[StepEdge] + 1e-12
	l.features.add(logistic(polarity), p[NoMovement], step, size, l.familiar()*(size-l.blinkSize))
	if step > 0.5 {
		*same = lastStep{e.Time, size}
		m := Movement{Kind: detect.Closing, Onset: e.Time - 0.1, Probability: step}
		if polarity < 0 {
			m.Kind = detect.Opening
		}
		l.movements = append(l.movements, m)
	}
}

// reweigh returns a probability whose odds have been multiplied by a factor.
func reweigh(p, factor float64) float64 { return p * factor / (p*factor + 1 - p + 1e-12) }

// largeEnough returns the factor for the odds of a movement whose height has the given logarithm.
// It is near one, but for a height under half that of the wearer's blinks.
func (l *lids) largeEnough(size float64) float64 {
	if l.blinkCount < knownBlinks {
		return 1
	}
	return 0.05 + 0.95*logistic(6*(size-l.blinkSize+0.8))
}

// knownBlinks is the number from which their size is known.
const knownBlinks = 3

// familiar returns how well their size is known, from 0 to 1.
func (l *lids) familiar() float64 { return min(l.blinkCount/knownBlinks, 1) }

// blink takes an edge that begins one with probability p.
func (l *lids) blink(e *Edge, p, size, closure float64) {
	// Any plain blink teaches the size, so a few large artefacts cannot hide the later ones.
	plain := p > 0.7
	p = reweigh(p, l.largeEnough(size))
	l.features.blink = max(l.features.blink, p)
	for i := range l.blinks {
		l.blinks[i] += p * p
	}
	l.sinceBlink *= 1 - p*p
	// One wearer's blinks are much of a size, so that is a reason to report a faint one.
	if l.blinkCount >= knownBlinks {
		const spread, most = 0.45, 12 // of its logarithm; the factor for the odds
		off := (size - l.blinkSize) / spread
		blinking := min(1, l.blinks[3]/knownBlinks) * (1 - l.filter.closed()*logistic(2*(closure-1))) * math.Exp(-l.sinceBlink/90)
		p = reweigh(p, 1+most*blinking*math.Exp(-off*off/2))
	}
	const reported = 0.6
	if plain || p > reported {
		l.blinkCount = min(l.blinkCount+1, 10)
		l.blinkSize += (size - l.blinkSize) / l.blinkCount
	}
	if p > reported {
		// The lids move for about as long again as the time between their fastest.
		l.lastBlink = e.Time
		l.movements = append(l.movements, Movement{Kind: detect.Blink, Onset: e.Time - 0.05, Duration: 2 * e.Width, Probability: p})
	}
}
