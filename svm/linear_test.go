package svm

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Newton's method alone must pass SMO's stopping test, at SMO's optimum.
func TestLinearSolverLeavesSMONothingToDo(t *testing.T) {
	rng, quiet := rand.New(rand.NewPCG(7, 8)), func(int, float64) {}
	set := Settings{Kernel: Linear, Tolerance: 1e-6, MaxIterations: 1e7}
	for trial := range 60 {
		p := randomProblem(rng, 10+rng.IntN(150), trial%2 == 0)
		for _, row := range p.rows {
			switch trial % 3 {
			case 1: // many rows alike
				for j, v := range row {
					row[j] = math.Round(v)
				}
			case 2: // collinear columns
				row[len(row)-1] = row[0]
			}
		}
		c := newCache(len(p.rows), 1<<20)
		want, err := smo(t.Context(), p, set, c, 0, quiet)
		require.NoError(t, err)

		s := newLinearSolver(p)
		require.NoError(t, s.solve(t.Context(), set.Tolerance, set.MaxIterations))
		require.Less(t, s.iterations, 100, "trial %d", trial)
		require.InDelta(t, 0, floats.Sum(s.centre), 1e-10)
		p.start = s.centre
		got, err := smo(t.Context(), p, set, c, 0, quiet)
		require.NoError(t, err)
		require.True(t, got.report.Converged)
		require.Zero(t, got.report.Iterations, "trial %d", trial)
		require.InEpsilon(t, want.report.Objective, got.report.Objective, 1e-7, "trial %d", trial)
	}
}

func TestLinearTrainingIsShortWhateverTheScale(t *testing.T) {
	for _, c := range []struct{ cost, scale, offset float64 }{{1e-4, 1, 0}, {1e6, 1, 0}, {1, 100, 4000}} {
		x, y := blobs(1, 500, 10, 2)
		_, targets := wave(1, 500, 10)
		x.Apply(func(_, _ int, v float64) float64 { return c.scale*v + c.offset }, x)
		s := Settings{Kernel: Linear, C: c.cost, Unscaled: true}
		for _, report := range []Report{mustClassifier(t, x, y, s).Report(), mustRegressor(t, x, targets, s).Report()} {
			require.True(t, report.Converged, "%+v", c)
			require.Less(t, report.Iterations, 150, "%+v", c)
		}
	}
}

func TestLinearTrainingOnFewRows(t *testing.T) {
	for _, rows := range []int{20, 40, 100} {
		x, y := blobs(1, rows, 30, 2)
		targets := mat.Col(nil, 0, x)
		for i := range targets {
			targets[i] += math.Sin(float64(i))
		}
		linear := Settings{Kernel: Linear, Tolerance: 1e-7}
		dual := Settings{Kernel: Polynomial, Degree: 1, Gamma: 1, Tolerance: 1e-7}
		row := x.RawRowView(0)
		require.InDeltaSlice(t, mustClassifier(t, x, y, dual).Decision(nil, row), mustClassifier(t, x, y, linear).Decision(nil, row), 1e-5)
		require.InDelta(t, mustRegressor(t, x, targets, dual).Predict(row), mustRegressor(t, x, targets, linear).Predict(row), 1e-5)
	}
}

func TestLinearTrainingStops(t *testing.T) {
	x, y := blobs(1, 500, 10, 2)
	report := mustClassifier(t, x, y, Settings{Kernel: Linear, MaxIterations: 9}).Report()
	require.False(t, report.Converged)
	require.Equal(t, 9, report.Iterations)

	report = mustClassifier(t, x, y, Settings{Kernel: Linear, Tolerance: 1e-300, MaxIterations: 2000}).Report()
	require.Less(t, report.Violation, 1e-10)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := newLinearSolver(cClassification(rowViews(x), 250, 1, 1))
	require.ErrorIs(t, s.solve(ctx, 1e-3, 100), context.Canceled)
}
