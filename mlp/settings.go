package mlp

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

const (
	maxUnits   = 4096
	maxLayers  = 64
	maxWeights = 1 << 24
)

// FullBatch is the [Settings.BatchSize] that takes one step for each epoch.
const FullBatch = math.MaxInt32

// A Loss measures the error of one row's outputs y against its targets t. A
// classifier's target is 1 for the row's class and 0 for the others, or -1 for
// the others if the outputs are Tanh.
type Loss int

const (
	// CrossEntropy is -Σ t log y for Softmax outputs, and
	// -Σ (t log y + (1-t) log(1-y)) for Sigmoid outputs. It suits no others.
	CrossEntropy Loss = iota + 1

	// SquaredError is ½ Σ (y - t)².
	SquaredError
)

// An Optimizer is a rule that moves the weights w, given the gradient g of the
// mean loss of a batch.
type Optimizer int

const (
	// Adam is the method of Kingma and Ba, with β₂ = 0.999 and ε = 1e-8.
	Adam Optimizer = iota

	// SteepestDescent is w -= rate·g.
	SteepestDescent

	// Momentum is v = momentum·v + g, then w -= rate·v.
	Momentum
)

// Settings describe a network and its training. A zero field means its default.
type Settings struct {
	// Hidden holds the number of units in each hidden layer. Nil means one layer
	// of 32. An empty slice that is not nil means none.
	Hidden []int

	// Activation is that of the hidden layers, Tanh by default. It cannot be
	// Softmax.
	Activation Activation

	// Output is the activation of the last layer. A classifier has one output
	// for each class: Softmax by default, or Sigmoid, Tanh or Linear. A
	// regressor's one output is Linear.
	Output Activation

	// Loss is CrossEntropy by default where the outputs allow it, and otherwise
	// SquaredError.
	Loss Loss

	// Optimizer is Adam by default.
	Optimizer Optimizer

	// LearningRate is 0.001 by default for Adam, and 0.01 for the others.
	LearningRate float64

	// Anneal lowers the learning rate in equal steps, from LearningRate in the first
	// epoch toward zero after the last. The weights then settle, where at a constant
	// rate they would still follow the last few batches.
	Anneal bool

	// Momentum is the share of the last step that Momentum keeps, and β₁ for
	// Adam. It is below 1, and 0.9 by default.
	Momentum float64

	// BatchSize is the number of rows for each step, 32 by default. The rows are
	// shuffled for each epoch, and its last batch may be short.
	BatchSize int

	// Epochs is the most passes made over the rows, 200 by default.
	Epochs int

	// L2 adds L2/2 times the sum of the squared weights, but not the biases, to
	// the mean loss. It is scikit-learn's alpha divided by the batch size.
	L2 float64

	// Validation, if not nil, turns on early stopping: training ends when the
	// loss on these rows has not fallen for Patience epochs, and the model is
	// that of the epoch where it was least.
	Validation *Validation

	// Patience is 10 epochs by default.
	Patience int

	// Unscaled trains on the values as they are. By default each column, and a
	// regressor's target, is brought to zero mean and unit variance over the
	// training rows, and a column that is constant to twelve digits is ignored.
	Unscaled bool

	// Seed determines the initial weights and the order of the rows.
	Seed uint64

	// Progress, if not nil, is called after each epoch.
	Progress func(Progress)
}

// Validation holds the rows that early stopping judges by. They are never
// trained on, and take no part in the scaling. The caller chooses them because a
// random share of overlapping windows, or of one person's rows, is too like the
// rest to show overfitting.
type Validation struct {
	X       mat.Matrix
	Labels  []int     // for a classifier; each must occur in training too
	Targets []float64 // for a regressor
}

// Progress describes an epoch. Its losses are means over rows, without the L2
// penalty, and on scaled targets.
type Progress struct {
	Epoch      int     // from 1
	Loss       float64 // on the training rows, each taken before its own step
	Validation float64 // after the epoch; zero without a validation set
}

// resolve returns s with its defaults filled in, for a network with so many
// inputs and outputs. The caller has chosen s.Output.
func (s Settings) resolve(inputs, outputs int) (Settings, error) {
	if s.Hidden == nil {
		s.Hidden = []int{32}
	}
	probabilities := s.Output == Softmax || s.Output == Sigmoid
	if probabilities {
		s.Loss = cmp.Or(s.Loss, CrossEntropy)
	}
	if s.Optimizer == Adam {
		s.LearningRate = cmp.Or(s.LearningRate, 0.001)
	}
	s.Activation = cmp.Or(s.Activation, Tanh)
	s.Loss = cmp.Or(s.Loss, SquaredError)
	s.LearningRate = cmp.Or(s.LearningRate, 0.01)
	s.Momentum = cmp.Or(s.Momentum, 0.9)
	s.BatchSize = cmp.Or(s.BatchSize, 32)
	s.Epochs = cmp.Or(s.Epochs, 200)
	s.Patience = cmp.Or(s.Patience, 10)

	switch {
	case s.Loss != CrossEntropy && s.Loss != SquaredError:
		return s, fmt.Errorf("unknown loss %d", s.Loss)
	case s.Loss == CrossEntropy && !probabilities:
		return s, fmt.Errorf("cross-entropy needs softmax or sigmoid outputs, not %v", s.Output)
	case s.Optimizer < Adam || s.Optimizer > Momentum:
		return s, fmt.Errorf("unknown optimizer %d", s.Optimizer)
	case s.LearningRate < 0 || !dataset.Finite(s.LearningRate):
		return s, fmt.Errorf("LearningRate is %v; it must be finite and positive", s.LearningRate)
	case !(s.Momentum > 0 && s.Momentum < 1):
		return s, fmt.Errorf("the momentum is %v; it must be between 0 and 1", s.Momentum)
	case s.L2 < 0 || !dataset.Finite(s.L2):
		return s, fmt.Errorf("L2 is %v; it must be finite and not negative", s.L2)
	case s.BatchSize < 0:
		return s, fmt.Errorf("BatchSize is %d; it must not be negative", s.BatchSize)
	case s.Epochs < 0:
		return s, fmt.Errorf("the number of epochs is %d; it must not be negative", s.Epochs)
	case s.Patience < 0:
		return s, fmt.Errorf("the patience is %d; it must not be negative", s.Patience)
	}
	return s, checkShape(s.sizes(inputs, outputs), s.Activation)
}

// sizes returns the number of inputs, then the units of each layer.
func (s Settings) sizes(inputs, outputs int) []int {
	return append(append([]int{inputs}, s.Hidden...), outputs)
}

// checkShape holds a network, to be trained or read from a file, to the limits.
func checkShape(sizes []int, hidden Activation) error {
	switch layers := len(sizes) - 1; {
	case !hidden.known() || hidden == Softmax:
		return fmt.Errorf("hidden layers cannot be %v", hidden)
	case layers < 1 || layers > maxLayers:
		return fmt.Errorf("%d layers; there must be 1 to %d", layers, maxLayers)
	case sizes[0] < 1:
		return errors.New("no inputs")
	}
	var weights int64
	for i, units := range sizes[1:] {
		if units < 1 || units > maxUnits {
			return fmt.Errorf("layer %d has %d units; it must have 1 to %d", i, units, maxUnits)
		}
		weights += int64(sizes[i]) * int64(units)
	}
	if weights > maxWeights {
		return fmt.Errorf("%d weights are more than the limit of %d", weights, maxWeights)
	}
	return nil
}
