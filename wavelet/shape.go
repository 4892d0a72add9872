package wavelet

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
)

// A Shape is the mother wavelet ψ of a continuous transform.
//
// Scale a, in samples, stands for the frequency C·rate/a, where C is the exact
// peak of the spectrum of ψ. PyWavelets rounds that peak to a bin of a short
// FFT, and so has 0.25 for the Mexican hat.
type Shape int

const (
	// Morlet is the complex wavelet exp(-t²/B)·exp(2πiCt)/√(πB), PyWavelets'
	// cmorB-C, of bandwidth B and centre C. With B = 2 and C = 5/2π = 0.7958,
	// its real part is the real Morlet wavelet exp(-t²/2)·cos(5t) over √(2π).
	Morlet Shape = iota

	// MexicanHat is 2(1-t²)·exp(-t²/2)/√(3√π), for which C = √2/2π = 0.2251.
	MexicanHat

	// Haar is 1 from -½ to 0 and -1 from 0 to ½, for which C = 0.7420. A rising
	// signal thus has negative coefficients, as in the DWT.
	//
	// Coefficient t is centred between samples t-1 and t. It is the sum of the
	// a/2 samples before that point less the sum of the a/2 after it, over √a.
	// At an odd or fractional scale the outermost samples count in part.
	Haar
)

// String returns the shape's name.
func (s Shape) String() string {
	if s < 0 || s > Haar {
		return fmt.Sprintf("Shape(%d)", int(s))
	}
	return [...]string{"Morlet", "Mexican hat", "Haar"}[s]
}

// A mother is a shape with its constants.
type mother struct {
	shape             Shape
	bandwidth, center float64 // the envelope is exp(-t²/bandwidth)
}

func newMother(shape Shape, bandwidth, center float64) (m mother, err error) {
	switch {
	case shape == Morlet:
		if m.bandwidth, err = setting("Bandwidth", bandwidth, 1.5); err != nil {
			return m, err
		}
		m.center, err = setting("Center", center, 1)
		return m, err
	case shape != MexicanHat && shape != Haar:
		return m, fmt.Errorf("wavelet: unknown shape %d", int(shape))
	case bandwidth != 0 || center != 0:
		return m, errors.New("wavelet: only the Morlet wavelet takes a Bandwidth or Center")
	case shape == MexicanHat:
		return mother{MexicanHat, 2, math.Sqrt2 / (2 * math.Pi)}, nil
	}
	const peak = 1.1655611852072114 // of sin²(u)/u, where tan(u) = 2u
	return mother{shape: Haar, center: 2 * peak / math.Pi}, nil
}

// deviation returns the standard deviation in time of a Gaussian envelope.
func (m mother) deviation(scale float64) float64 { return scale * math.Sqrt(m.bandwidth/2) }

// reach returns how many samples the wavelet spans on each side of its middle.
// A Gaussian envelope is cut where it has fallen to 2e-16.
func (m mother) reach(scale float64) float64 {
	if m.shape == Haar {
		return math.Floor(scale/2) + 1
	}
	return math.Ceil(8.5 * m.deviation(scale))
}

// at returns ψ(t/scale)/√scale for a shape with a Gaussian envelope.
func (m mother) at(t int, scale float64) complex128 {
	u := float64(t) / scale
	envelope := math.Exp(-u*u/m.bandwidth) / math.Sqrt(scale)
	if m.shape == MexicanHat {
		return complex(2/math.Sqrt(3*math.SqrtPi)*(1-u*u)*envelope, 0)
	}
	return cmplx.Rect(envelope/math.Sqrt(math.Pi*m.bandwidth), 2*math.Pi*m.center*u)
}
