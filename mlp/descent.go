package mlp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/vec"
)

// ErrDiverged reports that training made the network worse: the loss became
// infinite or NaN, or grew to a million times that of the random weights it
// began with, or ended at three times that. A lower [Settings.LearningRate]
// is the usual cure.
var ErrDiverged = errors.New("training diverged")

// The multiples of the initial loss that count as divergence, during training and
// at its end. Saturating units keep a runaway finite, so NaN is not enough of a test.
const (
	runaway = 1e6
	failed  = 3
)

// descend trains the weights of b.
func (p problem) descend(ctx context.Context, b *backprop, rng *rand.Rand, s Settings) error {
	order, held := sequence(p.train.len()), sequence(p.validation.len())
	initial, err := b.pass(ctx, p.train, order, false)
	if err != nil {
		return err
	}
	if !dataset.Finite(initial) {
		return errors.New("the values are too large to train on without scaling")
	}
	diverged := func(loss, limit float64, epoch int) error {
		// Random weights can be lucky on a few rows; ½ is about their usual loss.
		if loss <= limit*max(initial, 0.5) {
			return nil
		}
		return fmt.Errorf("%w: the loss went from %.3g to %.3g by epoch %d; try a LearningRate below %v",
			ErrDiverged, initial, loss, epoch, s.LearningRate)
	}

	opt := newOptimizer(len(b.params), s)
	var best []float64
	kept, least := 0, math.Inf(1) // the epoch whose weights will be returned
	for epoch := 1; epoch <= s.Epochs && epoch-kept <= s.Patience; epoch++ {
		if s.BatchSize < len(order) {
			rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		}
		if s.Anneal {
			opt.rate = s.LearningRate * (1 - float64(epoch-1)/float64(s.Epochs))
		}
		report := Progress{Epoch: epoch}
		for batch := range slices.Chunk(order, min(s.BatchSize, len(order))) {
			loss, err := b.pass(ctx, p.train, batch, true)
			if err != nil {
				return err
			}
			report.Loss += loss * float64(len(batch)) / float64(len(order))
			opt.step(b.params, b.grad)
		}
		if err := diverged(report.Loss, runaway, epoch); err != nil {
			return err
		}
		if len(held) == 0 {
			kept = epoch
		} else if report.Validation, err = b.pass(ctx, p.validation, held, false); err != nil {
			return err
		} else if report.Validation < least {
			kept, least, best = epoch, report.Validation, append(best[:0], b.params...)
		}
		if s.Progress != nil {
			s.Progress(report)
		}
	}
	copy(b.params, best)

	final, err := b.pass(ctx, p.train, order, false)
	if err != nil {
		return err
	}
	if err := diverged(final, failed, max(kept, 1)); err != nil {
		return err
	}
	if kept == 0 {
		return errors.New("validation set: its values are too large to give a finite loss")
	}
	return nil
}

// sequence returns 0, 1, ..., n-1.
func sequence(n int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = i
	}
	return s
}

// An optimizer holds the state of an [Optimizer] between steps.
type optimizer struct {
	rule           Optimizer
	rate, momentum float64
	mean, square   []float64 // running averages of the gradient, or the velocity
	decay1, decay2 float64   // β₁ and β₂ to the power of the steps taken
}

func newOptimizer(size int, s Settings) *optimizer {
	return &optimizer{s.Optimizer, s.LearningRate, s.Momentum, make([]float64, size), make([]float64, size), 1, 1}
}

// step moves params, and may overwrite grad.
func (o *optimizer) step(params, grad []float64) {
	switch o.rule {
	case Adam:
		const beta2, epsilon = 0.999, 1e-8
		if max(o.decay1, o.decay2) > 1e-20 { // Below that, they no longer matter.
			o.decay1, o.decay2 = o.decay1*o.momentum, o.decay2*beta2
		}
		step := o.rate * math.Sqrt(1-o.decay2) / (1 - o.decay1)
		vec.Adam(params, o.mean, o.square, grad, vec.AdamRates{Beta1: o.momentum, Beta2: beta2, Step: step, Epsilon: epsilon})
	case Momentum:
		vec.AddScaled(grad, o.momentum, o.mean)
		copy(o.mean, grad)
		fallthrough
	case SteepestDescent:
		vec.AddScaled(params, -o.rate, grad)
	}
}
