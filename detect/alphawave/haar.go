package alphawave

import (
	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/wavelet"
)

// The classes of a second of VEOG, as the paper numbers them.
const (
	reopened    = -1
	stillClosed = +1
)

const (
	// scales is the number of features: the energies at 1 to 128 ms, which are
	// the paper's scales of 1 to 128 samples at 1000 Hz.
	scales = 128

	// travel is the seconds that the eyelids take to open. The paper marks a
	// reopening at its end, and labels at its start, so each point is that much later.
	travel = 0.3

	// glance is the seconds between looks at the VEOG after sleep onset.
	glance = 0.5
)

// newHaar returns the transform of a second of VEOG whose energies are the features.
func newHaar() (*wavelet.CWT, error) {
	s := wavelet.CWTSettings{Shape: wavelet.Haar, Mode: wavelet.Symmetric}
	for ms := 1; ms <= scales; ms++ {
		s.Scales = append(s.Scales, float64(ms)*rate/1000)
	}
	return wavelet.NewCWT(rate, s)
}

// A haarWatcher is the paper's. It classifies the second of VEOG before each end of
// alpha. After sleep onset, where the paper stops, it looks for as large a movement
// as a reopening.
type haarWatcher struct {
	*front
	classifier detect.Classifier
	least      float64 // as the model's Reopening
	haar       *wavelet.CWT
	row        [scales]float64
	seen       float64 // the end of the last second that was looked at
	unrest     float64 // the mean energy at the largest scale, lately
}

func (w *haarWatcher) reset() { w.seen, w.unrest = 0, 0 }

// features returns those of the second before end, or nil if that is spoilt.
func (w *haarWatcher) features(end float64) []float64 {
	w.seen = end
	if x := w.veogBefore(end, rate); x != nil {
		return w.haar.Energy(w.row[:], x)
	}
	return nil
}

// step goes by size alone, as the classifier never met the slow waves of sleep. A
// movement must stand out from those too.
func (w *haarWatcher) step(asleep bool) movement {
	const standOut, timeScale = 3, 4 // times their energy, over so many glances
	next := w.seen + glance
	if !asleep || next > w.veogDate() || w.features(next) == nil {
		return movement{}
	}
	size := w.row[scales-1]
	if size >= max(w.least, standOut*w.unrest) {
		return movement{detect.Opening, next - glance}
	}
	w.unrest += (size - w.unrest) / timeScale
	return movement{}
}

func (w *haarWatcher) ending(_, end float64) detect.Kind {
	switch row := w.features(min(end+travel, w.veogDate())); {
	case row == nil:
		return detect.AlphaEnd
	case w.classifier.Predict(row) == reopened:
		return detect.AlphaBlocked
	}
	w.unrest = min(w.row[scales-1], w.least)
	return detect.SleepOnset
}
