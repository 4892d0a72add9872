package mlp

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/vec"
)

// A layer holds a row of weights and a bias for each unit. Its JSON form is part
// of saved models.
type layer struct {
	Weights [][]float64 `json:"weights"`
	Biases  []float64   `json:"biases"`

	panels []float64 // the weights again, if the layer has enough units to gain by it
}

// leastPanelUnits is where one pass over a panel overtakes a dot product for each unit.
const leastPanelUnits = 8

// pack readies n for prediction, once its weights are final.
func (n *network) pack() {
	for i := range n.layers {
		if l := &n.layers[i]; len(l.Weights) >= leastPanelUnits && vec.Vectorized() {
			l.panels = make([]float64, vec.PanelCount(len(l.Weights))*len(l.Weights[0]))
			for unit, w := range l.Weights {
				vec.PanelSet(l.panels, unit, w)
			}
		}
	}
}

// A network is a trained function, laid out for one row at a time.
type network struct {
	layers         []layer
	hidden, output Activation
}

func (n *network) features() int {
	if len(n.layers) == 0 {
		return 0
	}
	return len(n.layers[0].Weights[0])
}

// Scratch is on the stack, so that predictions neither allocate nor contend. Go
// clears it at each call, so narrow networks get less.
const narrowUnits = 128

// run returns the index and the value of the greatest sum in the last layer, and
// copies all of that layer's sums to dst, which may be nil.
func (n *network) run(dst, x []float64) (int, float64) {
	if len(n.layers) == 0 {
		panic(prefix(dataset.ErrUntrained))
	}
	if len(x) != n.features() {
		panic(fmt.Sprintf("mlp: %d values for a model of %d features", len(x), n.features()))
	}
	for _, l := range n.layers {
		if len(l.Biases) > narrowUnits {
			return n.runWide(dst, x)
		}
	}
	var a, b [narrowUnits]float64
	return n.runIn(dst, x, a[:], b[:])
}

//go:noinline
func (n *network) runWide(dst, x []float64) (int, float64) {
	var a, b [maxUnits]float64
	return n.runIn(dst, x, a[:], b[:])
}

func (n *network) runIn(dst, x, a, b []float64) (int, float64) {
	for i, l := range n.layers {
		z := a[:len(l.Biases)]
		if l.panels != nil {
			vec.PanelDots(a[:vec.PanelCount(len(z))], l.panels, x)
			vec.AddScaled(z, 1, l.Biases)
		} else {
			for j, w := range l.Weights {
				z[j] = vec.Dot(w, x) + l.Biases[j]
			}
		}
		if i < len(n.layers)-1 {
			n.hidden.apply(z, len(z), len(z))
		}
		x, a, b = z, b, a
	}
	copy(dst, x)
	best := argmax(x)
	return best, x[best]
}

func (l layer) finite() bool {
	for j, w := range l.Weights {
		if !dataset.Finite(floats.Norm(w, 1) + l.Biases[j]) {
			return false
		}
	}
	return true
}
