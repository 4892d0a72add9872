package features

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

const (
	maxTapers      = 256
	maxTaperValues = 1 << 23
)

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

// taper returns n values of w.
func (w Window) taper(n int) []float64 {
	a := [...][3]float64{Hann: {0.5, 0.5}, Hamming: {0.54, 0.46}, Blackman: {0.42, 0.5, 0.08}, Rectangular: {1}}[w]
	taper := make([]float64, n)
	for i := range taper {
		theta := 2 * math.Pi * float64(i) / float64(n)
		taper[i] = a[0] - a[1]*math.Cos(theta) + a[2]*math.Cos(2*theta)
	}
	return taper
}

// tapers returns the window, or the Slepian sequences, for a segment of n samples.
func (s SpectrogramSettings) tapers(n int) ([][]float64, error) {
	nw := s.TimeBandwidth
	switch {
	case s.Window < Hann || s.Window > Rectangular:
		return nil, fmt.Errorf("features: unknown window %d", s.Window)
	case nw == 0 && s.Tapers == 0:
		return [][]float64{s.Window.taper(n)}, nil
	case !(nw > 0 && nw < float64(n)/2):
		return nil, fmt.Errorf("features: TimeBandwidth is %g; tapers need one above 0 and below half the segment of %d samples", nw, n)
	case s.Window != Hann:
		return nil, errors.New("features: both Window and TimeBandwidth are set; the multitaper method has its own windows")
	}
	k := cmp.Or(s.Tapers, max(int(2*nw)-1, 1))
	if most := min(n, maxTapers, maxTaperValues/n); k < 1 || k > most {
		return nil, fmt.Errorf("features: a segment of %d samples can have from 1 to %d tapers, not %d", n, most, k)
	}
	return dpss(n, nw, k), nil
}
