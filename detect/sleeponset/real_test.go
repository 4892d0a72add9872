package sleeponset_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/detect/sleeponset"
)

func TestRealRecordings(t *testing.T) {
	if testing.Short() {
		t.Skip("whole nights take some seconds")
	}
	score := func(t *testing.T, s sleeponset.Settings) float64 {
		cases := testkit.Cases(t, "sleep")
		byLevel := eval.NewConfusion(sleeponset.Levels()...)
		var warnings, hours float64
		figure := testkit.Score(t, "sleep", func(i int, c testkit.Case) []detect.Event {
			s.Roles = c.Roles
			events := testkit.Run(t, train(t, s, c.Train...), c.Test)
			levels, err := eval.States(cases[i].Test.Labels, events, eval.Each(sleeponset.Levels()...), 0)
			require.NoError(t, err)
			byLevel.Merge(&levels.Confusion)
			warnings, hours = warnings+float64(len(only(events, detect.Warning))), hours+c.Test.Duration()/3600
			return events
		})
		t.Logf("%.1f warnings an hour; by level:\n%v", warnings/hours, byLevel)
		return figure
	}
	t.Run("default", func(t *testing.T) { require.GreaterOrEqual(t, score(t, sleeponset.Settings{}), 0.88) })
	t.Run("paper", func(t *testing.T) { require.InDelta(t, 0.638, score(t, sleeponset.Settings{Paper: true}), 0.03) })
}
