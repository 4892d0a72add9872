package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/filter"
)

// A chance is the source of all that is random in one session.
type chance struct{ *rand.Rand }

func newChance(a, b int) chance { return chance{rand.New(rand.NewPCG(uint64(a), uint64(b)))} }

func (r chance) happens(p float64) bool { return r.Float64() < p }

func (r chance) between(lo, hi float64) float64 { return lo + (hi-lo)*r.Float64() }

// scale is uniform in its logarithm.
func (r chance) scale(lo, hi float64) float64 { return lo * math.Pow(hi/lo, r.Float64()) }

func (r chance) sign() float64 { return float64(2*r.IntN(2) - 1) }

func pick[T any](r chance, from ...T) T { return from[r.IntN(len(from))] }

// noise returns n samples of unit variance: white, or else through the filter.
func (r chance) noise(n int, f *filter.IIR) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	if f != nil {
		x[0] = 0 // the filter starts as if this had always been its input
		f.Stream().Process(x, x)
		floats.Scale(1/features.StdDev(x), x)
	}
	return x
}

// wander returns n samples of unit variance that change smoothly over so many seconds.
func (r chance) wander(n int, seconds float64) []float64 {
	x, span := make([]float64, n), max(int(seconds*rate), 1)
	from, to := 0.0, r.NormFloat64()
	for i := range x {
		if i%span == 0 {
			from, to = to, r.NormFloat64()
		}
		x[i] = from + (to-from)*smoothstep(float64(i%span)/float64(span))
	}
	return x
}

// swell returns a gain that wanders round one, with the given spread of its logarithm.
func (r chance) swell(n int, seconds, spread float64) []float64 {
	x := r.wander(n, seconds)
	for i := 0; i < n; i += 8 {
		gain := math.Exp(spread * x[i])
		for j := i; j < min(i+8, n); j++ {
			x[j] = gain
		}
	}
	return x
}

// times returns those of a Poisson process within so many seconds.
func (r chance) times(seconds, perMinute float64) (t []float64) {
	for at := r.ExpFloat64() * 60 / perMinute; at < seconds; at += r.ExpFloat64() * 60 / perMinute {
		t = append(t, at)
	}
	return t
}

// smoothstep rises from 0 to 1 as u does, and has no slope at either end.
func smoothstep(u float64) float64 {
	u = max(0, min(u, 1))
	return u * u * (3 - 2*u)
}
