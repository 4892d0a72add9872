package alphawave

import (
	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/wavelet"
)

// Where the paper stops, at sleep onset, these go on. They are tuned by hand.
const (
	// sleepHop is the seconds between windows of VEOG after sleep onset.
	sleepHop = 0.5

	// A reopening then has haarProminence times the baseline energy, which is a moving
	// average over baselineWindows of them.
	haarProminence, baselineWindows = 3, 4
)

// A haarDetector is the paper's eyelidDetector. It classifies the second of VEOG before each end of
// alpha. After sleep onset, where the paper stops, it looks for as large a movement
// as a reopening.
type haarDetector struct {
	*preprocessor
	classifier detect.Classifier
	minEnergy  float64 // as the model's Reopening
	haar       *wavelet.CWT
	row        [scales]float64
	lastEnd    float64 // the end of the last second that was looked at
	baseline   float64 // the moving average of the energy at the largest scale
}

func (w *haarDetector) reset() { w.lastEnd, w.baseline = 0, 0 }

// features returns those of the second before end, or nil if that is not good signal.
func (w *haarDetector) features(end float64) []float64 {
	w.lastEnd = end
	if x := w.veogBefore(end, haarSamples); x != nil {
		return w.haar.Energy(w.row[:], x)
	}
	return nil
}

// step goes by size alone, as the classifier never met the slow waves of sleep. A
// movement must stand out from those too.
func (w *haarDetector) step(asleep bool) movement {
	next := w.lastEnd + sleepHop
	if !asleep || next > w.veogTime() || w.features(next) == nil {
		return movement{}
	}
	size := w.row[scales-1]
	if size >= max(w.minEnergy, haarProminence*w.baseline) {
		return movement{detect.Opening, next - sleepHop}
	}
	w.baseline += (size - w.baseline) / baselineWindows
	return movement{}
}

func (w *haarDetector) ending(_, end float64) detect.Kind {
	switch row := w.features(min(end+openingSeconds, w.veogTime())); {
	case row == nil:
		return detect.AlphaEnd
	case w.classifier.Predict(row) == reopened:
		return detect.AlphaBlocked
	}
	w.baseline = min(w.row[scales-1], w.minEnergy)
	return detect.SleepOnset
}
