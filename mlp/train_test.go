package mlp

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func noise(rows, cols int, seed uint64) *mat.Dense {
	rng := rand.New(rand.NewPCG(seed, 0))
	x := mat.NewDense(rows, cols, nil)
	x.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, x)
	return x
}

// checkerboard returns four clusters whose classes, -7 and 3, no line separates.
func checkerboard(rows int, seed uint64) (*mat.Dense, []int) {
	x, y := noise(rows, 2, seed), make([]int, rows)
	for i := range y {
		a, b := i%2, i/2%2
		floats.Add(x.RawRowView(i), []float64{10 * float64(a), 10 * float64(b)})
		y[i] = 10*(a^b) - 7
	}
	return x, y
}

// wave returns a smooth function whose columns and targets are far from unit size.
func wave(rows int, seed uint64) (*mat.Dense, []float64) {
	x, y := noise(rows, 2, seed), make([]float64, rows)
	for i := range y {
		row := x.RawRowView(i)
		y[i] = 5000 + 100*(math.Sin(row[0])+math.Tanh(row[1]))
		row[0], row[1] = 1e6+1e3*row[0], 1e-6*row[1]
	}
	return x, y
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestClassifierLearns(t *testing.T) {
	x, y := checkerboard(64, 1)
	fresh, want := checkerboard(64, 2)
	for name, s := range map[string]Settings{
		"default":  {Epochs: 400},
		"deep":     {Hidden: []int{12, 9, 5}, Activation: ReLU, LearningRate: 0.01},
		"wide":     {Hidden: []int{narrowUnits + 1}, Activation: ReLU, Epochs: 50},
		"momentum": {Hidden: []int{6}, Optimizer: Momentum, LearningRate: 0.1, Output: Sigmoid},
		"linear":   {Hidden: []int{6}, LearningRate: 0.02, Output: Linear},
		"online":   {Hidden: []int{6}, Optimizer: SteepestDescent, LearningRate: 0.1, Output: Tanh, BatchSize: 1, Epochs: 40},
		"batch":    {Hidden: []int{6}, Optimizer: SteepestDescent, LearningRate: 1, Loss: SquaredError, BatchSize: FullBatch, Epochs: 400},
	} {
		t.Run(name, func(t *testing.T) {
			c, err := TrainClassifier(t.Context(), x, y, s)
			require.NoError(t, err)
			require.Equal(t, []int{-7, 3}, c.Classes())
			require.Equal(t, want, must(c.PredictBatch(nil, fresh, 1)))

			row, p := fresh.RawRowView(1), make([]float64, 2)
			c.Probabilities(p, row)
			require.InDelta(t, 1, floats.Sum(p), rounding)
			require.Greater(t, p[1], 0.6)
			require.Zero(t, testing.AllocsPerRun(10, func() { c.Predict(row); c.Probabilities(p, row) }))

			lost := []float64{1, math.NaN()}
			require.Equal(t, -7, c.Predict(lost))
			require.True(t, math.IsNaN(c.Probabilities(p, lost)[0]))
			require.InDelta(t, 1, floats.Sum(c.Probabilities(p, []float64{1e100, -1e100})), rounding)
			require.PanicsWithValue(t, "mlp: 1 values for a model of 2 features", func() { c.Predict(row[1:]) })
			require.Panics(t, func() { c.Outputs(p[1:], row) })
		})
	}
}

func TestRegressorLearnsInAnyUnits(t *testing.T) {
	x, y := wave(300, 1)
	fresh, want := wave(100, 2)
	r, err := TrainRegressor(t.Context(), x, y, Settings{
		Hidden: []int{8}, LearningRate: 0.02, Validation: &Validation{X: fresh, Targets: want}, Patience: 50,
	})
	require.NoError(t, err)
	fresh, want = wave(100, 3)
	rms := floats.Distance(want, must(r.PredictBatch(nil, fresh, 1)), 2) / 10
	require.Less(t, rms, 5.0)
	require.True(t, math.IsNaN(r.Predict([]float64{math.NaN(), 0})))
	require.Zero(t, testing.AllocsPerRun(10, func() { r.Predict(x.RawRowView(0)) }))
}

func TestNoHiddenLayerIsLeastSquares(t *testing.T) {
	x, y := noise(50, 2, 1), make([]float64, 50)
	for i := range y {
		y[i] = 2*x.At(i, 0) - 3*x.At(i, 1) + 1
	}
	for _, raw := range []bool{false, true} {
		s := Settings{Hidden: []int{}, Optimizer: SteepestDescent, LearningRate: 0.5, BatchSize: FullBatch, Unscaled: raw}
		require.InDelta(t, -9, must(TrainRegressor(t.Context(), x, y, s)).Predict([]float64{10, 10}), rounding)
	}
}

func TestConstants(t *testing.T) {
	x, y := wave(40, 1)
	x.SetCol(1, slices.Repeat([]float64{0.1}, 40))
	x.Set(3, 1, math.Nextafter(0.1, 1))
	r := must(TrainRegressor(t.Context(), x, y, Settings{Epochs: 5}))
	require.InDelta(t, r.Predict([]float64{1e6, 0.1}), r.Predict([]float64{1e6, 1e3}), rounding)

	r = must(TrainRegressor(t.Context(), x, slices.Repeat([]float64{1e-6}, 40), Settings{Epochs: 5}))
	require.Equal(t, 1e-6, r.Predict([]float64{1, 2}))
}

func TestSeedDeterminesModel(t *testing.T) {
	x, y := checkerboard(100, 1)
	before := mat.DenseCopyOf(x)
	train := func(seed uint64) *Classifier {
		return must(TrainClassifier(t.Context(), x, y, Settings{Epochs: 3, Seed: seed}))
	}
	require.Equal(t, train(1), train(1))
	require.NotEqual(t, train(1), train(2))
	require.Equal(t, before, x)
}

func TestConcurrentPredictions(t *testing.T) {
	x, y := wave(200, 1)
	r := must(TrainRegressor(t.Context(), x, y, Settings{Epochs: 2}))
	want := must(r.PredictBatch(nil, x, 1))
	require.Equal(t, want, must(r.PredictBatch(nil, x, 4)))
}

// Each recording is noise on an offset of its own, with a label that means
// nothing. Windows held out at random share those offsets, and reward learning
// them by heart. Held-out recordings show at once that there is nothing to learn.
func TestEarlyStoppingUsesTheCallersRows(t *testing.T) {
	const width, windows = 16, 8
	cut := func(recordings int, seed uint64) (*mat.Dense, []int) {
		offsets, signals := noise(recordings, 1, seed), noise(recordings, width*(windows+1)/2, seed+1)
		x, y := mat.NewDense(recordings*windows, width, nil), make([]int, recordings*windows)
		for i := range y {
			r := i / windows
			x.SetRow(i, signals.RawRowView(r)[i%windows*width/2:][:width])
			floats.AddConst(20*offsets.At(r, 0), x.RawRowView(i))
			y[i] = r % 2
		}
		return x, y
	}
	x, y := cut(8, 1)
	held, labels := cut(40, 3)
	var history []float64
	s := Settings{LearningRate: 0.02, Patience: 5, Epochs: 500, Validation: &Validation{X: held, Labels: labels}}
	s.Progress = func(p Progress) { history = append(history, p.Validation) }
	stopped := must(TrainClassifier(t.Context(), x, y, s))

	best := floats.MinIdx(history) + 1
	require.Len(t, history, best+s.Patience)
	require.Less(t, len(history), 30)
	require.InDelta(t, math.Ln2, history[best-1], 0.1, "no better than chance")

	// The validation rows chose the epoch, and changed nothing else.
	s.Validation, s.Epochs = nil, best
	require.Equal(t, must(TrainClassifier(t.Context(), x, y, s)), stopped)
}

func TestL2ShrinksWeights(t *testing.T) {
	x, y := checkerboard(64, 1)
	size := func(l2 float64) float64 {
		c := must(TrainClassifier(t.Context(), x, y, Settings{L2: l2, LearningRate: 0.01, Epochs: 50}))
		return floats.Norm(slices.Concat(c.net.layers[1].Weights...), 2)
	}
	require.Less(t, size(0.1), size(0)/2)
}

func TestAnnealingSettles(t *testing.T) {
	x, y := noise(200, 1, 1), noise(200, 1, 2).RawMatrix().Data
	fit := func(s Settings) float64 {
		s.Hidden, s.Optimizer, s.LearningRate = []int{}, SteepestDescent, 0.2
		return must(TrainRegressor(t.Context(), x, y, s)).Predict([]float64{1})
	}
	best := fit(Settings{BatchSize: FullBatch})
	var constant, annealed float64
	for seed := range uint64(8) {
		constant += math.Abs(fit(Settings{BatchSize: 4, Seed: seed}) - best)
		annealed += math.Abs(fit(Settings{BatchSize: 4, Seed: seed, Anneal: true}) - best)
	}
	require.Less(t, annealed, constant/10)
}

func TestDivergenceIsAnError(t *testing.T) {
	x, y := wave(64, 1)
	for _, s := range []Settings{
		{Activation: ReLU, Optimizer: SteepestDescent, LearningRate: 10},
		{Optimizer: Momentum, LearningRate: 1e300},
		{Optimizer: SteepestDescent, LearningRate: 100, BatchSize: FullBatch, Epochs: 1},
		{LearningRate: 1e200, BatchSize: FullBatch, Epochs: 1, Validation: &Validation{X: x, Targets: y}},
	} {
		r, err := TrainRegressor(t.Context(), x, y, s)
		require.ErrorIs(t, err, ErrDiverged)
		require.Nil(t, r)
	}

	// Saturated units keep this loss finite.
	_, labels := checkerboard(64, 1)
	_, err := TrainClassifier(t.Context(), x, labels, Settings{Optimizer: SteepestDescent, LearningRate: 1000})
	require.ErrorIs(t, err, ErrDiverged)
	require.ErrorContains(t, err, "by epoch 200; try a LearningRate below 1000")
}

func TestCancellation(t *testing.T) {
	x, y := checkerboard(64, 1)
	for _, s := range []Settings{{Epochs: math.MaxInt}, {Epochs: 3}} {
		ctx, cancel := context.WithCancel(t.Context())
		last := 0
		s.Progress = func(p Progress) {
			if last = p.Epoch; last == 3 {
				cancel()
			}
		}
		_, err := TrainClassifier(ctx, x, y, s)
		cancel()
		require.ErrorIs(t, err, context.Canceled)
		require.Equal(t, 3, last)
	}
}

func TestBadInput(t *testing.T) {
	x := mat.NewDense(2, 2, []float64{1, 2, 3, 5})
	nan := mat.NewDense(2, 2, []float64{1, 2, math.NaN(), 5})
	huge := mat.NewDense(2, 2, []float64{1, 1e300, 3, -1e300})
	labels, values := []int{0, 1}, []float64{0, 1}
	classify := func(x mat.Matrix, y []int, s Settings) error {
		_, err := TrainClassifier(t.Context(), x, y, s)
		return err
	}
	regress := func(x mat.Matrix, y []float64, s Settings) error {
		_, err := TrainRegressor(t.Context(), x, y, s)
		return err
	}
	for want, s := range map[string]Settings{
		"layer 1 has 0 units":                 {Hidden: []int{3, 0}},
		"layer 0 has 5000 units":              {Hidden: []int{5000}},
		"65 layers":                           {Hidden: make([]int, 64)},
		"more than the limit of 16777216":     {Hidden: []int{4096, 4096}},
		"hidden layers cannot be softmax":     {Activation: Softmax},
		"cannot be Activation(9)":             {Activation: 9},
		"relu":                                {Output: ReLU},
		"unknown loss 7":                      {Loss: 7},
		"sigmoid outputs, not linear":         {Output: Linear, Loss: CrossEntropy},
		"unknown optimizer -1":                {Optimizer: -1},
		"LearningRate is NaN":                 {LearningRate: math.NaN()},
		"the momentum is 1":                   {Momentum: 1},
		"L2 is -1":                            {L2: -1},
		"BatchSize is -1":                     {BatchSize: -1},
		"epochs is -1":                        {Epochs: -1},
		"patience is -1":                      {Patience: -1},
		"validation set: no rows":             {Validation: &Validation{}},
		"validation set: row 1, column 0 is ": {Validation: &Validation{X: nan}},
		"validation set: 1 columns":           {Validation: &Validation{X: x.ColView(0)}},
		"validation set: 2 rows but 0":        {Validation: &Validation{X: x}},
	} {
		require.ErrorContains(t, classify(x, labels, s), want)
		require.ErrorContains(t, regress(x, values, s), want)
	}
	for want, err := range map[string]error{
		"no rows":                                              classify(nil, nil, Settings{}),
		"row 1, column 0 is NaN":                               regress(nan, values, Settings{}),
		"2 rows but 1 labels":                                  classify(x, labels[1:], Settings{}),
		"the target of row 1 is +Inf":                          regress(x, []float64{0, math.Inf(1)}, Settings{}),
		"column 1 is too large to scale":                       classify(huge, labels, Settings{}),
		"the targets are too large or too small to scale":      regress(x, []float64{1e300, 0}, Settings{}),
		"all 2 rows are of class 4; two classes are needed":    classify(x, []int{4, 4}, Settings{}),
		"the values are too large to train on without scaling": regress(x, []float64{1e300, 0}, Settings{Unscaled: true}),
		"validation set: row 1 is of class 2, which no training row is": classify(x, labels,
			Settings{Validation: &Validation{X: x, Labels: []int{0, 2}}}),
		"validation set: its values are too large to give a finite loss": regress(x, values,
			Settings{Validation: &Validation{X: x, Targets: []float64{0, 1e300}}}),
	} {
		require.EqualError(t, err, "mlp: "+want)
	}
	_, err := must(TrainClassifier(t.Context(), x, labels, Settings{Epochs: 1})).PredictBatch(nil, nan, 1)
	require.EqualError(t, err, "mlp: row 1, column 0 is NaN")
}

func BenchmarkTrainClassifier(b *testing.B) {
	textbook := Settings{
		Activation: Sigmoid, Output: Sigmoid, Loss: SquaredError,
		Optimizer: SteepestDescent, LearningRate: 0.2, BatchSize: FullBatch, Epochs: 5000,
	}
	for _, c := range []struct {
		name                string
		rows, cols, classes int
		Settings
	}{
		{"adam", 2000, 256, 5, Settings{Epochs: 100}},
		{"adam", 20000, 256, 5, Settings{Epochs: 100}},
		{"descent", 200, 128, 2, textbook},
		{"descent", 200, 256, 5, textbook},
		{"online", 200, 256, 5, Settings{Optimizer: SteepestDescent, BatchSize: 1, Epochs: 100}},
	} {
		b.Run(fmt.Sprintf("%s/%d-8-%d/rows=%d", c.name, c.cols, c.classes, c.rows), func(b *testing.B) {
			x, y := noise(c.rows, c.cols, 1), make([]int, c.rows)
			for i := range y {
				y[i] = argmax(x.RawRowView(i)[:c.classes])
			}
			c.Hidden = []int{8}
			b.ReportAllocs()
			for b.Loop() {
				must(TrainClassifier(b.Context(), x, y, c.Settings))
			}
		})
	}
}

func BenchmarkPredict(b *testing.B) {
	x := noise(5, 256, 1)
	c := must(TrainClassifier(b.Context(), x, sequence(5), Settings{Hidden: []int{8}, Epochs: 1}))
	b.ReportAllocs()
	for b.Loop() {
		c.Predict(x.RawRowView(0))
	}
}
