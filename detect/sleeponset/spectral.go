package sleeponset

import (
	"fmt"
	"math"

	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
)

// edges are those of the bands, in Hz. The upper bands hold muscle tone, which
// falls in sleep, and end where a source at 100 Hz does.
var edges = [...]float64{0.5, 2, 4, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 36, 40}

const (
	bands           = len(edges) - 1
	spectralSeconds = 2

	// The time constants, in rows, of the fast and the slow mean of each band, and
	// of the variance. Longer ones follow a change later, and fit other nights no better.
	fastRows     = 2.5
	slowRows     = 8
	varianceRows = 10

	// The variance of a band's fast mean about its slow one starts at a value
	// between those of sleep and wakefulness, and counts as no less than a floor.
	usualVariance = 0.06
	leastVariance = 0.02
)

var spectralLayout = layout{
	rate: rhythm.Rate, window: spectralSeconds * rhythm.Rate, hop: rhythm.Rate,
	perLead: 2 * bands, extractor: newSpectral, names: spectralNames,
}

func spectralNames() []string {
	var names []string
	for _, lead := range []string{"EEG1", "EEG2"} {
		for _, kind := range []string{"SHAPE", "UNREST"} {
			for b := range bands {
				names = append(names, fmt.Sprintf("%s%g-%g %s", kind, edges[b], edges[b+1], lead))
			}
		}
	}
	return append(names, "RGPNG")
}

// A spectral extracts two features from the log power of each band. The shape is its
// fast mean less that of all bands. The unrest is the log variance of its fast mean
// about its slow one, which movement, blinks and bursts of alpha raise. A gain adds
// the same to every log power, and so changes neither.
type spectral struct {
	window   stream.Window
	spectrum *features.Spectrum
	density  []float64

	rows                 float64 // since the last fault, up to slowRows
	fast, slow, variance [bands]float64
}

func newSpectral() (extractor, error) {
	const n = spectralSeconds * rhythm.Rate
	spectrum, err := features.NewSpectrum(n, rhythm.Rate, features.SpectrumSettings{})
	if err != nil {
		return nil, err
	}
	return &spectral{window: stream.NewWindow(n), spectrum: spectrum, density: make([]float64, spectrum.Bins())}, nil
}

func (s *spectral) push(x []float64) { s.window.Push(x...) }

func (s *spectral) forget() { s.rows = 0 }

// features needs no offset, since its windows end with a step.
func (s *spectral) features(dst []float64, _ int) {
	s.spectrum.Density(s.density, s.window.Samples())
	s.rows = min(s.rows+1, slowRows)
	for b := range bands {
		v := math.Log(features.Mean(s.density[int(edges[b]*spectralSeconds):int(edges[b+1]*spectralSeconds)]) + 1e-9)
		if s.rows == 1 {
			s.fast[b], s.slow[b], s.variance[b] = v, v, usualVariance
		}
		// Each mean is a plain one until it has as many rows as its time constant.
		s.fast[b] += (v - s.fast[b]) / min(s.rows, fastRows)
		s.slow[b] += (v - s.slow[b]) / s.rows
		d := s.fast[b] - s.slow[b]
		s.variance[b] += (d*d - s.variance[b]) / varianceRows
	}
	mean := features.Mean(s.fast[:])
	for b := range bands {
		dst[b], dst[bands+b] = s.fast[b]-mean, math.Log(s.variance[b]+leastVariance)
	}
}
