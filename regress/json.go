package regress

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/strictjson"
)

const (
	fileVersion    = 1
	regressorKind  = "regress.Regressor"
	classifierKind = "regress.Classifier"
)

// A modelFile is the JSON form of both kinds of model.
type modelFile struct {
	Kind    string       `json:"kind"`
	Version int          `json:"version"`
	Classes []int        `json:"classes,omitempty"`
	Scores  []savedScore `json:"scores"`
}

type savedScore struct {
	Intercept    *float64  `json:"intercept"` // nil if the file lacks it
	Coefficients []float64 `json:"coefficients"`
}

// MarshalJSON encodes the model exactly, with a version number.
func (r Regressor) MarshalJSON() ([]byte, error) {
	return encode(regressorKind, nil, r.f)
}

// UnmarshalJSON decodes and checks a model. After an error r is unchanged.
func (r *Regressor) UnmarshalJSON(data []byte) error {
	_, scores, err := decode(data, regressorKind)
	if err == nil {
		r.f = scores[0]
	}
	return err
}

// MarshalJSON encodes the model exactly, with a version number.
func (c Classifier) MarshalJSON() ([]byte, error) {
	return encode(classifierKind, c.classes, c.scores...)
}

// UnmarshalJSON decodes and checks a model. After an error c is unchanged.
func (c *Classifier) UnmarshalJSON(data []byte) error {
	classes, scores, err := decode(data, classifierKind)
	if err == nil {
		c.classes, c.scores = classes, scores
	}
	return err
}

func encode(kind string, classes []int, scores ...affine) ([]byte, error) {
	m := modelFile{Kind: kind, Version: fileVersion, Classes: classes}
	for _, f := range scores {
		m.Scores = append(m.Scores, savedScore{&f.Intercept, f.Coefficients})
	}
	if m.check(kind) != nil {
		return nil, prefix(dataset.ErrUntrained)
	}
	return json.Marshal(m)
}

func decode(data []byte, kind string) (classes []int, scores []affine, err error) {
	var m modelFile
	err = strictjson.Unmarshal(data, &m)
	if err == nil {
		err = m.check(kind)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("regress: reading model: %w", err)
	}
	for _, f := range m.Scores {
		scores = append(scores, affine{*f.Intercept, f.Coefficients})
	}
	return m.Classes, scores, nil
}

func (m modelFile) check(kind string) error {
	scores := 1
	if kind == classifierKind {
		scores = scoreCount(len(m.Classes))
	}
	switch {
	case m.Kind != kind:
		return fmt.Errorf("kind is %q, not %q", m.Kind, kind)
	case m.Version != fileVersion:
		return fmt.Errorf("version is %d; only %d is known", m.Version, fileVersion)
	case kind == classifierKind && len(m.Classes) < 2, kind == regressorKind && len(m.Classes) > 0:
		return fmt.Errorf("%d classes in a %s", len(m.Classes), kind)
	case len(m.Scores) != scores:
		return fmt.Errorf("%d scores, not %d", len(m.Scores), scores)
	case len(m.Scores[0].Coefficients) == 0:
		return errors.New("no coefficients")
	}
	for k, f := range m.Scores {
		if f.Intercept == nil {
			return fmt.Errorf("score %d has no intercept", k)
		}
		if got, want := len(f.Coefficients), len(m.Scores[0].Coefficients); got != want {
			return fmt.Errorf("score %d has %d coefficients, not %d", k, got, want)
		}
	}
	return dataset.CheckClasses(m.Classes)
}
