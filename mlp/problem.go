package mlp

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

// samples are rows with their targets: class numbers or values, but not both.
type samples struct {
	x     *mat.Dense
	class []int
	value []float64
}

func (s samples) len() int { return len(s.class) + len(s.value) }

// samples checks the validation rows and has pair add their targets. It returns
// no samples if v is nil.
func (v *Validation) samples(cols int, pair func(*mat.Dense) (samples, error)) (s samples, err error) {
	if v == nil {
		return samples{}, nil
	}
	x, err := dataset.Copy(v.X)
	switch {
	case err != nil:
	case x.RawMatrix().Cols != cols:
		err = fmt.Errorf("%d columns, but the training rows have %d", x.RawMatrix().Cols, cols)
	default:
		s, err = pair(x)
	}
	if err != nil {
		return samples{}, fmt.Errorf("validation set: %w", err)
	}
	return s, nil
}

// A problem is what classification and regression have in common. It owns its
// samples.
type problem struct {
	train, validation samples
	outputs           int
}

// solve scales the rows, trains a network on them, and folds the scaling into it.
// The settings must be resolved.
func (p problem) solve(ctx context.Context, s Settings) (network, error) {
	_, cols := p.train.x.Dims()
	rng := rand.New(rand.NewPCG(s.Seed, 0))
	b := newBackprop(s.sizes(cols, p.outputs), s)
	b.randomise(rng)

	var scaling dataset.Scaling
	if !s.Unscaled {
		var err error
		if scaling, err = dataset.StandardizeVarying(p.train.x); err != nil {
			return network{}, err
		}
		scaling.ApplyRows(p.train.x)
		if p.validation.len() > 0 {
			scaling.ApplyRows(p.validation.x)
		}
	}
	if err := p.descend(ctx, b, rng, s); err != nil {
		return network{}, err
	}

	net := b.network()
	first := net.layers[0]
	for unit, w := range first.Weights {
		for j, factor := range scaling.Factor {
			w[j] *= factor
			first.Biases[unit] -= w[j] * scaling.Offset[j]
		}
	}
	for _, l := range net.layers {
		if !l.finite() {
			return network{}, errors.New("the weights overflow")
		}
	}
	net.pack()
	return net, nil
}

// prefix adds the package's name to an error that is not nil.
func prefix(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("mlp: %w", err)
}
