package ica

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/vigil/vigil/internal/strictjson"
	"github.com/vigil/vigil/internal/vec"
)

const fileVersion = 1

type modelFile struct {
	Version    int         `json:"version"`
	Mean       []float64   `json:"mean"`
	Components []component `json:"components"`
	Converged  bool        `json:"converged"`
}

// MarshalJSON returns a versioned form from which UnmarshalJSON restores m exactly.
func (m Model) MarshalJSON() ([]byte, error) {
	if m.Channels() == 0 {
		return nil, errUnfitted
	}
	return json.Marshal(modelFile{fileVersion, m.mean, m.components, m.converged})
}

// UnmarshalJSON reads what MarshalJSON wrote. On an error m is unchanged.
func (m *Model) UnmarshalJSON(data []byte) error {
	var f modelFile
	err := strictjson.Unmarshal(data, &f)
	if err == nil {
		err = f.check()
	}
	if err != nil {
		return fmt.Errorf("ica: reading a model: %w", err)
	}
	*m = Model{f.Mean, f.Components, f.Converged}
	return nil
}

func (f *modelFile) check() error {
	if f.Version != fileVersion {
		return fmt.Errorf("it has version %d; only %d is known", f.Version, fileVersion)
	}
	n := len(f.Mean)
	if k := len(f.Components); k < 1 || k > n || n > maxChannels {
		return fmt.Errorf("it has %d components for %d channels", k, n)
	}
	for k, c := range f.Components {
		if len(c.Weights) != n || len(c.Pattern) != n {
			return fmt.Errorf("component %d has %d weights and a pattern of %d for %d channels", k, len(c.Weights), len(c.Pattern), n)
		}
		if c.Kurtosis <= 0 {
			return fmt.Errorf("component %d has a kurtosis of %g", k, c.Kurtosis)
		}
	}
	// Clean relies on the weights being the inverse of the patterns.
	for j, a := range f.Components {
		for k, b := range f.Components {
			dot := vec.Dot(a.Weights, b.Pattern)
			if j == k {
				dot--
			}
			if !(math.Abs(dot) < 1e-6) {
				return fmt.Errorf("the weights of component %d do not fit the pattern of component %d", j, k)
			}
		}
	}
	return nil
}
