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
	widen(x[:], e.X[:])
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

// Polarity is the log odds that closing lids have the sign that their site suggests. It
// starts from usualPolarity, and is bounded so that a few blinks can always reverse it.
const usualPolarity, maxPolarity = 1.5, 6

// lids follows their movements. What depends on the polarity is kept for both, rising
// edges first, so that learning it late corrects the past.
type lids struct {
	polarity float64

	blinks     [4]float64    // traces
	sinceBlink float64       // seconds for which none has been seen
	blinkSize  float64       // the logarithm of their usual height
	blinkCount float64       // the weight behind that
	lastBlink  float64       // its time
	activity   [2]float64    // traces of all edges
	steps      [2][2]float64 // traces, by direction

	held      [2]float64 // the probability that the last movement was a step in each direction
	confirmed [2]float64 // likewise, and that alpha then showed the eyes to be closed
	heldSize  [2]float64 // the logarithm of its height
	sinceStep [2]float64

	// Long traces of whether this wearer's steps can be relied on: how far the spectrum has agreed
	// with them, and how many were beyond doubt.
	agreement, plain float64

	// The last step, until the spectrum has had time to confirm its direction.
	pending struct{ time, weight, closure float64 }

	moved     [2]float64 // the probability of a step in each direction in this frame
	blinked   float64
	movements []Movement
}

var (
	blinkSeconds    = [...]float64{1, 3, 10, 90}
	activitySeconds = [...]float64{2, 12}
	stepSeconds     = [...]float64{1.5, 6}
)

// step takes a frame. Closure is the spectrum's recent log odds of closed eyes.
func (l *lids) step(net Ensemble, f *Frame, closure float64) {
	l.movements, l.moved, l.blinked = l.movements[:0], [2]float64{}, 0
	for i, s := range blinkSeconds {
		fade(&l.blinks[i], s)
	}
	for i := range 2 {
		fade(&l.activity[i], activitySeconds[i])
		fade(&l.steps[0][i], stepSeconds[i])
		fade(&l.steps[1][i], stepSeconds[i])
		l.sinceStep[i] += 1.0 / Steps
	}
	fade(&l.agreement, usualSeconds)
	fade(&l.plain, usualSeconds)
	if f.Watched {
		l.sinceBlink += 1.0 / Steps
	} else {
		// The lids may move unseen.
		fade(&l.held[0], 5)
		fade(&l.held[1], 5)
	}
	closed := logistic(2 * (closure - 1))
	for i, held := range l.held {
		if l.confirmed[i] = min(l.confirmed[i], held); l.sinceStep[i] > 1 && l.sinceStep[i] < 10 {
			l.confirmed[i] = max(l.confirmed[i], held*closed)
		}
	}
	const confirmation = 3 // seconds
	if p := &l.pending; p.weight != 0 && f.Time-p.time > confirmation {
		agreement := p.weight * clamp(closure-p.closure, 4) / 2
		l.polarity = clamp(l.polarity+agreement, maxPolarity)
		l.agreement += agreement * (2*logistic(l.polarity) - 1)
		p.weight = 0
	}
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
	l.activity[0]++
	l.activity[1]++

	// A high-pass filter makes a second edge of the same blink.
	const refractory = 0.3
	if e.Time-l.lastBlink > refractory {
		if p[BlinkEdge] > 0.25 { // the larger it is, the less else it could be
			l.polarity = clamp(l.polarity+sign*p[BlinkEdge]*min(math.Abs(e.Height)/50, 3), maxPolarity)
		}
		// The network takes either sign to be as likely.
		l.blink(e, reweigh(p[BlinkEdge], 2*logistic(sign*l.polarity)), size)
	}

	step := reweigh(p[StepEdge], l.largeEnough(size+0.2))
	// Behind a high-pass filter a step decays, which is a smaller edge the other way.
	if back := 1 - direction; l.sinceStep[back] < 2 && l.held[back] > 0.5 {
		step = reweigh(step, logistic(8*(size-l.heldSize[back]+0.6)))
	}
	// A slow step can have two edges.
	if l.sinceStep[direction] <= 2.0/Steps && step <= 2*l.held[direction] && l.held[direction] > 0.5 {
		return
	}
	l.moved[direction] = max(l.moved[direction], step)
	l.steps[direction][0] += step
	l.steps[direction][1] += step
	l.plain += math.Pow(step, 8)
	l.held[1-direction] *= 1 - step*step
	if step > l.held[direction]/2 {
		l.sinceStep[direction], l.heldSize[direction] = 0, size
	}
	l.held[direction] = max(l.held[direction], step)
	if step > 0.5 {
		l.pending.time, l.pending.weight, l.pending.closure = e.Time, sign*step, closure
		m := Movement{Kind: detect.Closing, Onset: e.Time - 0.1, Probability: step}
		if sign*l.polarity < 0 {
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

// blink takes an edge that begins one with probability p.
func (l *lids) blink(e *Edge, p, size float64) {
	// Any plain blink teaches the size, so a few large artefacts cannot hide the later ones.
	plain := p > 0.7
	p = reweigh(p, l.largeEnough(size))
	l.blinked = max(l.blinked, p)
	for i := range l.blinks {
		l.blinks[i] += p * p
	}
	l.sinceBlink *= 1 - p*p
	l.held[0] *= 1 - p*p*p
	l.held[1] *= 1 - p*p*p
	// One wearer's blinks are much of a size, so that is a reason to report a faint one.
	if l.blinkCount >= knownBlinks {
		const spread, most = 0.45, 12 // of its logarithm; the factor for the odds
		off := (size - l.blinkSize) / spread
		blinking := min(1, l.blinks[3]/knownBlinks) * (1 - max(l.confirmed[0], l.confirmed[1])) * math.Exp(-l.sinceBlink/90)
		p = reweigh(p, 1+most*blinking*math.Exp(-off*off/2))
	}
	if plain || p > 0.5 {
		l.blinkCount = min(l.blinkCount+1, 10)
		l.blinkSize += (size - l.blinkSize) / l.blinkCount
	}
	if p > 0.5 {
		// The lids move for about as long again as the time between their fastest.
		l.lastBlink = e.Time
		l.movements = append(l.movements, Movement{Kind: detect.Blink, Onset: e.Time - 0.05, Duration: 2 * e.Width, Probability: p})
	}
}

// closed returns the probability that their last movement was a closing.
func (l *lids) closed() float64 {
	usual := logistic(l.polarity)
	return usual*l.held[0] + (1-usual)*l.held[1]
}

const lidFeatures = 23

// describe appends the features of the lids to x.
func (l *lids) describe(x []float64, watched bool) []float64 {
	usual := logistic(l.polarity)
	closing := func(rising, falling float64) float64 { return usual*rising + (1-usual)*falling }
	since := func(seconds float64) float64 { return math.Log1p(min(seconds, 120)) }
	if !watched {
		x = append(x, 0, 0, 0)
	} else {
		// One who blinked often, and has stopped, has probably closed their eyes.
		rate := l.blinks[3] / blinkSeconds[3]
		x = append(x, 1, since(l.sinceBlink), math.Log1p(rate*min(l.sinceBlink, 60)))
	}
	for _, trace := range l.blinks {
		x = append(x, math.Log1p(trace))
	}
	for i := range 2 {
		rising, falling := min(l.steps[0][i], 3), min(l.steps[1][i], 3)
		x = append(x, math.Log1p(l.activity[i]), closing(rising, falling), closing(falling, rising))
	}
	closed, opened := l.closed(), closing(l.held[1], l.held[0])
	x = append(x, closing(l.confirmed[0], l.confirmed[1]), math.Log1p(max(l.agreement, 0)), math.Log1p(l.plain))
	return append(x, closed, closed*closed*closed*closed, opened,
		closed*since(closing(l.sinceStep[0], l.sinceStep[1])), opened*since(closing(l.sinceStep[1], l.sinceStep[0])),
		closed*min(l.blinkCount, 1)*clamp(closing(l.heldSize[0], l.heldSize[1])-l.blinkSize, 2), math.Abs(2*usual-1))
}
