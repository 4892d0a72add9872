package wavelet

import (
	"fmt"
	"math"
	"slices"
)

// SoftThreshold writes c to dst with every value moved towards zero by t, or to
// zero if it is nearer than that. A negative t changes nothing. The slices may
// be the same.
func SoftThreshold(dst, c []float64, t float64) []float64 {
	t = max(t, 0)
	dst = destination(dst, len(c))
	for i, v := range c {
		dst[i] = v - max(-t, min(v, t))
	}
	return dst
}

// HardThreshold writes c to dst with every value of magnitude below t set to
// zero. The slices may be the same.
func HardThreshold(dst, c []float64, t float64) []float64 {
	dst = destination(dst, len(c))
	for i, v := range c {
		if math.Abs(v) < t {
			v = 0
		}
		dst[i] = v
	}
	return dst
}

// DenoiseSettings describe denoising by thresholds. The zero value shrinks the
// details of a Haar DWT by the universal threshold.
type DenoiseSettings struct {
	Transform Settings

	// Stationary uses the SWT instead of the DWT. That averages over all shifts
	// of the signal, and so rings less around its jumps.
	Stationary bool

	// Hard uses HardThreshold, which keeps the height of peaks, instead of
	// SoftThreshold, which gives a smoother result.
	Hard bool

	// Threshold is in the units of the signal. The default is the universal
	// threshold σ·√(2 ln n) of Donoho and Johnstone, found anew for each signal,
	// with σ the median magnitude of the finest detail over 0.6745. It assumes
	// white noise and an orthogonal wavelet.
	Threshold float64
}

// A Denoiser transforms signals of one length, applies a threshold to all their
// details and transforms them back. It is not safe for concurrent use.
type Denoiser struct {
	plan      *Plan
	hard      bool
	threshold float64
	c, sorted []float64
}

// NewDenoiser plans the denoising of n samples.
func NewDenoiser(n int, s DenoiseSettings) (*Denoiser, error) {
	if s.Threshold != 0 && !positive(s.Threshold) {
		return nil, fmt.Errorf("wavelet: Threshold is %v, want a positive number", s.Threshold)
	}
	plan := dwtLayout
	if s.Stationary {
		plan = swtLayout
	}
	p, err := allocated(plan, n, s.Transform)
	if err != nil {
		return nil, err
	}
	return &Denoiser{
		plan: p, hard: s.Hard, threshold: s.Threshold,
		c: make([]float64, p.Size()), sorted: make([]float64, p.lengths[1]),
	}, nil
}

// Denoise writes x without its noise to dst. The slices may be the same.
func (d *Denoiser) Denoise(dst, x []float64) []float64 {
	d.plan.Transform(d.c, x)
	t := d.threshold
	if t == 0 {
		t = d.noise() * math.Sqrt(2*math.Log(float64(len(x))))
	}
	details := d.c[d.plan.bands[0].End:]
	if d.hard {
		HardThreshold(details, details, t)
	} else {
		SoftThreshold(details, details, t)
	}
	return d.plan.Inverse(dst, d.c)
}

// noise estimates the standard deviation of white noise from the finest detail.
func (d *Denoiser) noise() float64 {
	const normalQuartile = 0.6744897501960817
	for i, v := range d.plan.detail(d.c, 1) {
		d.sorted[i] = math.Abs(v)
	}
	slices.Sort(d.sorted)
	n := len(d.sorted)
	return (d.sorted[(n-1)/2] + d.sorted[n/2]) / 2 / normalQuartile
}

// Denoise returns a copy of x without its noise.
func Denoise(x []float64, s DenoiseSettings) ([]float64, error) {
	if err := checkSignal(x); err != nil {
		return nil, err
	}
	d, err := NewDenoiser(len(x), s)
	if err != nil {
		return nil, err
	}
	return d.Denoise(nil, x), nil
}
