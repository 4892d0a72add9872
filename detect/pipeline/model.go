package pipeline

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/modelfile"
)

// A Model is a trained [Method]. It is immutable, and safe to share among detectors.
type Model struct {
	method Method
	roles  detect.Roles
	chain  *Chain
}

// savedModel is what a model file holds. The extractor is code, so it is the method that loads one.
type savedModel struct {
	Window float64       `json:"window"`
	States []detect.Kind `json:"states"`
	Chain  *Chain        `json:"chain"`
}

func (m *Method) header() modelfile.Header {
	return modelfile.Header{Method: m.Name, Version: 1, Rate: m.Rate}
}

func (m *Method) newModel(roles detect.Roles, chain *Chain) *Model {
	own := *m
	own.Roles, own.States = slices.Clone(m.Roles), slices.Clone(m.States)
	return &Model{own, roles, chain}
}

// Chain returns the model's.
func (m *Model) Chain() *Chain { return m.chain }

var errEmptyModel = errors.New("the model is empty")

// Save replaces the named file with the model, atomically. It fails if the classifier is not of
// package svm, mlp or regress.
func (m *Model) Save(name string) error { return modelfile.Save(name, m) }

// MarshalJSON encodes the model exactly, as Save does.
func (m Model) MarshalJSON() ([]byte, error) {
	if m.chain == nil {
		return nil, errEmptyModel
	}
	return modelfile.Marshal(m.method.header(), m.roles, savedModel{m.method.Window, m.method.States, m.chain})
}

// Load reads the model that [Model.Save] wrote to the named file. The method must have the name,
// rate, window, states and features that it had then.
func (m *Method) Load(name string) (*Model, error) {
	data, err := modelfile.Read(name)
	if err != nil {
		return nil, err
	}
	model, err := m.Unmarshal(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return model, nil
}

// Unmarshal is Load for the content of a file.
func (m *Method) Unmarshal(data []byte) (*Model, error) {
	if err := m.check(); err != nil {
		return nil, m.wrap(err)
	}
	var saved savedModel
	h, err := modelfile.Unmarshal(data, m.header(), &saved)
	switch {
	case err != nil:
	case saved.Window != m.Window || !slices.Equal(saved.States, m.States):
		err = fmt.Errorf("the model tells %.24q apart in windows of %g s, and the method %q in %g s", saved.States, saved.Window, m.States, m.Window)
	case saved.Chain == nil || !isSequence(saved.Chain.Classes(), len(m.States)):
		err = errors.New("damaged model: it has no chain with a class for each state")
	default:
		return m.newModel(h.Roles, saved.Chain), nil
	}
	return nil, m.wrap(err)
}

// isSequence reports whether classes are 0 to n-1.
func isSequence(classes []int, n int) bool {
	for i, class := range classes {
		if class != i {
			return false
		}
	}
	return len(classes) == n
}
