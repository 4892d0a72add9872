package regress_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/regress"
)

// These tests repeat figures from Li and Chung, Sensors 14, 2014, who estimate
// eyelid closure from occipital alpha.

const printed = 0.0005 // the rounding of three decimals

func TestPaperTable2(t *testing.T) {
	alpha, closure := []float64{40.4, 49.1, 52.1, 84.7, 85.2}, []float64{0, 19, 47, 80, 100}
	slope, intercept, err := regress.FitLine(alpha, closure)
	require.NoError(t, err)
	require.InDelta(t, 1.8787, slope, printed/10)
	require.InDelta(t, -67.846, intercept, printed)
	estimate := make([]float64, len(alpha))
	for i, a := range alpha {
		estimate[i] = slope*a + intercept
	}
	require.InDelta(t, 0.917, must(regress.R2(closure, estimate)), printed)
}

func TestPaperTable6(t *testing.T) {
	for name, c := range map[string]struct {
		subjects                 []float64 // men by day, men by night, women by day, women by night
		mean, sd, bySex, byLight float64
	}{
		"r2": {[]float64{
			0.947, 0.978, 0.931, 1.000, 0.894, 0.888, 1.000, 0.874, 0.967, 0.942,
			0.902, 0.987, 0.937, 0.932, 0.975, 0.868, 0.918, 0.905, 0.784, 0.966,
		}, 0.930, 0.053, 0.505, 0.120},
		"MSE": {[]float64{
			0.007, 0.009, 0.010, 0.001, 0.015, 0.022, 0.001, 0.017, 0.005, 0.007,
			0.019, 0.005, 0.029, 0.026, 0.017, 0.018, 0.010, 0.016, 0.030, 0.004,
		}, 0.013, 0.009, 0.347, 0.847},
	} {
		t.Run(name, func(t *testing.T) {
			all := must(regress.BlandAltman(make([]float64, len(c.subjects)), c.subjects))
			require.InDelta(t, c.mean, all.Bias, printed)
			require.InDelta(t, c.sd, all.SD, printed)

			var sex, light [2][]float64
			for i, v := range c.subjects {
				light[i/5%2] = append(light[i/5%2], v)
				// These subjects did not show every degree of closure.
				if !slices.Contains([]int{4, 7, 11, 13, 15}, i+1) {
					sex[i/10] = append(sex[i/10], v)
				}
			}
			require.InDelta(t, c.bySex, must(regress.PooledTTest(sex[0], sex[1])).P, printed)
			require.InDelta(t, c.byLight, must(regress.PooledTTest(light[0], light[1])).P, printed)
		})
	}
}
