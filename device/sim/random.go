package sim

import (
	"encoding/binary"
	"hash/fnv"
	"math"
	"math/rand/v2"
)

// random is a stream of random numbers. Every part of the simulator has its own,
// so that leaving one part out changes no other.
type random struct{ pcg rand.PCG }

func newRandom(person, session uint64, part string) random {
	h := fnv.New128a()
	h.Write(binary.LittleEndian.AppendUint64(nil, person))
	h.Write(binary.LittleEndian.AppendUint64(nil, session))
	h.Write([]byte(part))
	sum := h.Sum(nil)
	var r random
	r.pcg.Seed(binary.BigEndian.Uint64(sum), binary.BigEndian.Uint64(sum[8:]))
	return r
}

// uniform returns a number from lo up to hi.
func (r *random) uniform(lo, hi float64) float64 {
	return lo + (hi-lo)*float64(r.pcg.Uint64()>>11)/(1<<53)
}

func (r *random) during(s span) float64 { return r.uniform(s.lo, s.hi) }

// normal returns the sum of four uniform numbers, scaled to mean 0 and variance
// 1. That is near enough to Gaussian, takes one draw, and never passes ±3.5.
func (r *random) normal() float64 {
	const lanes = 0x0000ffff0000ffff
	u := r.pcg.Uint64()
	u = u&lanes + u>>16&lanes
	return float64(int32(u+u>>32)-2*0xffff) * (1.7320508075688772 / 0x10000)
}

// logNormal returns a factor of median 1 whose logarithm has the given spread.
func (r *random) logNormal(spread float64) float64 { return math.Exp(spread * r.normal()) }

// wander is a smooth random curve through log-normal knots of median 1. The
// knots are set in time, so the curve is the same at every rate.
type wander struct {
	random
	spread   float64
	step, at float64 // in knots
	from, to float64
}

func newWander(r random, rate, seconds, spread float64) wander {
	w := wander{random: r, spread: spread, step: 1 / (rate * seconds)}
	w.from, w.to = w.logNormal(spread), w.logNormal(spread)
	w.at = w.uniform(0, 1) - w.step
	return w
}

func (w *wander) next() float64 {
	if w.at += w.step; w.at >= 1 {
		w.turn()
	}
	return w.from + (w.to-w.from)*ease(w.at)
}

func (w *wander) turn() {
	for ; w.at >= 1; w.at-- {
		w.from, w.to = w.to, w.logNormal(w.spread)
	}
}

// ease goes from 0 to 1 as u does, starting and ending at rest.
func ease(u float64) float64 { return u * u * (3 - 2*u) }

// bump is a smooth pulse of height 1 for u in 0..1, and zero elsewhere.
func bump(u float64) float64 {
	if u <= 0 || u >= 1 {
		return 0
	}
	v := 4 * u * (1 - u)
	return v * v
}

// An oscillator is a phase in cycles, kept within 0..1.
type oscillator float64

// next advances by less than a cycle and returns the sine, to within 0.2%.
func (o *oscillator) next(cycles float64) float64 {
	p := float64(*o) + cycles
	if p >= 1 {
		p--
	}
	*o = oscillator(p)
	u := 1 - 2*p
	y := 4 * u * (1 - math.Abs(u))
	return y * (0.775 + 0.225*math.Abs(y))
}

// approach returns the share of the remaining way that a first-order lag with the
// given time constant goes in one sample.
func approach(rate, seconds float64) float64 { return -math.Expm1(-1 / (rate * seconds)) }

// corner is approach for a low-pass filter with the given corner frequency.
func corner(rate, hz float64) float64 { return approach(rate, 1/(2*math.Pi*hz)) }
