package recurrent

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/vec"
)

// A Sequence is one example. The memory is empty at its start.
type Sequence struct {
	X      []float64 // a row of inputs for each step, each of about unit size
	Target []float64 // the probability of the state at each step
	Weight []float64 // of each step in the loss; they should sum to about one
}

// Settings control training. None has a default.
type Settings struct {
	Inputs, Hidden, Cells int     // as in Network
	Memory                float64 // likewise
	Layers                int     // of memory

	Updates      int // of the weights, by Adam
	Batch        int // sequences in each
	LearningRate float64
	Decay        float64 // of the weights in an update, as a share of its learning rate

	Seed uint64
}

// Train fits a network to the sequences that draw gives, each in the storage of the one before.
func Train(ctx context.Context, draw func(*Sequence), s Settings) (*Network, error) {
	n := &Network{Inputs: s.Inputs, Hidden: s.Hidden, Cells: s.Cells, Memory: s.Memory, Weights: make([][]float64, 2*s.Layers+2)}
	n.initialize(rand.New(rand.NewPCG(s.Seed, 0)))
	if err := n.Check(); err != nil {
		return nil, err
	}
	var (
		g, mean, square = newGradient(n), newGradient(n).sum, newGradient(n).sum
		sequence        Sequence
	)
	for update := range s.Updates {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for range s.Batch {
			draw(&sequence)
			g.add(&sequence)
		}
		// The rate rises while Adam's moments settle, and then falls to zero.
		const warmUp, beta1, beta2 = 100, 0.9, 0.99
		rate := s.LearningRate * min(1, float64(update+1)/warmUp) * (1 + math.Cos(math.Pi*float64(update)/float64(s.Updates))) / 2
		g.clip(float64(s.Batch))
		for i, w := range n.Weights {
			in, out := n.shape(i)
			floats.Scale(1-rate*s.Decay, w[:in*out])
			vec.Adam(w, mean[i], square[i], g.sum[i], vec.AdamRates{Beta1: beta1, Beta2: beta2, Step: rate, Epsilon: 1e-6})
			clear(g.sum[i])
		}
	}
	return n, nil
}

// initialize draws the weights, and spreads the time constants from two steps to a quarter of the
// longest.
func (n *Network) initialize(rng *rand.Rand) {
	for i := range n.Weights {
		in, out := n.shape(i)
		w, spread := make([]float64, (in+1)*out), math.Sqrt(2/float64(in))
		if i%2 == 1 {
			spread /= 3
		}
		for j := range in * out {
			if i < len(n.Weights)-1 || j%out == 0 {
				w[j] = spread * rng.NormFloat64()
			}
		}
		for j := 0; i%2 == 1 && i < len(n.Weights)-1 && j < n.Cells; j++ {
			steps := 2 * math.Pow(n.Memory/8, float64(j)/float64(n.Cells-1))
			w[in*out+j] = math.Atanh(2/steps - 1)
		}
		n.Weights[i] = w
	}
}

// clip scales the sum down to a greatest norm, so that one odd sequence cannot undo the rest.
func (g *gradient) clip(limit float64) {
	var square float64
	for _, sum := range g.sum {
		square += vec.Dot(sum, sum)
	}
	for _, sum := range g.sum {
		floats.Scale(min(1, limit/math.Sqrt(square)), sum)
	}
}
