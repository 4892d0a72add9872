package ica

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/realdata"
)

// restingEEG returns the nine channels of a recording, from Fp1 and Fp2 to O2,
// above 1 Hz.
func restingEEG(t *testing.T, name string) mat.Matrix {
	r, err := auto.Load(realdata.Path(t, "eyes-rest", name), auto.Settings{})
	require.NoError(t, err)
	require.Len(t, r.Channels, 9)
	require.True(t, strings.HasPrefix(r.Channels[0].Label, "Fp1") && strings.HasPrefix(r.Channels[8].Label, "O2"))
	highPass, err := filter.HighPass(2, 1, r.Channels[0].Rate)
	require.NoError(t, err)
	for _, x := range r.Samples {
		highPass.ZeroPhase(x, x)
	}
	return mat.NewDense(9, len(r.Samples[0]), slices.Concat(r.Samples...)).T()
}

func TestRealBlinksAreRemovedFromUnseenSignal(t *testing.T) {
	for _, person := range []string{"S001", "S002", "S003", "S005", "S006"} {
		m := fit(t, restingEEG(t, person+"_calibration.edf"), Settings{})
		k, err := m.Blink(0, 1)
		require.NoError(t, err, person)
		m, err = m.Without(k)
		require.NoError(t, err)
		x := restingEEG(t, person+"_test.edf")
		y, err := m.CleanRows(x)
		require.NoError(t, err)

		peak := func(x mat.Matrix) float64 { return slices.Max(mat.Col(nil, 0, x)) }
		sd := func(x mat.Matrix) float64 { return features.StdDev(mat.Col(nil, 8, x)) }
		t.Logf("%s: the peak at Fp1 falls from %.0f to %.0f µV; σ at O2 goes from %.1f to %.1f µV", person, peak(x), peak(y), sd(x), sd(y))
		require.Less(t, peak(y), 0.6*peak(x), person)
		require.InEpsilon(t, sd(x), sd(y), 0.02, person)
	}
}
