package filter

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

const maxOrder = 32

// LowPass returns the Butterworth low-pass filter of the given order, from 1 to
// 32, whose gain is 1/√2 at cutoff. It is SciPy's butter(order, cutoff, fs=rate).
func LowPass(order int, cutoff, rate float64) (*IIR, error) {
	return onePass(order, cutoff, rate, 1)
}

// HighPass returns the Butterworth high-pass filter of the given order, from 1
// to 32, whose gain is 1/√2 at cutoff.
func HighPass(order int, cutoff, rate float64) (*IIR, error) {
	return onePass(order, cutoff, rate, -1)
}

// onePass designs a filter with a gain of one at z = pass and all its zeros at
// z = -pass. The two kinds have the same poles.
func onePass(order int, cutoff, rate, pass float64) (*IIR, error) {
	if err := checkButterworth(order, rate, cutoff); err != nil {
		return nil, err
	}
	var sections []vec.Biquad
	for _, p := range prototype(order) {
		z := bilinear(p * complex(warp(cutoff, rate), 0))
		s := section(z, cmplx.Conj(z), -pass, -pass)
		if imag(p) == 0 {
			s = section(z, 0, -pass, 0)
		}
		sections = append(sections, s)
	}
	return newIIR(normalized(sections, complex(pass, 0)), rate)
}

// BandPass returns the Butterworth band-pass filter whose gain is 1/√2 at low
// and at high. As in SciPy and MATLAB, order, from 1 to 32, is that of each
// edge: the filter has 2·order poles.
func BandPass(order int, low, high, rate float64) (*IIR, error) {
	if err := checkButterworth(order, rate, low, high); err != nil {
		return nil, err
	}
	if low >= high {
		return nil, emptyBand(low, high)
	}
	lo, hi := warp(low, rate), warp(high, rate)
	centre := bilinear(complex(0, math.Sqrt(lo*hi)))
	var sections []vec.Biquad
	for _, p := range prototype(order) {
		// Each pole of the prototype splits into the roots of s² - 2·m·s + lo·hi.
		m := p * complex((hi-lo)/2, 0)
		upper := m * (1 + cmplx.Sqrt(1-complex(lo*hi, 0)/(m*m)))
		u, l := bilinear(upper), bilinear(complex(lo*hi, 0)/upper)
		if imag(p) == 0 {
			sections = append(sections, section(u, l, 1, -1))
			continue
		}
		// Poles go with the nearer zeros, so that no section has a large gain.
		sections = append(sections, section(l, cmplx.Conj(l), 1, 1), section(u, cmplx.Conj(u), -1, -1))
	}
	return newIIR(normalized(sections, centre), rate)
}

// Notch returns the second-order filter that removes freq, such as the 50 or
// 60 Hz of the mains. Its gain is below 1/√2 over a band of width Hz. It is
// SciPy's iirnotch(freq, freq/width, rate).
func Notch(freq, width, rate float64) (*IIR, error) {
	if err := checkFrequencies(rate, freq); err != nil {
		return nil, err
	}
	if !(width > 0 && width < rate/2) {
		return nil, fmt.Errorf("filter: a notch's width of %g Hz is not between 0 and half the rate, %g Hz", width, rate/2)
	}
	g := 1 / (1 + warp(width, rate))
	b1 := -2 * g * math.Cos(2*math.Pi*freq/rate)
	return newIIR([]vec.Biquad{{B0: g, B1: b1, B2: g, A1: b1, A2: 2*g - 1}}, rate)
}

// prototype returns the poles of the analogue low-pass filter with a cut-off of
// 1 rad/s, one of each conjugate pair, the most damped first.
func prototype(order int) []complex128 {
	var poles []complex128
	for k := 1 - order%2; k < order; k += 2 {
		sin, cos := math.Sincos(math.Pi * float64(k) / float64(2*order))
		poles = append(poles, complex(-cos, sin))
	}
	return poles
}

// warp returns the analogue frequency that bilinear maps to freq.
func warp(freq, rate float64) float64 { return math.Tan(math.Pi * freq / rate) }

func bilinear(s complex128) complex128 { return (1 + s) / (1 - s) }

// section returns the section with poles p and q and zeros u and v.
func section(p, q complex128, u, v float64) vec.Biquad {
	return vec.Biquad{B0: 1, B1: -(u + v), B2: u * v, A1: -real(p + q), A2: real(p * q)}
}

// normalized scales sections to a gain of one at z. The first of every four takes
// the factor for all four, which leaves the rest with exact and cheap numerators,
// and is too few for the signal to underflow on its way.
func normalized(sections []vec.Biquad, z complex128) []vec.Biquad {
	for four := range slices.Chunk(sections, 4) {
		g := 1.0
		for _, s := range four {
			g /= cmplx.Abs(response(s, 1/z))
		}
		s := &four[0]
		s.B0, s.B1, s.B2 = g*s.B0, g*s.B1, g*s.B2
	}
	return sections
}

func checkButterworth(order int, rate float64, freqs ...float64) error {
	if order < 1 || order > maxOrder {
		return fmt.Errorf("filter: order %d is not between 1 and %d", order, maxOrder)
	}
	return checkFrequencies(rate, freqs...)
}

// checkFrequencies requires a usable rate, and freqs that it can represent.
func checkFrequencies(rate float64, freqs ...float64) error {
	if !(rate > 0) || math.IsInf(rate, 0) {
		return fmt.Errorf("filter: a rate of %g Hz is not positive and finite", rate)
	}
	for _, f := range freqs {
		if !(f > 0 && f < rate/2) {
			return fmt.Errorf("filter: %g Hz is not between 0 and half the rate, %g Hz", f, rate/2)
		}
	}
	return nil
}

func emptyBand(low, high float64) error {
	return fmt.Errorf("filter: the band from %g to %g Hz is empty", low, high)
}
