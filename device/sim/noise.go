package sim

import "math"

// background is noise whose power falls as 1/f from 0.5 to 20 Hz and faster above:
// one white noise through three first-order low-pass filters, added up.
type background struct {
	random
	scale       float64
	pace, state [3]float64
	before      float64
}

func newBackground(r random, rate float64) background {
	b := background{random: r, scale: math.Sqrt(rate / 2)}
	for k, hz := range [...]float64{0.5, 3, 18} {
		b.pace[k] = corner(rate, hz)
	}
	return b
}

// fill writes noise of about the given RMS, when awake, to dst. Its density does
// not depend on the rate.
func (b *background) fill(dst []float64, drives []drive, rms float64) {
	scale := b.scale * rms
	slow, middle, fast, before := b.state[0], b.state[1], b.state[2], b.before
	for i := range dst {
		// The second tap offsets the excess gain of the sampled filters near half
		// the rate.
		white := scale * b.normal()
		x := 0.91*white + 0.09*before
		before = white
		slow += b.pace[0] * (x - slow)
		middle += b.pace[1] * (x - middle)
		fast += b.pace[2] * (x - fast)
		dst[i] = 0.42*slow + 0.17*middle + 0.105*drives[i].fast*fast
	}
	b.state, b.before = [3]float64{slow, middle, fast}, before
}

// A resonator is band-limited noise of variance 1, from the process
// y[n] = a1·y[n-1] + a2·y[n-2] + gain·white[n].
type resonator struct {
	random
	a1, a2, gain float64
	y1, y2       float64
}

// newResonator takes the centre and width of the band in Hz. The result is silent
// if the rate cannot carry the centre.
func newResonator(r random, rate, centre, width float64) resonator {
	if centre >= rate/2 {
		return resonator{random: r}
	}
	radius := math.Exp(-math.Pi * width / rate)
	a1, a2 := 2*radius*math.Cos(2*math.Pi*centre/rate), -radius*radius
	return resonator{random: r, a1: a1, a2: a2, gain: math.Sqrt((1 + a2) * (1 - a2 - a1) * (1 - a2 + a1) / (1 - a2))}
}

func (r *resonator) next() float64 {
	r.y1, r.y2 = r.a1*r.y1+(r.a2*r.y2+r.gain*r.normal()), r.y1
	return r.y1
}

// muscle is the noise of a burst, which lies mostly between 20 and 120 Hz.
type muscle struct {
	random
	low, high float64
}

// add adds the part of a burst that falls in a block to x.
func (m *muscle) add(x []float64, c clock, burst mishap, gain float64) {
	const density = 6 // µV/√Hz
	gain *= burst.size * density * math.Sqrt(c.rate/2)
	lowPace, highPace := corner(c.rate, 20), corner(c.rate, 120)
	for i := burst.lo; i < burst.hi; i++ {
		m.high += highPace * (m.normal() - m.high)
		m.low += lowPace * (m.high - m.low)
		u := (c.time(i) - burst.start) / (burst.end - burst.start)
		x[i] += gain * min(3*bump(u), 1) * (m.high - m.low)
	}
}

// lungs make the airflow, at one sample a second and in arbitrary units.
type lungs struct {
	random
	cycle       oscillator
	pace, depth float64 // slowly varying, of variance 1
}

func (l *lungs) next(p Person, level Level) float64 {
	t := &levels[level]
	l.pace = 0.8*l.pace + 0.6*l.normal()
	l.depth = 0.8*l.depth + 0.6*l.normal()
	flow := l.cycle.next(p.Breathing / 60 * t.breath * math.Exp(t.waver*l.pace))
	return 500*math.Exp(1.5*t.waver*l.depth)*flow + 25*l.normal()
}
