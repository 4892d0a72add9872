package gaze

import (
	"errors"
	"fmt"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/modelfile"
	"github.com/vigil/vigil/internal/rhythm"
)

var header = modelfile.Header{Method: "gaze", Version: 2}

// A Model tells the eyelid, movements or both. It is immutable, and safe to share
// among detectors.
type Model struct {
	roles detect.Roles
	body  body
}

// body is what a model file holds: Population, or Paper, or one or both of Eyelid
// and Saccades.
type body struct {
	Population *rhythm.Population `json:"population,omitempty"`
	Paper      *paperModel        `json:"paper,omitempty"`
	Eyelid     *rhythm.Model      `json:"eyelid,omitempty"`
	Saccades   *saccadeModel      `json:"saccades,omitempty"`

	// These say why training left a half out.
	NoEyelid   string `json:"noEyelid,omitempty"`
	NoMovement string `json:"noMovement,omitempty"`
}

func (b *body) tellsEyelid() bool {
	return b.Population != nil || b.Eyelid != nil || b.Paper != nil && b.Paper.Eyelid != nil
}

func (b *body) tellsMovement() bool {
	return b.Population != nil || b.Saccades != nil || b.Paper != nil && b.Paper.Movement != nil
}

// Builtin returns a model that needs no training, and is less accurate than a trained
// one. Its detectors learn the wearer's levels of alpha and of noise as they run. They
// take a rise of HEOG, or of the right lead against the left, for a movement to the right.
//
// Its eyelid was fitted to 82 people of the EEG Motor Movement/Imagery Dataset (Schalk
// et al. 2004; PhysioNet, doi:10.13026/C28G6P; ODC Attribution License 1.0).
func Builtin() *Model { return &Model{body: body{Population: rhythm.Builtin()}} }

// Load reads the model that [Model.Save] wrote to the named file.
func Load(name string) (*Model, error) { return modelfile.Load[Model](name) }

// Save replaces the named file with the model, atomically.
func (m *Model) Save(name string) error { return modelfile.Save(name, m) }

// MarshalJSON encodes the model exactly. It fails if a classifier is not of package svm, mlp or regress.
func (m Model) MarshalJSON() ([]byte, error) {
	h := header
	h.Version, h.Rate = 1, m.body.rate()
	if p := m.body.Paper; p != nil && (p.Eyelid.needsVersion2() || p.Movement.needsVersion2()) {
		h.Version = 2
	}
	return modelfile.Marshal(h, m.roles, m.body)
}

// rate returns that to which the lead of the eyelid is resampled.
func (b *body) rate() float64 {
	if b.Paper != nil {
		return paperRate
	}
	return rhythm.Rate
}

// UnmarshalJSON decodes and checks a model. After an error m is unchanged.
func (m *Model) UnmarshalJSON(data []byte) error {
	var b body
	h, err := modelfile.Unmarshal(data, header, &b)
	if err == nil {
		err = b.check(h)
	}
	if err != nil {
		return fmt.Errorf("gaze: %w", err)
	}
	*m = Model{roles: h.Roles, body: b}
	return nil
}

func (b *body) check(h modelfile.Header) error {
	has := func(role string) bool { return h.Roles[role] != "" }
	trained := b.Eyelid != nil || b.Saccades != nil
	switch {
	case !b.tellsEyelid() && !b.tellsMovement():
		return errors.New("the model is empty")
	case h.Rate != b.rate():
		return fmt.Errorf("damaged model: its rate is %g Hz rather than %g", h.Rate, b.rate())
	case b.Paper != nil && trained, b.Population != nil && (b.Paper != nil || trained || h.Roles != nil):
		return errors.New("the model mixes configurations")
	case b.Population != nil:
		return b.Population.Check()
	case b.tellsEyelid() != has("eeg"), b.tellsMovement() != (has("heog") || has("left")),
		has("left") != has("right"), has("left") && has("heog"):
		return errors.New("the model's roles do not suit what it tells")
	case b.Paper != nil:
		return b.Paper.check()
	}
	if b.Saccades != nil {
		if err := b.Saccades.check(); err != nil || b.Eyelid == nil {
			return err
		}
	}
	leads := 0
	for _, role := range eyelidRoles {
		if has(roleNames[role]) {
			leads++
		}
	}
	return b.Eyelid.Check(leads)
}
