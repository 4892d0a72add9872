package features

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

const maxSegment = 1 << 22

// A Window is the taper that a segment gets before its Fourier transform. All
// are in the periodic form, as in SciPy's get_window.
type Window int

// The windows.
const (
	Hann Window = iota
	Hamming
	Blackman
	Rectangular
)

// cosines returns the a for which w is a[0] - a[1]·cos(θ) + a[2]·cos(2θ).
func (w Window) cosines() [3]float64 {
	return [...][3]float64{Hann: {0.5, 0.5}, Hamming: {0.54, 0.46}, Blackman: {0.42, 0.5, 0.08}, Rectangular: {1}}[w]
}

// SpectrumSettings are the settings of [NewSpectrum]. The zero value gives the
// periodogram of the whole input, less its mean, under a Hann window.
type SpectrumSettings struct {
	Window Window

	// KeepMean leaves the mean of each segment in.
	KeepMean bool

	// Segment, if not zero, selects Welch's method: the mean of the periodograms
	// of segments of this many samples. Samples after the last whole segment are
	// not used.
	Segment int

	// Hop is the number of samples from one segment to the next. The default is
	// half a segment, rounded up.
	Hop int
}

// A Spectrum estimates the power spectral density of inputs of one length, and
// measures the result. It allocates nothing once made. Density writes to its
// scratch, so a Spectrum belongs to one goroutine.
//
// The methods that take a density panic if its length is not Bins().
type Spectrum struct {
	n, hop   int
	keepMean bool
	step     float64 // Hz between bins
	taper    []float64
	fourier  transform
}

// NewSpectrum returns a plan for inputs of n samples at rate Hz. A segment may
// have any length from 2 to 2²²; powers of two are the fastest.
func NewSpectrum(n int, rate float64, s SpectrumSettings) (*Spectrum, error) {
	if err := checkRate(rate); err != nil {
		return nil, err
	}
	m := cmp.Or(s.Segment, n)
	switch {
	case m < 2 || m > maxSegment:
		return nil, fmt.Errorf("features: a spectrum needs from 2 to %d samples in a segment, not %d", maxSegment, m)
	case m > n:
		return nil, fmt.Errorf("features: a segment of %d samples is longer than the input of %d", m, n)
	case s.Hop < 0:
		return nil, fmt.Errorf("features: a hop of %d samples is negative", s.Hop)
	case s.Window < Hann || s.Window > Rectangular:
		return nil, fmt.Errorf("features: unknown window %d", s.Window)
	}
	p := &Spectrum{
		n: n, hop: cmp.Or(s.Hop, m-m/2), keepMean: s.KeepMean, step: rate / float64(m),
		taper: make([]float64, m), fourier: newTransform(m),
	}
	a := s.Window.cosines()
	for i := range p.taper {
		theta := 2 * math.Pi * float64(i) / float64(m)
		p.taper[i] = a[0] - a[1]*math.Cos(theta) + a[2]*math.Cos(2*theta)
	}
	// The taper carries the whole normalisation, with the 2 of a one-sided density.
	segments := float64((n-m)/p.hop + 1)
	floats.Scale(math.Sqrt(2/(rate*segments*floats.Dot(p.taper, p.taper))), p.taper)
	return p, nil
}

func checkRate(rate float64) error {
	if !(rate > 0) || math.IsInf(rate, 0) {
		return fmt.Errorf("features: a rate of %g Hz is not positive and finite", rate)
	}
	return nil
}

// Len returns the number of samples in an input.
func (p *Spectrum) Len() int { return p.n }

// Bins returns the number of values in a density: half a segment, plus one.
func (p *Spectrum) Bins() int { return len(p.taper)/2 + 1 }

// Freq returns the frequency of bin k in Hz.
func (p *Spectrum) Freq(k int) float64 { return float64(k) * p.step }

// Frequencies stores the frequency of each bin in dst, which is allocated if
// nil, and returns it. It panics if dst has another length than Bins().
func (p *Spectrum) Frequencies(dst []float64) []float64 {
	dst = destination(dst, p.Bins())
	for k := range dst {
		dst[k] = p.Freq(k)
	}
	return dst
}

// Density returns the one-sided power spectral density of x, in µV²/Hz for x in
// µV. It is SciPy's periodogram or welch with scaling="density". A lost sample
// makes every bin NaN.
//
// The result is stored in dst, which is allocated if nil and must not overlap x.
// Density panics if x has another length than Len(), or dst than Bins().
func (p *Spectrum) Density(dst, x []float64) []float64 {
	checkLength(x, p.n)
	dst = destination(dst, p.Bins())
	clear(dst)
	m := len(p.taper)
	for ; len(x) >= m; x = x[min(p.hop, len(x)):] {
		var mean float64
		if !p.keepMean {
			mean = Mean(x[:m])
		}
		p.fourier.AddPower(dst, x[:m], p.taper, mean)
	}
	// The bins at 0 Hz and at half the rate have no mirror image.
	dst[0] /= 2
	if m%2 == 0 {
		dst[m/2] /= 2
	}
	return dst
}

func destination(dst []float64, n int) []float64 {
	if dst == nil {
		return make([]float64, n)
	}
	checkLength(dst, n)
	return dst
}

func checkLength(x []float64, n int) {
	if len(x) != n {
		panic(fmt.Sprintf("features: slice has length %d, want %d", len(x), n))
	}
}
