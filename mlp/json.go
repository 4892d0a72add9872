package mlp

import (
	"encoding/json"
	"fmt"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/strictjson"
)

const (
	fileVersion    = 1
	classifierKind = "mlp.Classifier"
	regressorKind  = "mlp.Regressor"
)

// A modelFile is the JSON form of both kinds of model.
type modelFile struct {
	Kind    string  `json:"kind"`
	Version int     `json:"version"`
	Classes []int   `json:"classes,omitempty"`
	Hidden  string  `json:"hidden"`
	Output  string  `json:"output"`
	Layers  []layer `json:"layers"`
}

// MarshalJSON encodes the model exactly, with a version number.
func (c Classifier) MarshalJSON() ([]byte, error) { return encode(classifierKind, c.net, c.classes) }

// UnmarshalJSON decodes and checks a model. After an error c is unchanged.
func (c *Classifier) UnmarshalJSON(data []byte) error {
	net, classes, err := decode(data, classifierKind)
	if err != nil {
		return fmt.Errorf("mlp: reading model: %w", err)
	}
	c.net, c.classes = net, classes
	return nil
}

// MarshalJSON encodes the model exactly, with a version number.
func (r Regressor) MarshalJSON() ([]byte, error) { return encode(regressorKind, r.net, nil) }

// UnmarshalJSON decodes and checks a model. After an error r is unchanged.
func (r *Regressor) UnmarshalJSON(data []byte) error {
	net, _, err := decode(data, regressorKind)
	if err != nil {
		return fmt.Errorf("mlp: reading model: %w", err)
	}
	r.net = net
	return nil
}

func encode(kind string, n network, classes []int) ([]byte, error) {
	if n.layers == nil {
		return nil, prefix(dataset.ErrUntrained)
	}
	return json.Marshal(modelFile{kind, fileVersion, classes, n.hidden.String(), n.output.String(), n.layers})
}

func decode(data []byte, kind string) (n network, classes []int, err error) {
	var m modelFile
	if err := strictjson.Unmarshal(data, &m); err != nil {
		return n, nil, err
	}
	n = network{m.Layers, activationNamed(m.Hidden), activationNamed(m.Output)}
	switch {
	case m.Kind != kind:
		return n, nil, fmt.Errorf("kind is %q, not %q", m.Kind, kind)
	case m.Version != fileVersion:
		return n, nil, fmt.Errorf("version is %d; only %d is known", m.Version, fileVersion)
	case n.hidden == 0 || n.output == 0:
		return n, nil, fmt.Errorf("unknown activation among %q and %q", m.Hidden, m.Output)
	case kind == classifierKind && len(m.Classes) < 2, kind == regressorKind && len(m.Classes) > 0:
		return n, nil, fmt.Errorf("%d classes in a %s", len(m.Classes), kind)
	}
	if err := dataset.CheckClasses(m.Classes); err != nil {
		return n, nil, err
	}
	if err := checkOutput(n.output, kind); err != nil {
		return n, nil, err
	}
	if err := n.check(max(len(m.Classes), 1)); err != nil {
		return n, nil, err
	}
	n.pack()
	return n, m.Classes, nil
}

// check reports whether the layers fit together and end in so many outputs.
func (n *network) check(outputs int) error {
	sizes := []int{0}
	if len(n.layers) > 0 && len(n.layers[0].Weights) > 0 {
		sizes[0] = n.features()
	}
	for i, l := range n.layers {
		if len(l.Weights) != len(l.Biases) {
			return fmt.Errorf("layer %d has %d rows of weights but %d biases", i, len(l.Weights), len(l.Biases))
		}
		for unit, w := range l.Weights {
			if len(w) != sizes[i] {
				return fmt.Errorf("unit %d of layer %d has %d weights, not %d", unit, i, len(w), sizes[i])
			}
		}
		sizes = append(sizes, len(l.Biases))
	}
	if err := checkShape(sizes, n.hidden); err != nil {
		return err
	}
	if got := sizes[len(sizes)-1]; got != outputs {
		return fmt.Errorf("%d outputs, not %d", got, outputs)
	}
	return nil
}

// checkOutput reports whether a kind of model can end in the given activation.
func checkOutput(a Activation, kind string) error {
	switch {
	case kind == regressorKind && a != Linear:
		return fmt.Errorf("a regressor's output must be linear, not %v", a)
	case !a.known() || a == ReLU:
		return fmt.Errorf("a classifier's outputs cannot be %v", a)
	}
	return nil
}

// activationNamed is the inverse of [Activation.String], and zero if there is none.
func activationNamed(name string) Activation {
	for a := Tanh; a.known(); a++ {
		if a.String() == name {
			return a
		}
	}
	return 0
}
