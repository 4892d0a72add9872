package mlp

import (
	"fmt"
	"math"

	"github.com/vigil/vigil/internal/vec"
)

// An Activation maps the weighted sum z of a unit to its output.
type Activation int

// The activations. Zero stands for the default of its place in [Settings].
const (
	Tanh    Activation = iota + 1
	Sigmoid            // 1 / (1 + exp(-z))
	ReLU               // max(z, 0); for hidden layers only
	Linear             // z
	Softmax            // exp(z) / Σ exp(z) over the layer; for outputs only
)

// String returns the name in lower case, as model files have it.
func (a Activation) String() string {
	if !a.known() {
		return fmt.Sprintf("Activation(%d)", int(a))
	}
	return [...]string{"tanh", "sigmoid", "relu", "linear", "softmax"}[a-Tanh]
}

func (a Activation) known() bool { return Tanh <= a && a <= Softmax }

// apply replaces sums by outputs. z holds rows of stride values, of which only
// the first units matter; the others stay finite.
func (a Activation) apply(z []float64, units, stride int) {
	switch a {
	case Tanh:
		vec.Tanh(z)
	case Sigmoid:
		vec.ExpScaled(z, -1, z)
		for i, v := range z {
			z[i] = 1 / (1 + v)
		}
	case ReLU:
		for i, v := range z {
			z[i] = max(v, 0)
		}
	case Softmax:
		for at := 0; at < len(z); at += stride {
			row := z[at : at+units]
			top := row[argmax(row)]
			for j := range row {
				row[j] -= top
			}
			clear(z[at+units : at+stride])
		}
		vec.Exp(z, z)
		for at := 0; at < len(z); at += stride {
			normalise(z[at : at+units])
		}
	}
}

// chain turns derivatives by the outputs y into derivatives by the sums. For
// Softmax both hold one row.
func (a Activation) chain(delta, y []float64) {
	delta = delta[:len(y)]
	switch a {
	case Tanh:
		for i, v := range y {
			delta[i] *= 1 - v*v
		}
	case Sigmoid:
		for i, v := range y {
			delta[i] *= v * (1 - v)
		}
	case ReLU:
		for i, v := range y {
			// A mask, because a branch here is wrong half of the time.
			var keep uint64
			if v > 0 {
				keep = math.MaxUint64
			}
			delta[i] = math.Float64frombits(math.Float64bits(delta[i]) & keep)
		}
	case Softmax:
		var mean float64
		for i, v := range y {
			mean += v * delta[i]
		}
		for i, v := range y {
			delta[i] = v * (delta[i] - mean)
		}
	}
}

// off returns a classifier's target for the classes that a row is not in.
func (a Activation) off() float64 {
	if a == Tanh {
		return -1
	}
	return 0
}

// argmax returns the index of the first greatest value, or 0 if all are NaN.
func argmax(z []float64) int {
	best := 0
	for i, v := range z {
		if v > z[best] {
			best = i
		}
	}
	return best
}

// normalise scales p to a sum of one.
func normalise(p []float64) {
	var sum float64
	for _, v := range p {
		sum += v
	}
	scale := 1 / sum
	for i := range p {
		p[i] *= scale
	}
}
