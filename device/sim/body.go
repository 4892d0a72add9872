package sim

import (
	"math"
	"slices"
)

// The parts from which leads are mixed, each in microvolts where it is largest.
const (
	partCommon = iota // the background that all leads share
	partAlpha
	partSlow // theta, delta and spindles
	partLid
	partGaze
	partLeftPulse  // on C3
	partRightPulse // on C4
	partHum
	parts
)

const (
	openAlpha = 0.28 // alpha with open eyes, as a share of that with closed ones
	coupling  = 1.0  // time constant of the amplifier, in seconds
	saccade   = 0.08 // seconds
)

// A drive is what the poses ask of the brain at one sample.
type drive struct{ alpha, theta, delta, spindle, fast, rolling float64 }

// A glance is a change of gaze whose potentials have not yet ended.
type glance struct {
	start, length, size float64
	from, to            Gaze
}

// A body turns poses into the parts of the signal, a block at a time.
type body struct {
	person Person
	rate   float64
	mains  float64
	needed [parts]bool

	part   [parts][]float64
	ecd    []float64
	drives []drive

	pose             pose
	lidFrom          float64 // the closure at which the pose began
	lid, lidVoltage  float64
	drive, aim       drive
	alphaPace        float64
	glances          []glance
	gazeVoltage      float64
	common           background
	theta, delta     resonator
	alpha, spindle   oscillator
	hum              oscillator
	waxing, mood     wander
	pitch, spindling wander
	rolling          wander
}

func newBody(s Settings, stream func(string) random) *body {
	return &body{
		person: s.Person, rate: s.Rate, mains: s.Mains,
		common:    newBackground(stream("common"), s.Rate),
		theta:     newResonator(stream("theta"), s.Rate, 0.57*s.Person.AlphaFrequency, 2.5),
		delta:     newResonator(stream("delta"), s.Rate, 1.3, 1.6),
		waxing:    newWander(stream("waxing"), s.Rate, 0.55, 0.36),
		mood:      newWander(stream("mood"), s.Rate, 4, 0.2),
		pitch:     newWander(stream("pitch"), s.Rate, 0.3, 0.055),
		spindling: newWander(stream("spindling"), s.Rate, 0.7, 1),
		rolling:   newWander(stream("rolling"), s.Rate, 1.8, 0.5),
	}
}

// resize makes room for a block of n samples.
func (b *body) resize(n int) {
	for p, needed := range b.needed {
		if needed || p == partLid {
			b.part[p] = sized(b.part[p], n)
		}
	}
	b.ecd, b.drives = sized(b.ecd, n), sized(b.drives, n)
}

func sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// take makes p the present pose.
func (b *body) take(p pose) {
	t := &levels[p.level]
	b.aim = drive{
		alpha: t.alpha * (openAlpha + (1-openAlpha)*p.closure*math.Sqrt(p.closure)),
		theta: t.theta, delta: t.delta, spindle: t.spindle, fast: t.fast, rolling: t.rolling,
	}
	lag := 0.2
	switch {
	case p.faded:
		b.aim.alpha, b.aim.theta, lag = 0.15, max(t.theta, 0.5), 0.3
	case b.aim.alpha < b.drive.alpha:
		lag = 0.14 // Blocking is quicker than the rise.
	}
	b.alphaPace = approach(b.rate, lag)

	b.lidFrom = b.lidAt(p.start)
	if p.start == 0 {
		b.lidFrom, b.lid, b.drive = p.lid, p.lid, b.aim
	}
	if p.gaze != b.pose.gaze {
		g := glance{start: p.start, length: 0.4, size: p.size, from: b.pose.gaze, to: p.gaze}
		if p.gaze == Center {
			g.length = 0.75
		}
		b.glances = append(b.glances, g)
	}
	b.pose = p
}

func (b *body) lidAt(t float64) float64 {
	if t >= b.pose.start+b.pose.travel {
		return b.pose.lid
	}
	return b.lidFrom + (b.pose.lid-b.lidFrom)*ease(max(t-b.pose.start, 0)/b.pose.travel)
}

// hold follows the present pose over samples lo up to hi of a block.
func (b *body) hold(c clock, lo, hi int) {
	keep, pace := 1-approach(b.rate, coupling), approach(b.rate, 1.5)
	d, aim, lid, voltage := b.drive, b.aim, b.lid, b.lidVoltage
	size := b.person.Blink * b.pose.size
	for i := lo; i < hi; i++ {
		now := b.lidAt(c.time(i))
		lid, voltage = now, keep*voltage+size*(now-lid)
		d.alpha += b.alphaPace * (aim.alpha - d.alpha)
		d.theta += pace * (aim.theta - d.theta)
		d.delta += pace * (aim.delta - d.delta)
		d.spindle += pace * (aim.spindle - d.spindle)
		d.fast += pace * (aim.fast - d.fast)
		d.rolling += pace * (aim.rolling - d.rolling)
		b.ecd[i], b.part[partLid][i], b.drives[i] = lid, voltage, d
	}
	d.spindle, d.rolling = flush(d.spindle), flush(d.rolling)
	b.drive, b.lid, b.lidVoltage = d, lid, flush(voltage)
}

// flush ends a decay before it reaches subnormal numbers, which are slow.
func flush(x float64) float64 {
	if math.Abs(x) < 1e-30 {
		return 0
	}
	return x
}

// render computes the needed parts of a block whose poses have all been held.
func (b *body) render(c clock) {
	if b.needed[partCommon] {
		b.common.fill(b.part[partCommon], b.drives, b.person.Noise)
	}
	if b.needed[partAlpha] {
		b.renderAlpha(b.part[partAlpha])
	}
	if b.needed[partSlow] {
		b.renderSlow(b.part[partSlow])
	}
	if b.needed[partGaze] {
		b.renderGaze(b.part[partGaze], c)
	}
	b.renderPulses(b.part[partLeftPulse], c, Left)
	b.renderPulses(b.part[partRightPulse], c, Right)
	b.glances = slices.DeleteFunc(b.glances, func(g glance) bool { return g.start+g.length < c.end-1 })
	if b.mains != Off && b.mains < b.rate/2 {
		for i := range b.part[partHum] {
			b.part[partHum][i] = 6 * b.hum.next(b.mains/b.rate)
		}
	}
}

// renderAlpha makes a tone whose pitch and size wander. Its second harmonic
// raises beta with closed eyes, as it does in people. Either is left out if the
// rate cannot carry it.
func (b *body) renderAlpha(dst []float64) {
	cycles := b.person.AlphaFrequency / b.rate
	if cycles >= 0.5 {
		return
	}
	harmonic := 0.6
	if cycles >= 0.25 {
		harmonic = 0
	}
	for i := range dst {
		x := b.alpha.next(cycles * b.pitch.next())
		size := math.Sqrt2 * b.person.Alpha * b.drives[i].alpha * b.waxing.next() * b.mood.next()
		dst[i] = size * (x + harmonic*(x*x-0.5))
	}
}

func (b *body) renderSlow(dst []float64) {
	cycles := (8 + b.person.AlphaFrequency/2) / b.rate
	for i := range dst {
		d := &b.drives[i]
		x := d.theta*b.theta.next() + d.delta*b.delta.next()
		if d.spindle > 1e-6 && cycles < 0.5 {
			// Only the peaks of the curve, one in some seconds, become spindles.
			x += d.spindle * ease(min(max(b.spindling.next()-1.8, 0)/2, 1)) * b.spindle.next(cycles)
		}
		dst[i] = b.person.Noise * x
	}
}

// renderGaze makes the horizontal EOG: a step for each glance, and the slow
// rolling of drowsy eyes.
func (b *body) renderGaze(dst []float64, c clock) {
	keep := 1 - approach(b.rate, coupling)
	for i := range dst {
		b.gazeVoltage *= keep
		for _, g := range b.glances {
			gone := func(t float64) float64 { return ease(min(max((t-g.start)/saccade, 0), 1)) }
			b.gazeVoltage += float64(g.to-g.from) * g.size * (gone(c.time(i)) - gone(c.time(i-1)))
		}
		dst[i] = 4 * b.person.Gaze * (b.gazeVoltage + b.drives[i].rolling*(b.rolling.next()-1.13))
	}
	b.gazeVoltage = flush(b.gazeVoltage)
}

// renderPulses makes what a central lead on one side sees of a glance: a positive
// pulse if the eyes move towards that side, and otherwise a weak negative one.
func (b *body) renderPulses(dst []float64, c clock, side Gaze) {
	clear(dst)
	for _, g := range b.glances {
		height := b.person.Gaze * g.size
		if g.to-g.from != side {
			height *= -0.3
		}
		for i := range dst {
			dst[i] += height * bump((c.time(i)-g.start)/g.length)
		}
	}
}
