package main

import (
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/internal/realdata"
)

// bounds holds the least value of figure and warned, and the most of any other measure. They
// are the manual's figures, less what another processor's rounding makes of the fitting.
type bounds map[int]float64

var untrained = map[string]bounds{
	"eyes-epoc":       {figure: 0.79, falseTime: 0.06, unknownTime: 0.03},
	"eyes-muse":       {figure: 0.8, falseWarnings: 2, unknownTime: 0.15},
	"eyes-blocks":     {figure: 0.945, unknownTime: 0.03},
	"eyelid-steps":    {figure: 0.91},
	"blinks":          {figure: 0.9},
	"blinks-headsets": {figure: 0.91},
	"eyes-rest":       {figure: 0.84, unknownTime: 0.03},
	"eyes-rest-muse":  {figure: 0.86, unknownTime: 0.03},
	"eyes-clinic":     {figure: 0.88, falseWarnings: 4.6, warned: 0.5, unknownTime: 0.03},
	"awake-muse":      {falseWarnings: 0.55, unknownTime: 0.03},
	"awake-daytime":   {falseWarnings: 2.5, unknownTime: 0.03},
	"drives":          {figure: 0.38, falseSpans: 0.03},
	"sleep":           {stage1Open: 0.33, stage2Open: 0.08, deepOpen: 0.01},
}

var calibrated = map[string]bounds{
	"eyes-rest":    {figure: 0.96},
	"eyes-clinic":  {figure: 0.945, falseWarnings: 2.6, warned: 0.78, unknownTime: 0.03},
	"eyes-muse":    {figure: 0.76, falseWarnings: 5, unknownTime: 0.15},
	"eyes-blocks":  {figure: 0.965},
	"eyelid-steps": {figure: 0.85},
}

func (b bounds) check(t *testing.T, sc score) {
	t.Helper()
	for measure, bound := range b {
		if got := sc[measure].value(); measure == figure || measure == warned {
			require.GreaterOrEqual(t, got, bound, "measure %d", measure)
		} else {
			require.LessOrEqual(t, got, bound, "measure %d", measure)
		}
	}
}

// Sets that the monitor is fitted to are scored by models that have not seen the person, and
// the others by the model that ships.
func TestRealAccuracy(t *testing.T) {
	if testing.Short() {
		t.Skip("the fitting takes minutes, and 8 GB")
	}
	defer debug.SetGCPercent(debug.SetGCPercent(gcPercent))
	sets, err := loadSets(realdata.Path(t))
	require.NoError(t, err)
	sessions, err := makeSessions(t.Context(), sets)
	require.NoError(t, err)
	m, err := fitModels(t.Context(), sessions, nil)
	require.NoError(t, err)
	m.all = monitor.Builtin()

	run := func(t *testing.T, set string, p protocol) score {
		if p.model == nil {
			p.model = m.blindToPerson
		}
		sc, err := p.run(t.Context(), find(sets, set))
		require.NoError(t, err)
		return sc
	}
	for set, b := range untrained {
		t.Run("untrained "+set, func(t *testing.T) { b.check(t, run(t, set, protocol{})) })
	}
	for set, b := range calibrated {
		t.Run("calibrated "+set, func(t *testing.T) { b.check(t, run(t, set, protocol{calibrated: true})) })
	}
	t.Run("the built-in model is much like those of the folds", func(t *testing.T) {
		fold := m.byFold[folds-1]
		require.Equal(t, fold.Credits(), m.all.Credits())
		again := run(t, "eyes-epoc", protocol{model: func(*set, trial) *monitor.Model { return fold }})
		require.InDelta(t, again[figure].value(), run(t, "eyes-epoc", protocol{})[figure].value(), 0.04)
	})
	t.Run("more leads are no worse", func(t *testing.T) {
		var last float64
		for _, leads := range []string{"O2", "O2 O1", "O2 O1 Fp1 Fp2", "O2 O1 Fp1 Fp2 P7 P8 C3 C4"} {
			p := protocol{leads: strings.Fields(leads)}
			mean := (run(t, "eyes-rest", p)[figure].value() + run(t, "eyes-clinic", p)[figure].value()) / 2
			require.Greater(t, mean, last-0.005, leads)
			last = mean
		}
	})
}
