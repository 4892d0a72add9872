package alphawave_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/alphawave"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/device"
)

func burst(start, end float64, kind detect.Kind) []detect.Event {
	return []detect.Event{{Time: start + 1, Onset: start, Kind: detect.AlphaStart}, {Time: end + 1, Onset: end, Kind: kind}}
}

// The counts are those of the paper for the starts of blocking closures.
func TestTableI(t *testing.T) {
	var sensitivity, precision []float64
	for _, c := range [][3]int{{20, 1, 0}, {17, 1, 1}, {25, 2, 1}, {15, 1, 0}, {28, 4, 1}, {29, 1, 2}, {11, 1, 3}, {20, 2, 2}} {
		tp, fp, fn := c[0], c[1], c[2]
		labels := []device.Label{{Duration: 1000, Name: "open"}}
		var events []detect.Event
		for i := range tp + fp + fn {
			at := float64(10 * (i + 1))
			if i < tp+fp {
				events = append(events, burst(at+0.4, at+3, detect.AlphaBlocked)...)
			}
			if i >= fp {
				labels = append(labels, device.Label{Onset: at, Duration: 3, Name: "closed"})
			}
		}
		e, err := alphawave.Evaluate(labels, events)
		require.NoError(t, err)
		sensitivity, precision = append(sensitivity, 100*e.Blocking.Start.Sensitivity()), append(precision, 100*e.Blocking.Start.Precision())
	}
	summary := func(x []float64) string { return fmt.Sprintf("%.1f ± %.1f", stat.Mean(x, nil), stat.StdDev(x, nil)) }
	require.Equal(t, "93.8 ± 6.9", summary(sensitivity))
	require.Equal(t, "92.8 ± 2.9", summary(precision))
}

func TestEvaluate(t *testing.T) {
	labels := []device.Label{
		{Duration: 60, Name: "Eyes open"}, {Onset: 10, Duration: 4, Name: "closed"}, {Onset: 20, Duration: 4, Name: "closed"},
		{Onset: 30, Duration: 10, Name: "closed"}, {Onset: 34, Name: "sleep-onset"}, {Onset: 50, Duration: 5, Name: "ignore"},
	}
	var events []detect.Event
	for _, b := range [][]detect.Event{
		burst(10, 14.7, detect.AlphaEnd),   // ends too late
		burst(20, 24, detect.SleepOnset),   // of the wrong kind
		burst(30, 34.7, detect.SleepOnset), // as late, but a split
		burst(51, 53, detect.SleepOnset),   // ignored
		burst(70, 73, detect.AlphaBlocked), // not labelled
	} {
		events = append(events, b...)
	}
	e, err := alphawave.Evaluate(labels, events)
	require.NoError(t, err)
	require.Equal(t, alphawave.Evaluation{
		Blocking:    alphawave.Outcome{Start: eval.Counts{TP: 2}, End: eval.Counts{FP: 1, FN: 2}, Overlap: 0.5},
		Attenuation: alphawave.Outcome{Start: eval.Counts{TP: 1}, End: eval.Counts{TP: 1, FP: 1}, Overlap: 1},
	}, e)

	_, err = alphawave.Evaluate(labels, burst(math.NaN(), 1, detect.AlphaEnd))
	require.ErrorContains(t, err, "alphawave: ")
}
