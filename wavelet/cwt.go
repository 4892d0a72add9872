package wavelet

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// CWTSettings describe a continuous wavelet transform. Either Frequencies or
// Scales must be given.
type CWTSettings struct {
	// Shape is the mother wavelet. The default is Morlet.
	Shape Shape

	// Bandwidth and Center are B and C of the Morlet wavelet, by default 1.5
	// and 1. A greater B·C² resolves frequency more finely, and time less.
	Bandwidth, Center float64

	// Frequencies are in Hz, need a Rate, and must be below half of it.
	Frequencies []float64

	// Scales are in samples, and need not be whole. They too must stand for
	// less than half the rate, except with Haar, which cannot alias.
	Scales []float64

	// Rate is the sampling rate in Hz. With Scales it may be left out, and
	// frequencies are then reported in cycles per sample.
	Rate float64

	// Mode says how the signal goes on beyond its ends. The default is Zero,
	// which turns an offset into a jump at each end; Symmetric does not.
	Mode Mode
}

// maxReach bounds how many samples a wavelet may span on each side.
const maxReach = 1 << 20

// A CWT is a continuous wavelet transform for signals of one length:
//
//	W(a, b) = Σ x[t] · conj(ψ((t-b)/a)) / √a
//
// for each scale a and each sample b. The wavelet is evaluated afresh at every
// scale, so large scales are free of the ripple that comes of stretching one
// table. PyWavelets has that ripple and a lag of half a sample, and agrees only
// roughly. Results have one row of Len values for each scale, in the order in
// which the scales were given.
//
// The signal is worked on in blocks, and a sample that is not finite spoils
// every block that holds it. A CWT is not safe for concurrent use.
type CWT struct {
	n                   int
	mode                Mode
	scales, frequencies []float64

	margin   int       // the greatest reach
	extended []float64 // the signal with that margin at each end

	haar   *haarSums // or else
	groups []*fftGroup
}

// NewCWT plans the continuous wavelet transform of n samples. No wavelet may
// span more than 2²¹ samples.
func NewCWT(n int, s CWTSettings) (*CWT, error) {
	if err := checkLength(n); err != nil {
		return nil, err
	}
	m, err := newMother(s.Shape, s.Bandwidth, s.Center)
	if err != nil {
		return nil, err
	}
	c := &CWT{n: n}
	if c.mode, err = s.Mode.or(Zero); err != nil {
		return nil, err
	}
	if c.scales, c.frequencies, err = s.rows(m); err != nil {
		return nil, err
	}
	if err := checkSize(int64(n) * int64(len(c.scales))); err != nil {
		return nil, err
	}
	c.margin = int(m.reach(slices.Max(c.scales)))
	if m.shape == Haar {
		c.haar = newHaarSums(n, c.margin)
	} else if c.groups, err = newFFTGroups(n, m, c.scales); err != nil {
		return nil, err
	}
	c.extended = make([]float64, n+2*c.margin)
	return c, nil
}

// rows returns the scale and the frequency of each row.
func (s CWTSettings) rows(m mother) (scales, frequencies []float64, err error) {
	inHz := len(s.Frequencies) > 0
	if inHz == (len(s.Scales) > 0) {
		return nil, nil, errors.New("wavelet: want either Frequencies or Scales")
	}
	if inHz && s.Rate == 0 {
		return nil, nil, errors.New("wavelet: Frequencies need a Rate")
	}
	rate, err := setting("Rate", s.Rate, 1)
	if err != nil {
		return nil, nil, err
	}
	for i, v := range slices.Concat(s.Scales, s.Frequencies) {
		name, scale, frequency := "Scales", v, m.center*rate/v
		if inHz {
			name, scale, frequency = "Frequencies", frequency, scale
		}
		switch {
		case !positive(v):
			err = errors.New("want a positive number")
		case frequency >= rate/2 && inHz:
			err = fmt.Errorf("want less than the Nyquist frequency, %g Hz", rate/2)
		case frequency >= rate/2 && m.shape != Haar:
			err = fmt.Errorf("want more than %.4g, the scale of the Nyquist frequency", 2*m.center)
		case !(m.reach(scale) <= maxReach):
			err = fmt.Errorf("which makes the wavelet longer than %d samples", 2*maxReach)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("wavelet: %s[%d] is %v, %w", name, i, v, err)
		}
		scales, frequencies = append(scales, scale), append(frequencies, frequency)
	}
	return scales, frequencies, nil
}

// Len returns the number of samples in a signal, and of values in a row.
func (c *CWT) Len() int { return c.n }

// Size returns the number of values in all the rows together.
func (c *CWT) Size() int { return c.n * len(c.scales) }

// Scales returns a new list of each row's scale in samples.
func (c *CWT) Scales() []float64 { return slices.Clone(c.scales) }

// Frequencies returns a new list of each row's frequency in Hz.
func (c *CWT) Frequencies() []float64 { return slices.Clone(c.frequencies) }

// Transform writes the Size coefficients W of x to dst.
func (c *CWT) Transform(dst []complex128, x []float64) []complex128 {
	dst = destination(dst, c.Size())
	c.each(x, func(row, start int, w []float64) {
		out := dst[row*c.n+start:][:len(w)]
		for i, v := range w {
			out[i] = complex(v, 0)
		}
	}, func(row, start int, w []complex128) {
		copy(dst[row*c.n+start:], w)
	})
	return dst
}

// Real writes the real parts of the Size coefficients of x to dst. For
// MexicanHat and Haar they are the whole transform.
func (c *CWT) Real(dst, x []float64) []float64 {
	dst = destination(dst, c.Size())
	c.each(x, func(row, start int, w []float64) {
		copy(dst[row*c.n+start:], w)
	}, func(row, start int, w []complex128) {
		out := dst[row*c.n+start:][:len(w)]
		for i, v := range w {
			out[i] = real(v)
		}
	})
	return dst
}

// Power writes the scalogram of x, the Size values |W|², to dst.
func (c *CWT) Power(dst, x []float64) []float64 {
	dst = destination(dst, c.Size())
	c.each(x, func(row, start int, w []float64) {
		out := dst[row*c.n+start:][:len(w)]
		for i, v := range w {
			out[i] = v * v
		}
	}, func(row, start int, w []complex128) {
		out := dst[row*c.n+start:][:len(w)]
		for i, v := range w {
			out[i] = squared(v)
		}
	})
	return dst
}

// Energy writes the sum of |W|² along each row to dst, one value for each
// scale, without storing the rows.
func (c *CWT) Energy(dst, x []float64) []float64 {
	dst = destination(dst, len(c.scales))
	clear(dst)
	c.each(x, func(row, _ int, w []float64) {
		dst[row] += vec.Dot(w, w)
	}, func(row, _ int, w []complex128) {
		var sum float64
		for _, v := range w {
			sum += squared(v)
		}
		dst[row] += sum
	})
	return dst
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// each passes all the coefficients of x to one of two functions, in pieces w
// that begin at a start within a row.
func (c *CWT) each(x []float64, reals func(row, start int, w []float64), complexes func(row, start int, w []complex128)) {
	mustHaveLength("x", len(x), c.n)
	e := c.mode.extended(c.extended, x, c.margin)
	if c.haar != nil {
		c.haar.each(e, c.scales, reals)
	}
	for _, g := range c.groups {
		g.each(e[c.margin-g.reach:c.margin+c.n+g.reach], complexes)
	}
}

// A Scalogram is the continuous wavelet transform of one signal.
type Scalogram struct {
	Scales       []float64      // of each row, in samples
	Frequencies  []float64      // of each row, in Hz
	Coefficients [][]complex128 // by row, then by sample
}

// Continuous returns the continuous wavelet transform of x. See CWT.
func Continuous(x []float64, s CWTSettings) (*Scalogram, error) {
	if err := checkSignal(x); err != nil {
		return nil, err
	}
	c, err := NewCWT(len(x), s)
	if err != nil {
		return nil, err
	}
	rows := slices.Collect(slices.Chunk(c.Transform(nil, x), len(x)))
	return &Scalogram{Scales: c.scales, Frequencies: c.frequencies, Coefficients: rows}, nil
}
