package stream_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

func TestLabelNamesSayWhyLabelsAreOfNoUse(t *testing.T) {
	for want, labels := range map[string][]device.Label{
		`^there are no labels$`:                nil,
		`^the labels are "T0"$`:                {{Name: "T0", Duration: 5}},
		`"closed", but none has a duration$`:   {{Name: "open"}, {Name: "closed", Onset: 5}},
		`but 1 of 2 begin after the signal en`: {{Name: "open", Duration: 5000}, {Name: "closed", Onset: 5000, Duration: 5000}},
	} {
		r := &device.Recording{Samples: [][]float64{make([]float64, 1000)}, Labels: labels}
		r.Channels = []device.Channel{{Label: "O2", Rate: 100}}
		require.Regexp(t, want, stream.LabelNames([]*device.Recording{r}))
	}
}
