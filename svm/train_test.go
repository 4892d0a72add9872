package svm

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

func TestTrainingRefusesBadInput(t *testing.T) {
	x, y := blobs(1, 4, 2, 2)
	for want, s := range map[string]Settings{
		"svm: C is -1":                    {C: -1},
		"svm: Epsilon is NaN":             {Epsilon: math.NaN()},
		"svm: Tolerance is +Inf":          {Tolerance: math.Inf(1)},
		"svm: MaxIterations is -1":        {MaxIterations: -1},
		"svm: CacheBytes is -1":           {CacheBytes: -1},
		"svm: Workers is -1":              {Workers: -1},
		"svm: unknown kernel 9":           {Kernel: 9},
		"svm: gamma is -2":                {Gamma: -2},
		"svm: coef0 is NaN":               {Coef0: math.NaN()},
		"svm: degree is 101":              {Degree: 101},
		"svm: row 0 is too large":         {Kernel: Polynomial, Degree: 100, Coef0: 100},
		"a weight for class 5, but no":    {ClassWeights: map[int]float64{5: 1}},
		"svm: the weight of class 1 is 0": {ClassWeights: map[int]float64{1: 0}},
	} {
		_, err := TrainClassifier(t.Context(), x, y, s)
		require.ErrorContains(t, err, want)
	}
	require.Equal(t, "Kernel(9)", Kernel(9).String())

	for _, tt := range []struct {
		x    mat.Matrix
		y    []int
		want string
	}{
		{nil, nil, "svm: no rows"},
		{&mat.Dense{}, nil, "svm: no rows"},
		{x, y[:3], "svm: 4 rows but 3 labels"},
		{x, []int{2, 2, 2, 2}, "all 4 rows are of class 2"},
		{mat.NewDense(2, 2, []float64{1, 2, math.NaN(), 4}), y[:2], "svm: row 1, column 0 is NaN"},
		{mat.NewDense(2, 1, []float64{1e300, -1e300}), y[:2], "svm: column 0 is too large"},
		{mat.NewDense(300, 1, nil), upTo(300), "svm: 300 classes; the limit is 256"},
	} {
		_, err := TrainClassifier(t.Context(), tt.x, tt.y, Settings{})
		require.ErrorContains(t, err, tt.want)
		_, err = TrainCalibrated(t.Context(), tt.x, tt.y, Settings{})
		require.Error(t, err)
	}

	_, err := TrainRegressor(t.Context(), nil, nil, Settings{})
	require.EqualError(t, err, "svm: no rows")
	_, err = TrainRegressor(t.Context(), x, []float64{1, 2, math.Inf(1), 4}, Settings{})
	require.EqualError(t, err, "svm: the target of row 2 is +Inf")
	_, err = TrainRegressor(t.Context(), x, []float64{1e308, -1e308, 1e308, 0}, Settings{C: 1e308})
	require.ErrorIs(t, err, errOverflow)
}

func TestDegenerateData(t *testing.T) {
	same := mat.NewDense(5, 2, slices.Repeat([]float64{3}, 10))
	for _, k := range allKernels {
		// Rows that cannot be told apart get the commoner class and the median.
		c := mustClassifier(t, same, []int{1, 4, 4, 1, 4}, Settings{Kernel: k})
		require.Equal(t, 4, c.Predict([]float64{3, 3}), k)
		r := mustRegressor(t, same, []float64{1, 2, 3, 4, 50}, Settings{Kernel: k})
		require.InDelta(t, 3, r.Predict([]float64{3, 3}), 0.101, k)

		// A constant target, and a single row, need no vectors.
		for _, rows := range []int{1, 9} {
			x, _ := blobs(1, rows, 2, 1)
			r = mustRegressor(t, x, slices.Repeat([]float64{7}, rows), Settings{Kernel: k})
			require.InDelta(t, 7, r.Predict([]float64{5, 5}), 1e-12, k)
			require.Equal(t, Report{Converged: true}, r.Report())
			require.Equal(t, r, roundTrip(t, r))
		}
	}
}

func TestUnscaledDataDoesNotHang(t *testing.T) {
	x, y := mat.NewDense(2, 2, []float64{1, 99999, 2, 99999}), []int{0, 1}
	for _, unscaled := range []bool{false, true} {
		c := mustClassifier(t, x, y, Settings{Kernel: Polynomial, Degree: 2, Coef0: 1, Unscaled: unscaled})
		require.Less(t, c.Report().Iterations, 100)
		require.Equal(t, 1.0, accuracy(c.Predict, x, y))
	}

	// These need millions of steps as they are, and few once scaled.
	x, y = blobs(1, 100, 3, 2)
	x.Scale(1e4, x)
	s := Settings{Kernel: Polynomial, Degree: 1, Unscaled: true, MaxIterations: 5000}
	report := mustClassifier(t, x, y, s).Report()
	require.False(t, report.Converged)
	require.Equal(t, 5000, report.Iterations)
	require.Greater(t, report.Violation, 1e-3)
	s.Unscaled = false
	require.True(t, mustClassifier(t, x, y, s).Report().Converged)
}

func TestUnreachableToleranceStopsEarly(t *testing.T) {
	x, y := blobs(1, 50, 3, 2)
	report := mustClassifier(t, x, y, Settings{Tolerance: 1e-300}).Report()
	require.Less(t, report.Iterations, 100_000)
	require.Less(t, report.Violation, 1e-12)
}

func TestCancellation(t *testing.T) {
	x, y := blobs(1, 300, 3, 3)
	for _, workers := range []int{1, 3} {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		s := Settings{Kernel: Polynomial, Degree: 1, C: 1e9, Workers: workers, Progress: func(Progress) { calls++; cancel() }}
		_, err := TrainClassifier(ctx, x, y, s)
		require.ErrorIs(t, err, context.Canceled)
		require.LessOrEqual(t, calls, workers)
		_, err = TrainRegressor(ctx, x, make([]float64, 300), s)
		require.ErrorIs(t, err, context.Canceled)
		_, err = TrainCalibrated(ctx, x, y, s)
		require.ErrorIs(t, err, context.Canceled)
	}
}

func TestProgress(t *testing.T) {
	x, y := blobs(1, 150, 3, 3)
	var seen []Progress
	s := Settings{Kernel: Polynomial, Degree: 1, C: 300, Workers: 2, Progress: func(p Progress) { seen = append(seen, p) }}
	_, err := TrainCalibrated(t.Context(), x, y, s)
	require.NoError(t, err)
	require.True(t, slices.IsSortedFunc(seen, func(a, b Progress) int { return a.Solved - b.Solved }))
	require.True(t, slices.ContainsFunc(seen, func(p Progress) bool { return p.Iterations == 1000 }))
	last := seen[len(seen)-1]
	require.Equal(t, []int{18, 18}, []int{last.Solved, last.Problems})
	require.Less(t, last.Violation, 1e-3)
}

func TestWorkersAndCacheDoNotChangeTheModel(t *testing.T) {
	for _, features := range []int{3, cheapFeatures + 1} {
		x, y := blobs(1, 600, features, 3)
		before := mat.DenseCopyOf(x)
		want := mustClassifier(t, x, y, Settings{C: 5})
		for _, s := range []Settings{{C: 5, Workers: 8}, {C: 5, CacheBytes: 1}, {C: 5, Workers: 2, CacheBytes: 300_000}} {
			require.Equal(t, want, mustClassifier(t, x, y, s))
		}
		require.Equal(t, before, x)
	}
}

func TestScalingIsPartOfTheModel(t *testing.T) {
	x, y := blobs(1, 100, 2, 2)
	var volts mat.Dense
	volts.Apply(func(_, j int, v float64) float64 { return []float64{1e-6 * v, 4000 + 50*v}[j] }, x)
	s := Settings{Tolerance: 1e-9}
	a, b := mustClassifier(t, x, y, s), mustClassifier(t, &volts, y, s)
	for i := range y {
		require.InDeltaSlice(t, a.Decision(nil, x.RawRowView(i)), b.Decision(nil, volts.RawRowView(i)), 1e-6)
	}
}

func TestClassWeights(t *testing.T) {
	x, y := blobs(1, 400, 12, 10)
	for i := range y {
		y[i] = min(y[i], 1) // one row in ten is of class 0
	}
	recall := func(c *Classifier) (found int) {
		for i := 0; i < len(y); i += 10 {
			found += 1 - c.Predict(x.RawRowView(i))
		}
		return found
	}
	balanced := mustClassifier(t, x, y, Settings{C: 0.1, Balanced: true})
	require.Less(t, recall(mustClassifier(t, x, y, Settings{C: 0.1})), 5)
	require.Greater(t, recall(balanced), 30)
	require.Equal(t, balanced, mustClassifier(t, x, y, Settings{C: 0.1, ClassWeights: map[int]float64{0: 5, 1: 400.0 / 720}}))
}

func TestColumnOfRoundingErrorIsIgnored(t *testing.T) {
	x, y := blobs(1, 200, 3, 2)
	x.SetCol(2, make([]float64, len(y)))
	without := mustClassifier(t, x, y, Settings{})
	for _, level := range []float64{1e-9, 1, -4000, 1e20} {
		for i := range y {
			x.Set(i, 2, level*(1+0x1p-52*float64(i%3)))
		}
		c := mustClassifier(t, x, y, Settings{})
		for _, row := range [][]float64{{2, 0, 0}, {0, 2, 0}} {
			want := without.Decision(nil, row)
			row[2] = level * (1 + 1e-14)
			require.InDeltaSlice(t, want, c.Decision(nil, row), 1e-9, "level %g", level)
		}
	}
}
