// Package recurrent is a small gated recurrent network that gives the log odds of a state at
// each step of a sequence.
//
// A layer of memory is a set of leaky integrators. A perceptron of the layer's input sets both
// the value that each moves toward and how far it moves:
//
//	hidden = relu(A input)
//	memory += gate(B hidden) * (tanh(C hidden) - memory)
//
// The next layer's input is hidden and memory together. No memory feeds its own gate, and no gate
// ever shuts. So the memory is bounded, it cannot latch, and what it holds of any past input decays
// with a time constant of at most [Network.Memory] steps.
//
// Errors have no prefix.
package recurrent

import (
	"errors"
	"fmt"

	"github.com/vigil/vigil/internal/vec"
)

// A Network is immutable, and safe to share among any number of streams.
type Network struct {
	Inputs int     `json:"inputs"`
	Hidden int     `json:"hidden"` // units in each perceptron
	Cells  int     `json:"cells"`  // integrators in each layer of memory
	Memory float64 `json:"memory"` // their longest time constant, in steps

	// Weights has a matrix for each affine map, with a row for each input and then one of biases.
	// Each layer of memory has two: A, and B beside C. The last two are a perceptron for the output.
	Weights [][]float64 `json:"weights"`
}

// outputs is the width of the last map, of which the first column is used.
const outputs = vec.TileWidth

// Limits on a network that is read from a file.
const maxUnits, maxMaps = 1024, 16

// shape returns the numbers of inputs and outputs of the i-th map.
func (n *Network) shape(i int) (in, out int) {
	switch {
	case i == 0:
		return n.Inputs, n.Hidden
	case i%2 == 0:
		return n.Hidden + n.Cells, n.Hidden
	case i == len(n.Weights)-1:
		return n.Hidden, outputs
	}
	return n.Hidden, 2 * n.Cells
}

// Check reports whether the sizes of n agree.
func (n *Network) Check() error {
	for _, units := range []int{n.Hidden, n.Cells} {
		if units < 1 || units > maxUnits || units%vec.TileWidth != 0 {
			return fmt.Errorf("%d units are not a multiple of %d up to %d", units, vec.TileWidth, maxUnits)
		}
	}
	if maps := len(n.Weights); n.Inputs < 1 || n.Inputs > maxUnits || maps < 2 || maps > maxMaps || maps%2 != 0 || !(n.Memory >= 1) {
		return errors.New("the number of inputs or of layers, or the length of the memory, is out of range")
	}
	for i, w := range n.Weights {
		if in, out := n.shape(i); len(w) != (in+1)*out {
			return fmt.Errorf("matrix %d has %d weights rather than %d", i, len(w), (in+1)*out)
		}
	}
	return nil
}

// A Stream runs a network on one sequence. It allocates nothing once made.
type Stream struct {
	net    *Network
	memory [][]float64
	pass   pass
}

// NewStream returns a stream at the start of a sequence.
func (n *Network) NewStream() *Stream {
	s := &Stream{net: n}
	s.pass.resize(n, 1)
	for range len(n.Weights)/2 - 1 {
		s.memory = append(s.memory, make([]float64, n.Cells))
	}
	return s
}

// Reset forgets the sequence.
func (s *Stream) Reset() {
	for _, m := range s.memory {
		clear(m)
	}
}

// Step takes the next inputs, and returns the log odds.
func (s *Stream) Step(x []float64) float64 { return s.pass.forward(s.net, x, s.memory)[0] }

// A pass holds the activations for some consecutive steps, with a row for each.
type pass struct {
	steps  int
	out    [][]float64 // of each map, after its nonlinearity
	joined [][]float64 // hidden beside memory, for each layer of that
}

func (p *pass) resize(n *Network, steps int) {
	if p.out == nil {
		p.out, p.joined = make([][]float64, len(n.Weights)), make([][]float64, len(n.Weights)/2-1)
	}
	p.steps = steps
	for i := range p.out {
		_, out := n.shape(i)
		p.out[i] = resized(p.out[i], steps*out)
	}
	for i := range p.joined {
		p.joined[i] = resized(p.joined[i], steps*(n.Hidden+n.Cells))
	}
}

func resized(x []float64, n int) []float64 {
	if n > cap(x) {
		return make([]float64, n)
	}
	return x[:n]
}

// input returns that of the i-th map, where x is the network's.
func (p *pass) input(i int, x []float64) []float64 {
	switch {
	case i == 0:
		return x
	case i%2 == 0:
		return p.joined[i/2-1]
	}
	return p.out[i-1]
}

// forward runs the network on the rows of x, and returns the outputs of the last map. It
// advances the memory.
func (p *pass) forward(n *Network, x []float64, memory [][]float64) []float64 {
	for i, w := range n.Weights {
		in, out := n.shape(i)
		y := p.out[i]
		for t := range p.steps {
			copy(y[t*out:], w[in*out:])
		}
		vec.MatMulAdd(y, vec.Strided{Data: p.input(i, x), Row: in, Col: 1}, w, p.steps, in, out)
		if i%2 == 0 {
			for j, v := range y {
				y[j] = max(v, 0)
			}
		} else if i < len(n.Weights)-1 {
			vec.Tanh(y)
			p.integrate(n, i/2, memory[i/2])
		}
	}
	return p.out[len(p.out)-1]
}

// gate returns the share of the way that an integrator moves as offset + slope*tanh.
func (n *Network) gate() (offset, slope float64) {
	slope = (1 - 1/n.Memory) / 2
	return 1 - slope, slope
}

// integrate advances a layer's memory through all the steps.
func (p *pass) integrate(n *Network, layer int, memory []float64) {
	offset, slope := n.gate()
	for t := range p.steps {
		row := p.out[2*layer+1][t*2*n.Cells:]
		gates, targets := row[:n.Cells], row[n.Cells:][:n.Cells]
		for j, m := range memory {
			memory[j] = m + (offset+slope*gates[j])*(targets[j]-m)
		}
		joined := p.joined[layer][t*(n.Hidden+n.Cells):]
		copy(joined, p.out[2*layer][t*n.Hidden:][:n.Hidden])
		copy(joined[n.Hidden:], memory)
	}
}
