package mlp

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

const (
	rounding   = 1e-10 // between two ways to the same number
	difference = 1e-7  // of a central difference
)

// parameters returns the address of every weight and bias, without the padding.
func (b *backprop) parameters() (values, grads []*float64) {
	for _, st := range b.stages {
		for at := range st.weights {
			if at%st.stride < st.units {
				values, grads = append(values, &st.weights[at]), append(grads, &st.grad[at])
			}
		}
	}
	return values, grads
}

func TestGradientMatchesDifferences(t *testing.T) {
	const rows, cols, h = chunkRows + 5, 3, 1e-6
	rng := rand.New(rand.NewPCG(1, 2))
	x, class, value := mat.NewDense(rows, cols, nil), make([]int, rows), make([]float64, rows)
	x.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, x)
	for i := range rows {
		class[i], value[i] = i%3, rng.NormFloat64()
	}
	classes, values := samples{x: x, class: class}, samples{x: x, value: value}
	for _, end := range []struct {
		output  Activation
		loss    Loss
		units   int
		samples samples
	}{
		{Softmax, CrossEntropy, 3, classes}, {Softmax, SquaredError, 3, classes},
		{Sigmoid, CrossEntropy, 3, classes}, {Sigmoid, SquaredError, 3, classes},
		{Tanh, SquaredError, 3, classes}, {Linear, SquaredError, 3, classes},
		{Linear, SquaredError, 1, values},
	} {
		for hidden, sizes := range map[Activation][]int{Tanh: {9, 2}, Sigmoid: {3, 9}, ReLU: {5, 4, 3}, Linear: {}} {
			t.Run(fmt.Sprint(hidden, end.output, end.loss, end.units), func(t *testing.T) {
				s := Settings{Hidden: sizes, Activation: hidden, Output: end.output, Loss: end.loss, L2: 0.1}
				b := newBackprop(s.sizes(cols, end.units), s)
				params, grads := b.parameters()
				rng := rand.New(rand.NewPCG(3, 4))
				for _, w := range params {
					*w = rng.NormFloat64() / 2
				}
				objective := func(gradient bool) float64 {
					sum, err := b.pass(t.Context(), end.samples, sequence(rows), gradient)
					require.NoError(t, err)
					for _, l := range b.network().layers {
						for _, w := range slices.Concat(l.Weights...) {
							sum += s.L2 / 2 * w * w
						}
					}
					return sum
				}
				objective(true)
				for i, w := range params {
					at := *w
					*w = at + h
					above := objective(false)
					*w = at - h
					below := objective(false)
					*w = at
					require.InDelta(t, (above-below)/(2*h), *grads[i], difference, "parameter %d", i)
				}
			})
		}
	}
}

func TestFollowsScikitLearn(t *testing.T) {
	var ref struct {
		Batch, Epochs int
		Rate, L2      float64
		X, Values     []float64
		Labels        []int
		Cases         []struct {
			Sizes                 []int
			Activation, Optimizer string
			Start, End, First     []float64
		}
	}
	data, err := os.ReadFile("testdata/reference.json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, &ref))
	rows := len(ref.Labels)
	x := mat.NewDense(rows, len(ref.X)/rows, ref.X)

	require.Len(t, ref.Cases, 6)
	for _, c := range ref.Cases {
		t.Run(fmt.Sprint(c.Sizes, c.Activation, c.Optimizer), func(t *testing.T) {
			s := Settings{
				Activation: activationNamed(c.Activation), Output: Softmax, LearningRate: ref.Rate, L2: ref.L2,
				Optimizer: map[string]Optimizer{"adam": Adam, "descent": SteepestDescent, "momentum": Momentum}[c.Optimizer],
			}
			train := samples{x: x, class: ref.Labels}
			if len(c.First) == 1 {
				s.Output, train = Linear, samples{x: x, value: ref.Values}
			}
			s, err := s.resolve(c.Sizes[0], len(c.First))
			require.NoError(t, err)
			b := newBackprop(c.Sizes, s)
			params, _ := b.parameters()
			require.Len(t, params, len(c.Start))
			for i, w := range params {
				*w = c.Start[i]
			}
			opt := newOptimizer(len(b.params), s)
			for batch := range slices.Chunk(slices.Repeat(sequence(rows), ref.Epochs), ref.Batch) {
				_, err := b.pass(t.Context(), train, batch, true)
				require.NoError(t, err)
				opt.step(b.params, b.grad)
			}
			for i, w := range params {
				require.InDelta(t, c.End[i], *w, rounding)
			}
			model := Classifier{b.network(), sequence(len(c.First))}
			require.InDeltaSlice(t, c.First, model.Outputs(nil, x.RawRowView(0)), rounding)
		})
	}
}
