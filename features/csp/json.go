package csp

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/vigil/vigil/internal/strictjson"
)

const (
	fileKind    = "csp.Model"
	fileVersion = 1
)

type modelFile struct {
	Kind        string      `json:"kind"`
	Version     int         `json:"version"`
	Filters     [][]float64 `json:"filters"`
	Patterns    [][]float64 `json:"patterns"`
	Eigenvalues []float64   `json:"eigenvalues"`
}

// MarshalJSON encodes the model exactly, with a version number.
func (m Model) MarshalJSON() ([]byte, error) {
	if m.filters == nil {
		return nil, errors.New("csp: the model is empty")
	}
	return json.Marshal(modelFile{fileKind, fileVersion, m.filters, m.patterns, m.eigenvalues})
}

// UnmarshalJSON decodes and checks a model. After an error m is unchanged.
func (m *Model) UnmarshalJSON(data []byte) error {
	var f modelFile
	err := strictjson.Unmarshal(data, &f)
	if err == nil {
		err = f.check()
	}
	if err != nil {
		return fmt.Errorf("csp: reading model: %w", err)
	}
	*m = Model{filters: f.Filters, patterns: f.Patterns, eigenvalues: f.Eigenvalues}
	return nil
}

func (f modelFile) check() error {
	n := len(f.Filters)
	switch {
	case f.Kind != fileKind:
		return fmt.Errorf("kind is %q, not %q", f.Kind, fileKind)
	case f.Version != fileVersion:
		return fmt.Errorf("version is %d; only %d is known", f.Version, fileVersion)
	case n == 0 || len(f.Patterns) != n || len(f.Eigenvalues) != n:
		return fmt.Errorf("%d filters, %d patterns and %d eigenvalues", n, len(f.Patterns), len(f.Eigenvalues))
	}
	channels := max(n, len(f.Filters[0]))
	for k := range n {
		if len(f.Filters[k]) != channels || len(f.Patterns[k]) != channels {
			return fmt.Errorf("filter %d or its pattern is not of %d channels", k, channels)
		}
	}
	return nil
}
