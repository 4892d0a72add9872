package svm

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/vec"
)

func TestBasisKeepsItsDigits(t *testing.T) {
	const n, features = 39, 7
	for _, c := range []struct {
		offset, gap float64 // of all rows, and between two clusters of them
		byDistance  bool
	}{{0, 0, false}, {1e7, 0, false}, {0, 100, false}, {0, 1e6, true}} {
		x, _ := blobs(1, n, features, 1)
		rows := rowViews(x)
		for i, row := range rows {
			floats.AddConst(c.offset+c.gap*float64(i%2), row)
		}
		k := kernel{kind: RBF, gamma: 0.2}
		b := newBasis(k, features, rows)
		b.set(rows)
		require.Equal(t, c.byDistance, b.byDistance())

		all, one, queries := matrix(n, vec.PanelCount(n)), make([]float64, vec.PanelCount(n)), make([]query, n)
		for i, row := range rows {
			queries[i] = b.query(make([]float64, b.width), row)
		}
		b.rows(all, 0, queries)
		for i, u := range rows {
			b.row(one, 0, queries[i])
			require.Equal(t, one, all[i])
			for j, v := range rows {
				require.InDelta(t, naiveKernel(k, u, v), one[j], 5e-12, "%+v", c)
			}
		}
	}
}

func TestRowFarFromEveryVectorGetsTheBias(t *testing.T) {
	x, y := wave(1, 50, 2)
	r := mustRegressor(t, x, y, Settings{Unscaled: true, Gamma: 3})
	for _, far := range []float64{1e3, 1e150, -1e200, math.MaxFloat64, math.Inf(1)} {
		require.Equal(t, r.m.bias[0], r.Predict([]float64{far, 0}))
	}
}
