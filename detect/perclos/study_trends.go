package perclos

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// rank returns the trend of each feature on each channel, the strongest first.
func rank(segments []segment, subjects int) []Trend {
	channels := map[string]featureRow{}
	for _, s := range segments {
		maps.Copy(channels, s.channels)
	}
	var trends []Trend
	for _, channel := range slices.Sorted(maps.Keys(channels)) {
		for feature := range featureNames {
			trends = append(trends, trend(segments, subjects, channel, feature))
		}
	}
	// NaN is less than any number, and so comes last.
	slices.SortStableFunc(trends, func(a, b Trend) int { return cmp.Compare(math.Abs(b.Correlation), math.Abs(a.Correlation)) })
	return trends
}

func trend(segments []segment, subjects int, channel string, feature int) Trend {
	values, ecd := make([][]float64, subjects), make([][]float64, subjects)
	var byGroup [len(groupNames)][]float64
	for _, s := range segments {
		if m, ok := s.channels[channel]; ok {
			values[s.Subject], ecd[s.Subject] = append(values[s.Subject], m[feature]), append(ecd[s.Subject], s.ECD)
			byGroup[GroupOf(s.ECD)] = append(byGroup[GroupOf(s.ECD)], m[feature])
		}
	}
	t := Trend{Channel: channel, Feature: featureNames[feature]}
	for g, x := range byGroup {
		t.Means[g] = stat.Mean(x, nil)
	}
	var correlations []float64
	for i, x := range values {
		if len(x) < 2 {
			continue
		}
		r := stat.Correlation(x, ecd[i], nil)
		if r > 0 {
			t.Rising++
		} else if r < 0 {
			t.Falling++
		}
		correlations = append(correlations, r)
	}
	t.Correlation = stat.Mean(numbers(correlations), nil)
	return t
}

// numbers returns a copy of x without its NaNs.
func numbers(x []float64) []float64 { return slices.DeleteFunc(slices.Clone(x), math.IsNaN) }
