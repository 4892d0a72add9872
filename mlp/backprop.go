package mlp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

const (
	// chunkRows is the most rows that go through the network together. Larger
	// batches are summed in chunks, so that the work stays in cache.
	chunkRows = 32

	// whisper starts every sum of the gradient. It is far below rounding, but
	// keeps the optimizer's averages for an idle unit from decaying into
	// subnormal numbers, which many processors are very slow at.
	whisper = 1e-100
)

// A stage is a layer laid out for training. Its matrices have rows of stride
// values: units, padded to the width of the matrix kernel. The padding's delta
// is zero and the next stage never reads it, so it has no effect.
type stage struct {
	inputs, units, stride int
	activation            Activation
	weights, grad         []float64 // a row for each input, then one of biases
	out, delta            []float64 // a row for each sample; delta is ∂loss/∂sum
}

// from returns the weights from one input to every unit, or the biases if input
// is s.inputs.
func (s *stage) from(input int) []float64 { return s.weights[input*s.stride:][:s.units] }

// A backprop computes the loss of a network and its gradient.
type backprop struct {
	stages       []stage
	params, grad []float64 // the stages' weights and grad, end to end
	loss         Loss
	l2           float64

	input      vec.Strided // the chunk's rows
	sums       []float64   // the last stage's, before its activation
	transposed []float64   // one stage's weights
	ones       vec.Strided // the input that a bias weighs
	whispers   []float64
}

func newBackprop(sizes []int, s Settings) *backprop {
	b := &backprop{loss: s.Loss, l2: s.L2, ones: vec.Strided{Data: []float64{1}}}
	total, widest := 0, 0
	for i, units := range sizes[1:] {
		st := stage{inputs: sizes[i], units: units, stride: pad(units), activation: s.Activation}
		st.out, st.delta = make([]float64, chunkRows*st.stride), make([]float64, chunkRows*st.stride)
		b.stages = append(b.stages, st)
		total += (st.inputs + 1) * st.stride
		if i > 0 {
			widest = max(widest, units*pad(st.inputs))
		}
	}
	b.params, b.grad = make([]float64, total), make([]float64, total)
	for i, at := 0, 0; i < len(b.stages); i++ {
		st := &b.stages[i]
		end := at + (st.inputs+1)*st.stride
		st.weights, st.grad, at = b.params[at:end], b.grad[at:end], end
	}
	b.last().activation = s.Output
	// An odd number of cache lines to a row keeps a column from falling into one
	// cache set.
	stride := pad(sizes[0]) | vec.TileWidth
	b.input = vec.Strided{Data: make([]float64, chunkRows*stride), Row: stride, Col: 1}
	b.sums, b.transposed = make([]float64, len(b.last().out)), make([]float64, widest)
	b.whispers = slices.Repeat([]float64{whisper}, total)
	return b
}

func pad(n int) int { return (n + vec.TileWidth - 1) / vec.TileWidth * vec.TileWidth }

func (b *backprop) last() *stage { return &b.stages[len(b.stages)-1] }

// randomise draws weights uniformly within ±√(6/(inputs+units)), after Glorot and
// Bengio, or within ±√(6/inputs) for ReLU, after He and others. Biases stay zero.
func (b *backprop) randomise(rng *rand.Rand) {
	for _, st := range b.stages {
		fan := st.inputs + st.units
		if st.activation == ReLU {
			fan = st.inputs
		}
		bound := math.Sqrt(6 / float64(fan))
		for i := range st.inputs {
			for j := range st.units {
				st.from(i)[j] = bound * (2*rng.Float64() - 1)
			}
		}
	}
}

// pass returns the mean loss over the given rows of s. If asked for the gradient,
// it leaves in b.grad that of the mean loss plus the penalty.
func (b *backprop) pass(ctx context.Context, s samples, rows []int, gradient bool) (float64, error) {
	if gradient {
		copy(b.grad, b.whispers)
		if b.l2 > 0 {
			for _, st := range b.stages {
				n := st.inputs * st.stride
				vec.AddScaled(st.grad[:n], b.l2, st.weights[:n])
			}
		}
	}
	x := s.x.RawMatrix() // contiguous, as dataset.Copy makes it
	sum, share := 0.0, 1/float64(len(rows))
	for chunk := range slices.Chunk(rows, chunkRows) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		vec.GatherRows(b.input.Data, b.input.Row, x.Data, x.Cols, chunk)
		b.forward(len(chunk))
		sum += b.compare(s, chunk, share)
		if gradient {
			b.backward(len(chunk))
		}
	}
	return sum * share, nil
}

// inputOf returns the matrix that feeds stage i.
func (b *backprop) inputOf(i int) vec.Strided {
	if i == 0 {
		return b.input
	}
	return vec.Strided{Data: b.stages[i-1].out, Row: b.stages[i-1].stride, Col: 1}
}

// forward fills the first m rows of every stage's out.
func (b *backprop) forward(m int) {
	for i := range b.stages {
		st := &b.stages[i]
		z := st.out[:m*st.stride]
		clear(z)
		vec.MatMulAdd(z, b.ones, st.weights[st.inputs*st.stride:], m, 1, st.stride)
		vec.MatMulAdd(z, b.inputOf(i), st.weights, m, st.inputs, st.stride)
		if st == b.last() {
			copy(b.sums, z)
		}
		st.activation.apply(z, st.units, st.stride)
	}
}

// compare returns the total loss of the outputs for the given rows, and sets the
// last stage's delta to share times its derivative.
func (b *backprop) compare(s samples, rows []int, share float64) (loss float64) {
	st := b.last()
	off := st.activation.off()
	for i, row := range rows {
		lo, hi := i*st.stride, i*st.stride+st.units
		z, y, delta := b.sums[lo:hi], st.out[lo:hi], st.delta[lo:hi]
		own, target := 0, 1.0
		if s.class != nil {
			own = s.class[row]
		} else {
			target = s.value[row]
		}
		for j, v := range y {
			delta[j] = v - off
		}
		delta[own] = y[own] - target

		// For cross-entropy, y - t is already the derivative by the sums. The loss
		// comes from the sums, since y can round to 0 or 1.
		switch {
		case b.loss == SquaredError:
			for _, e := range delta {
				loss += e * e / 2
			}
			st.activation.chain(delta, y)
		case st.activation == Softmax:
			top := argmax(z)
			loss += z[top] - z[own] - math.Log(y[top])
		default:
			for j, v := range z {
				loss += max(v, 0) - math.Log(max(y[j], 1-y[j]))
			}
			loss -= z[own]
		}
		for j := range delta {
			delta[j] *= share
		}
	}
	return loss
}

// backward adds to every stage's grad the part due to the chunk's m rows.
func (b *backprop) backward(m int) {
	for i := len(b.stages) - 1; i >= 0; i-- {
		st, in := &b.stages[i], b.inputOf(i)
		in.Row, in.Col = in.Col, in.Row
		vec.MatMulAdd(st.grad, in, st.delta, st.inputs, m, st.stride)
		vec.MatMulAdd(st.grad[st.inputs*st.stride:], b.ones, st.delta, 1, m, st.stride)
		if i == 0 {
			break
		}
		below := &b.stages[i-1]
		wt, delta := b.transposed[:st.units*below.stride], below.delta[:m*below.stride]
		clear(wt)
		for input := range st.inputs {
			for unit, w := range st.from(input) {
				wt[unit*below.stride+input] = w
			}
		}
		clear(delta)
		vec.MatMulAdd(delta, vec.Strided{Data: st.delta, Row: st.stride, Col: 1}, wt, m, st.units, below.stride)
		below.activation.chain(delta, below.out[:len(delta)])
	}
}

// network returns a copy of the present weights.
func (b *backprop) network() network {
	n := network{hidden: Linear, output: b.last().activation}
	if len(b.stages) > 1 {
		n.hidden = b.stages[0].activation
	}
	for _, st := range b.stages {
		l := layer{Biases: slices.Clone(st.from(st.inputs))}
		for unit := range st.units {
			w := make([]float64, st.inputs)
			for input := range w {
				w[input] = st.from(input)[unit]
			}
			l.Weights = append(l.Weights, w)
		}
		n.layers = append(n.layers, l)
	}
	return n
}
