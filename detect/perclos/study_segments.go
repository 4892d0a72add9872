package perclos

import (
	"math"
	"slices"

	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/rhythm"
)

// The lengths of a segment, in steps.
const (
	shortestSegment = windowSeconds * rhythm.Steps
	longestSegment  = maxWindowSeconds * rhythm.Steps

	// ringing is how far ahead of itself an artefact reaches through the filters.
	ringing = 3
)

var featureNames = [...]string{
	"alpha share", "theta share", "beta share", "RMS", "entropy",
	"theta/beta", "theta/(alpha+beta)", "(theta+alpha)/beta", "(theta+alpha)/(alpha+beta)",
}

// A featureRow has a value for each of featureNames.
type featureRow [len(featureNames)]float64

// segmentFeatures returns the features of band-passed signal.
func segmentFeatures(x []float64) (featureRow, error) {
	spectrum, err := features.NewSpectrum(len(x), rhythm.Rate, paperSpectrum)
	if err != nil {
		return featureRow{}, err
	}
	p := spectrum.BandPowers(spectrum.Density(nil, x))
	share := powerShares(p)
	return featureRow{
		share.Alpha, share.Theta, share.Beta, features.RMS(x), features.Entropy(x, entropyBins),
		p.ThetaOverBeta(), p.ThetaOverAlphaBeta(), p.ThetaAlphaOverBeta(), p.ThetaAlphaOverAlphaBeta(),
	}, nil
}

// A segment has the features of each ranked channel that is good throughout.
type segment struct {
	Segment
	channels map[string]featureRow
}

// A run is the steps from start up to end.
type run struct{ start, end int }

func (r run) seconds() (start, end float64) {
	return float64(r.start) / rhythm.Steps, float64(r.end) / rhythm.Steps
}

// covers reports whether t can be trusted throughout r.
func (t *leadSignal) covers(r run) bool {
	return r.end+ringing <= len(t.good) && !slices.Contains(t.good[r.start:r.end+ringing], false)
}

// longestRuns returns the longest run of each group in which t is good.
func (t *leadSignal) longestRuns(truth groundTruth) (longest [len(groupNames)]run) {
	start, before := 0, Group(-1)
	for k := range t.good {
		step, group := run{k, k + 1}, Group(-1)
		if t.covers(step) {
			group = GroupOf(truth.median(step.seconds()))
		}
		if group != before {
			start, before = k, group
		}
		if group >= 0 && step.end-start > longest[group].end-longest[group].start {
			longest[group] = run{start, step.end}
		}
	}
	return longest
}

// segments filters the ranked leads in place, and returns a segment for each group
// that has one.
func (m montage) segments(truth groundTruth, subject int) ([]segment, error) {
	fir, err := filter.NewFIR(rhythm.Rate, paperBand)
	if err != nil {
		return nil, err
	}
	ranked := slices.DeleteFunc(slices.Clone(m), func(t *leadSignal) bool { return !t.ranked })
	for _, t := range ranked {
		t.samples = removeDelay(fir.Stream().Process(t.samples, t.samples), fir.Delay(), len(t.samples))
	}
	var segments []segment
	for _, r := range m[0].longestRuns(truth) {
		r.end = min(r.end, r.start+longestSegment)
		start, end := r.seconds()
		s := segment{Segment{Subject: subject, Onset: start, Duration: end - start, ECD: truth.median(start, end)}, map[string]featureRow{}}
		if r.end-r.start < shortestSegment || math.IsNaN(s.ECD) {
			continue
		}
		for _, t := range ranked {
			if !t.covers(r) {
				continue
			}
			if s.channels[t.name], err = segmentFeatures(t.samples[r.start*stepSamples : r.end*stepSamples]); err != nil {
				return nil, err
			}
		}
		s.Alpha = s.channels[m[0].name][0]
		segments = append(segments, s)
	}
	return segments, nil
}
