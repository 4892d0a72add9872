package alphawave

import (
	"math"

	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/wavelet"
)

// This file is the paper's configuration, in the order of the paper.

// Section II.B: O2 and VEOG are recorded at 1000 Hz. The wavelets see them at rate Hz here.
const paperRate, rate = 1000, 100

// Section III, step 1, Equations 1 and 2: the energy of a complex Morlet transform of O2 in the
// alpha band, averaged over a window that is dated at its middle.
const (
	alphaLow, alphaHigh = 8, 12 // Hz
	energySeconds       = 1.0
	energiesPerSecond   = 10 // Section IV
)

func newMorlet() (*wavelet.BandEnergy, error) {
	return wavelet.NewBandEnergy(wavelet.BandEnergySettings{
		Rate: rate, Low: alphaLow, High: alphaHigh, Window: energySeconds, Step: 1.0 / energiesPerSecond,
	})
}

// fitThreshold ends step 1: the threshold is the mean of the lowest energy with alpha and the
// highest without. Each of alphas is 1 or 0.
func fitThreshold(energies, alphas []float64) (float64, error) {
	if err := rhythm.Enough(alphas, energiesPerSecond); err != nil {
		return 0, err
	}
	lowest, highest := math.Inf(1), 0.0
	for i, energy := range energies {
		if alphas[i] == 1 {
			lowest = min(lowest, energy)
		} else {
			highest = max(highest, energy)
		}
	}
	return (lowest + highest) / 2, nil
}

// Step 2.1: the features are the Haar energies, at scales of 1 to 128 samples, of the second of
// VEOG before a point.
const (
	scales      = 128
	haarSamples = 1 * rate

	// openingSeconds is the time that the eyelids take to open. The paper marks a reopening at
	// its end, and labels mark its start, so each point is that much later.
	openingSeconds = 0.3
)

func newHaar() (*wavelet.CWT, error) {
	s := wavelet.CWTSettings{Shape: wavelet.Haar, Mode: wavelet.Symmetric}
	for scale := 1; scale <= scales; scale++ {
		s.Scales = append(s.Scales, float64(scale)*rate/paperRate)
	}
	return wavelet.NewCWT(rate, s)
}

// Step 2.2: a linear SVM tells split points, real or pseudo, from the ends of closures.
const (
	stillClosed = +1
	reopened    = -1
)

// Step 2.2 searches C from 1 to 1000. These are the values that are tried.
var costs = []float64{1, 3, 10, 30, 100, 300, 1000}

// Section IV: the tolerances of Table I, in seconds. A split is the harder to mark.
const (
	tolerance      = 0.5
	splitTolerance = 0.8
)
