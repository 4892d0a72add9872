package sleeponset

import (
	"fmt"
	"math"
	"slices"

	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/internal/rhythm"
)

// spectralBands are those of the default configuration. The upper ones hold muscle tone,
// which falls in sleep, and end where a source at 100 Hz does.
var spectralBands = [...]features.Band{
	{Low: 0.5, High: 2}, {Low: 2, High: 4}, {Low: 4, High: 6}, {Low: 6, High: 8}, {Low: 8, High: 10},
	{Low: 10, High: 12}, {Low: 12, High: 14}, {Low: 14, High: 16}, {Low: 16, High: 20}, {Low: 20, High: 24},
	{Low: 24, High: 28}, {Low: 28, High: 32}, {Low: 32, High: 36}, {Low: 36, High: 40},
}

const (
	bands           = len(spectralBands)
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
			for _, b := range spectralBands {
				names = append(names, fmt.Sprintf("%s%g-%g %s", kind, b.Low, b.High, lead))
			}
		}
	}
	return append(names, "RGPNG")
}

// A logPowers extracts the logarithm of the mean spectral density in each of some bands.
type logPowers struct {
	bands    []features.Band
	spectrum *features.Spectrum
	density  []float64
}

func newLogPowers(bands []features.Band) (*logPowers, error) {
	spectrum, err := features.NewSpectrum(spectralSeconds*rhythm.Rate, rhythm.Rate, features.SpectrumSettings{})
	if err != nil {
		return nil, err
	}
	return &logPowers{bands: slices.Clone(bands), spectrum: spectrum, density: make([]float64, spectrum.Bins())}, nil
}

func (p *logPowers) features(dst, window []float64) {
	const floor = 1e-9 // µV²/Hz
	p.spectrum.Density(p.density, window)
	for i, b := range p.bands {
		dst[i] = math.Log(features.Mean(p.density[int(b.Low*spectralSeconds):int(b.High*spectralSeconds)]) + floor)
	}
}

func (p *logPowers) reset() {}

// A spectral extracts two features from the log power of each band. The shape is its
// fast mean less that of all bands. The unrest is the log variance of its fast mean
// about its slow one, which movement, blinks and bursts of alpha raise. A gain adds
// the same to every log power, and so changes neither.
type spectral struct {
	powers *logPowers

	rows                 float64 // since the last fault, up to slowRows
	fast, slow, variance [bands]float64
}

func newSpectral() (extractor, error) {
	powers, err := newLogPowers(spectralBands[:])
	return &spectral{powers: powers}, err
}

func (s *spectral) reset() { s.rows = 0 }

func (s *spectral) features(dst, window []float64) {
	s.powers.features(dst, window)
	s.rows = min(s.rows+1, slowRows)
	for b, v := range dst[:bands] {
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
