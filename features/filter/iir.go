package filter

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// An IIR is a stable recursive filter. It is kept as second-order sections,
// because one polynomial of high order cannot hold the poles of a low cut-off
// in float64.
type IIR struct {
	sections []vec.Biquad // at rest
	rate     float64
}

func newIIR(sections []vec.Biquad, rate float64) (*IIR, error) {
	// Both poles are inside the unit circle when |a1| - 1 < a2 < 1. The margin
	// refuses a section whose response would be set by rounding.
	const margin = 1e-13
	for i, s := range sections {
		if !(1-s.A2 > margin && 1-math.Abs(s.A1)+s.A2 > margin) {
			return nil, fmt.Errorf("filter: section %d is not stable in float64: the band is too narrow, or an edge too near 0 or %g Hz", i, rate/2)
		}
	}
	return &IIR{sections: sections, rate: rate}, nil
}

// Chain returns the filter that applies each of filters in turn, which is
// faster than a stream for each. They must have been designed for one rate.
func Chain(filters ...*IIR) (*IIR, error) {
	if len(filters) == 0 {
		return nil, errors.New("filter: no filters to chain")
	}
	var sections []vec.Biquad
	for i, f := range filters {
		if f == nil {
			return nil, fmt.Errorf("filter: filter %d of the chain is nil", i)
		}
		if f.rate != filters[0].rate {
			return nil, fmt.Errorf("filter: filter %d of the chain is for %g Hz, the first for %g Hz", i, f.rate, filters[0].rate)
		}
		sections = append(sections, f.sections...)
	}
	return newIIR(sections, filters[0].rate)
}

// Sections returns a copy of the coefficients in SciPy's layout: b0, b1, b2, 1,
// a1, a2 for each section.
func (f *IIR) Sections() [][6]float64 {
	rows := make([][6]float64, len(f.sections))
	for i, s := range f.sections {
		rows[i] = [6]float64{s.B0, s.B1, s.B2, 1, s.A1, s.A2}
	}
	return rows
}

// Response returns the complex gain at freq.
func (f *IIR) Response(freq float64) complex128 {
	h, w := complex(1, 0), unitDelay(freq, f.rate)
	for _, s := range f.sections {
		h *= response(s, w)
	}
	return h
}

// Delay returns the group delay at freq: the seconds by which a stream delays
// the envelope of a tone.
func (f *IIR) Delay(freq float64) float64 {
	w := unitDelay(freq, f.rate)
	var samples float64
	for _, s := range f.sections {
		// The zeros are on the unit circle, where each delays by half a sample.
		samples += 0.5
		if s.B2 != 0 {
			samples += 0.5
		}
		a1, a2 := complex(s.A1, 0)*w, complex(s.A2, 0)*w*w
		samples -= real((a1 + 2*a2) / (1 + a1 + a2))
	}
	return samples / f.rate
}

// Stream returns a new stream through f.
func (f *IIR) Stream() *Stream { return newStream(f.cascade(), f.rate) }

func (f *IIR) cascade() *cascade { return &cascade{sections: slices.Clone(f.sections)} }

// ZeroPhase filters src forwards and then backwards, which cancels the delay
// and squares the gain. It is SciPy's sosfiltfilt: each end is first extended
// by its odd reflection, of 3·(poles+1) samples or as many as there are. Each
// stretch between lost samples is filtered on its own.
//
// The result is stored in dst, which is allocated if nil and may be src itself.
// ZeroPhase panics if dst has another length than src.
func (f *IIR) ZeroPhase(dst, src []float64) []float64 {
	poles := 2 * len(f.sections)
	for _, s := range f.sections {
		if s.A2 == 0 && s.B2 == 0 {
			poles--
		}
	}
	return zeroPhase(dst, src, f.Stream(), 3*(poles+1))
}

// unitDelay returns 1/z at freq.
func unitDelay(freq, rate float64) complex128 { return cmplx.Rect(1, -2*math.Pi*freq/rate) }

// response returns the gain of s where 1/z is w.
func response(s vec.Biquad, w complex128) complex128 {
	return (complex(s.B0, 0) + w*(complex(s.B1, 0)+w*complex(s.B2, 0))) /
		(1 + w*(complex(s.A1, 0)+w*complex(s.A2, 0)))
}

// On silence the state of a recursive filter decays to subnormal numbers, which
// some processors handle a hundred times more slowly. It is flushed to zero at
// fixed counts of samples, so that the output does not depend on the blocks.
const (
	flushEvery = 2048
	negligible = 1e-200
)

// A cascade is the kernel of an IIR.
type cascade struct {
	sections []vec.Biquad
	age      int // samples since the last flush
}

func (c *cascade) settle(x float64) {
	for i := range c.sections {
		s := &c.sections[i]
		y := x * ((s.B0 + s.B1 + s.B2) / (1 + s.A1 + s.A2))
		s.X1, s.X2, s.Y1, s.Y2 = x, x, y, y
		x = y
	}
	c.age = 0
}

func (c *cascade) run(dst, src []float64) {
	for len(src) > 0 {
		n := min(len(src), flushEvery-c.age)
		vec.Cascade(dst[:n], src[:n], c.sections)
		c.advance(n)
		dst, src = dst[n:], src[n:]
	}
}

// advance records that n samples were filtered, and flushes when it is time.
func (c *cascade) advance(n int) {
	if c.age += n; c.age < flushEvery {
		return
	}
	c.age = 0
	for i := range c.sections {
		s := &c.sections[i]
		for _, v := range [...]*float64{&s.X1, &s.X2, &s.Y1, &s.Y2} {
			if math.Abs(*v) < negligible {
				*v = 0
			}
		}
	}
}
