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
	shortestSegment = 1 * rhythm.Steps
	longestSegment  = 10 * rhythm.Steps

	// ringing is how far ahead of itself an artefact reaches through the filters.
	ringing = 3
)

var featureNames = [...]string{
	"alpha share", "theta share", "beta share", "RMS", "entropy",
	"theta/beta", "theta/(alpha+beta)", "(theta+alpha)/beta", "(theta+alpha)/(alpha+beta)",
}

// measures has a value for each of featureNames.
type measures [len(featureNames)]float64

// measure returns the features of band-passed signal.
func measure(x []float64) (measures, error) {
	spectrum, err := features.NewSpectrum(len(x), rhythm.Rate, features.SpectrumSettings{Window: features.Hamming})
	if err != nil {
		return measures{}, err
	}
	p := spectrum.BandPowers(spectrum.Density(nil, x))
	p.Delta = 0
	share := p.Relative()
	return measures{
		share.Alpha, share.Theta, share.Beta, features.RMS(x), features.Entropy(x, 10),
		p.ThetaOverBeta(), p.ThetaOverAlphaBeta(), p.ThetaAlphaOverBeta(), p.ThetaAlphaOverAlphaBeta(),
	}, nil
}

// A segment has the features of each ranked channel that is good throughout.
type segment struct {
	Segment
	channels map[string]measures
}

// A run is the steps from start up to end.
type run struct{ start, end int }

func (r run) seconds() (start, end float64) {
	return float64(r.start) / rhythm.Steps, float64(r.end) / rhythm.Steps
}

// covers reports whether t can be trusted throughout r.
func (t *track) covers(r run) bool {
	return r.end+ringing <= len(t.good) && !slices.Contains(t.good[r.start:r.end+ringing], false)
}

// longestRuns returns the longest run of each group in which t is good.
func (t *track) longestRuns(truth truth) (longest [len(groupNames)]run) {
	start, before := 0, Group(-1)
	for k := range t.good {
		step, group := run{k, k + 1}, Group(-1)
		if t.covers(step) {
			group = GroupOf(truth.typical(step.seconds()))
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

// segments filters the ranked tracks in place, and returns a segment for each group
// that has one.
func (h head) segments(truth truth, subject int) ([]segment, error) {
	fir, err := filter.NewFIR(rhythm.Rate, paperBand)
	if err != nil {
		return nil, err
	}
	ranked := slices.DeleteFunc(slices.Clone(h), func(t *track) bool { return !t.ranked })
	for _, t := range ranked {
		t.samples = advance(fir.Stream().Process(t.samples, t.samples), fir.Delay(), len(t.samples))
	}
	var segments []segment
	for _, r := range h[0].longestRuns(truth) {
		r.end = min(r.end, r.start+longestSegment)
		start, end := r.seconds()
		s := segment{Segment{Subject: subject, Onset: start, Duration: end - start, ECD: truth.typical(start, end)}, map[string]measures{}}
		if r.end-r.start < shortestSegment || math.IsNaN(s.ECD) {
			continue
		}
		for _, t := range ranked {
			if !t.covers(r) {
				continue
			}
			if s.channels[t.name], err = measure(t.samples[r.start*stepSamples : r.end*stepSamples]); err != nil {
				return nil, err
			}
		}
		s.Alpha = s.channels[h[0].name][0]
		segments = append(segments, s)
	}
	return segments, nil
}
