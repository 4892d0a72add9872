package features

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

const maxSegment = 1 << 22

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
	segment  int
	keepMean bool
	step     float64 // Hz between bins
	tapers   [][]float64
	fourier  transform
}

// NewSpectrum returns a plan for inputs of n samples at rate Hz. A segment may
// have any length from 2 to 2²²; powers of two are the fastest.
func NewSpectrum(n int, rate float64, s SpectrumSettings) (*Spectrum, error) {
	return newSpectrum(n, rate, SpectrogramSettings{Segment: s.Segment, Hop: s.Hop, Window: s.Window, KeepMean: s.KeepMean})
}

// newSpectrum returns the plan for the mean of a spectrogram's frames.
func newSpectrum(n int, rate float64, s SpectrogramSettings) (*Spectrum, error) {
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
	}
	tapers, err := s.tapers(m)
	if err != nil {
		return nil, err
	}
	p := &Spectrum{
		n: n, hop: cmp.Or(s.Hop, m-m/2), segment: m, keepMean: s.KeepMean, step: rate / float64(m),
		tapers: tapers, fourier: newTransform(m),
	}
	// The tapers carry the whole normalisation, with the 2 of a one-sided density.
	periodograms := float64((n-m)/p.hop+1) * float64(len(tapers))
	for _, taper := range tapers {
		floats.Scale(math.Sqrt(2/(rate*periodograms*floats.Dot(taper, taper))), taper)
	}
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
func (p *Spectrum) Bins() int { return p.segment/2 + 1 }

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
	m := p.segment
	for ; len(x) >= m; x = x[min(p.hop, len(x)):] {
		origin := p.origin(x[:m])
		for _, taper := range p.tapers {
			p.fourier.AddPower(dst, x[:m], taper, origin)
		}
	}
	p.halveEnds(dst)
	return dst
}

// origin returns what is subtracted from a segment.
func (p *Spectrum) origin(segment []float64) float64 {
	if p.keepMean {
		return 0
	}
	return Mean(segment)
}

// halveEnds corrects the bins at 0 Hz and at half the rate, which have no mirror image.
func (p *Spectrum) halveEnds(density []float64) {
	density[0] /= 2
	if p.segment%2 == 0 {
		density[p.segment/2] /= 2
	}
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
