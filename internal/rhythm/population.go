package rhythm

import (
	_ "embed"
	"encoding/json"
	"errors"
	"math"
	"sync"

	"github.com/vigil/vigil/internal/vec"
)

// A Population describes people in general, for use without calibration.
type Population struct {
	Credit string `json:"credit"`
	Single *Index `json:"single"` // for one occipital lead
	Pair   *Index `json:"pair"`   // for a left and a right one, and their difference

	// Cap is not used. Some version 1 files hold this index of eight leads.
	Cap *Index `json:"cap,omitempty"`
}

// CapLeads are the eight electrodes of OpenBCI's usual layout. A population is fitted
// to the first two, and the others help to tell when those are noisy.
var CapLeads = [...]string{"O2", "O1", "Fp2", "Fp1", "P8", "P7", "C4", "C3"}

// An Index is an LDA across people. It measures how far the alpha peak stands out of the
// spectrum, whatever the amplifier's gain and tilt. Its unit is the standard deviation
// within one person and state, and its zero the median person's open eyes.
type Index struct {
	Weights []float64    `json:"weights"`
	Offset  float64      `json:"offset"`
	Levels  [][2]float64 `json:"levels"` // each person's mean, open and closed

	once sync.Once
	grid grid // made by prior
}

//go:embed population.json
var populationJSON []byte

// Builtin returns the population that is built into vigil. To rebuild it, see
// command refit.
var Builtin = sync.OnceValue(func() *Population {
	p := new(Population)
	if err := json.Unmarshal(populationJSON, p); err != nil {
		panic("rhythm: the embedded population is damaged: " + err.Error())
	}
	return p
})

// Check reports whether a population read from a file can be used.
func (p *Population) Check() error {
	for i, x := range []*Index{p.Single, p.Pair} {
		if x == nil || len(x.Weights) != spectraPerIndex[i]*logSpectrumSize || len(x.Levels) > 10000 || len(x.prior().hypotheses) == 0 {
			return errors.New("the population is incomplete")
		}
		if err := checkMagnitude("the population", x.Weights, []float64{x.Offset}); err != nil {
			return err
		}
	}
	return nil
}

// backgroundBands are the bands against which the peak is measured.
var backgroundBands = [...]band{{2, 5}, {5, 8}, {8, 14}, {14, 18}, {18, 24}, {24, 32}, {32, 40}}

// logSpectrumSize is the number of features of one log spectrum: the background, and the peak.
const logSpectrumSize = len(backgroundBands) + 1

// spectraPerIndex is the number of log spectra in the features of each index of a population.
var spectraPerIndex = [...]int{1, 2}

// logSpectrum appends the log powers of the mean of the given spectra to dst.
func logSpectrum(dst []float64, spectra ...*spectrum) []float64 {
	power := func(b band) float64 {
		var sum float64
		for _, s := range spectra {
			sum += s.power(b)
		}
		return sum/float64(len(spectra)) + powerFloor
	}
	for _, b := range backgroundBands {
		dst = append(dst, math.Log(power(b)))
	}
	var peak float64
	for lo := 8; lo < 12; lo++ {
		peak = max(peak, power(band{lo, lo + 2}))
	}
	return append(dst, math.Log(peak))
}

// singleFeatures appends the features of Population.Single to dst.
func singleFeatures(dst []float64, l *lead) []float64 { return logSpectrum(dst, &l.now, &l.before) }

// difference returns the spectra of a against b, now and before.
func difference(a, b *lead) (d [2]spectrum) {
	for i := range a.now {
		d[0][i], d[1][i] = a.now[i]-b.now[i], a.before[i]-b.before[i]
	}
	return d
}

// pairFeatures appends the features of Population.Pair to dst.
func pairFeatures(dst []float64, a, b *lead) []float64 {
	d := difference(a, b)
	return logSpectrum(logSpectrum(dst, &a.now, &a.before, &b.now, &b.before), &d[0], &d[1])
}

// value returns the index of a step's features.
func (x *Index) value(features []float64) float64 {
	return saturate(vec.Dot(x.Weights, features) - x.Offset)
}

// saturate compresses high values of the index. Strong alpha waxes and wanes by
// more than weak alpha comes and goes, and must not look like two states.
func saturate(v float64) float64 {
	const ceiling = 5
	return max(-ceiling, min(v, ceiling*math.Tanh(max(v, 0)/ceiling)))
}
