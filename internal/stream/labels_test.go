package stream

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

func TestTimeline(t *testing.T) {
	line := NewTimeline([]device.Label{
		{Onset: 10, Duration: 10, Name: "open"},
		{Onset: 0, Duration: 9.999, Name: "Eyes Open"},
		{Onset: 4, Duration: 2, Name: "CLOSED"},
		{Onset: 15, Name: "ignore"},
		{Onset: 12, Duration: 1, Name: "beep"},
		{Onset: 30, Duration: 5, Name: "closed"},
	}, detect.Open, detect.Closed)
	require.Equal(t, []Span{{0, 4, "open"}, {4, 6, "closed"}, {6, 20, "open"}, {30, 35, "closed"}}, line.Spans)
	for span, want := range map[[2]float64]detect.Kind{
		{0, 4}: "open", {3, 5}: "", {4, 6}: "closed", {9, 13}: "open", {14, 16}: "", {16, 20}: "open", {25, 26}: "", {34, 36}: "",
	} {
		require.Equal(t, want, line.Over(span[0], span[1]), span)
	}
}
