package monitor

import (
	_ "embed"
	"errors"
	"fmt"
	"sync"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eyelid"
	"github.com/vigil/vigil/detect/internal/modelfile"
	"github.com/vigil/vigil/internal/evidence"
	"github.com/vigil/vigil/internal/rhythm"
)

var header = modelfile.Header{Method: "monitor", Version: 2, Rate: rhythm.Rate}

// A Model is what a monitor knows before it meets a stream. It is immutable, and
// safe to share among any number of detectors.
type Model struct {
	roles detect.Roles
	body  body
}

// body is what a model file holds. All but Networks comes from calibration.
type body struct {
	Networks *evidence.Networks `json:"networks"`

	// Spectrum has a lead for each role of the model, in the order of scalpRoles.
	Spectrum    *rhythm.Model `json:"spectrum,omitempty"`
	Calibration Calibration   `json:"calibration,omitzero"`
	Polarity    float64       `json:"polarity,omitempty"` // as in evidence.Calibration

	// Eyelids is only in a model that was calibrated by version 1.
	Eyelids *eyelid.Model `json:"eyelids,omitempty"`
}

//go:embed builtin.json
var builtinJSON []byte

var builtin = sync.OnceValue(func() *evidence.Networks {
	var b body
	if _, err := modelfile.Unmarshal(builtinJSON, header, &b); err != nil {
		panic("monitor: the built-in model is damaged: " + err.Error())
	}
	return b.Networks
})

// Builtin returns a model that needs no training. Its detectors adapt to the wearer
// and the amplifier as they run. It was fitted to some 190 people in six public
// studies, which [Model.Credits] names.
func Builtin() *Model { return &Model{body: body{Networks: builtin()}} }

// Credits returns the source and the licence of each set of recordings that the model was
// fitted to. Most of those licences ask that a product which ships the model show them.
func (m *Model) Credits() []string {
	if m.body.Networks == nil {
		return nil
	}
	return append([]string(nil), m.body.Networks.Credits...)
}

// Calibration returns how well training went, and false if m was not trained.
func (m *Model) Calibration() (Calibration, bool) { return m.body.Calibration, m.body.Spectrum != nil }

// Load reads the model that [Model.Save] wrote to the named file.
func Load(name string) (*Model, error) { return modelfile.Load[Model](name) }

// Save replaces the named file with the model, atomically.
func (m *Model) Save(name string) error { return modelfile.Save(name, m) }

// MarshalJSON encodes the model exactly.
func (m Model) MarshalJSON() ([]byte, error) {
	if err := m.check(); err != nil {
		return nil, fmt.Errorf("monitor: %w", err)
	}
	return modelfile.Marshal(header, m.roles, m.body)
}

// UnmarshalJSON decodes and checks a model. After an error m is unchanged.
func (m *Model) UnmarshalJSON(data []byte) error {
	var loaded Model
	h, err := modelfile.Unmarshal(data, header, &loaded.body)
	if loaded.roles = h.Roles; err == nil && h.Version == 1 {
		err = loaded.migrate(data)
	}
	if err == nil {
		err = loaded.check()
	}
	if err != nil {
		return fmt.Errorf("monitor: %w", err)
	}
	*m = loaded
	return nil
}

func (m *Model) check() error {
	b := &m.body
	if b.Networks == nil {
		return errors.New("the model is empty")
	}
	if b.Spectrum == nil {
		return b.Networks.Check()
	}
	return errors.Join(b.Networks.Check(), b.Spectrum.Check(len(m.trainedRoles())))
}

// trainedRoles returns the places in scalpRoles of the leads of the calibration.
func (m *Model) trainedRoles() []int {
	var places []int
	for i, r := range scalpRoles {
		if m.roles[r.Name] != "" {
			places = append(places, i)
		}
	}
	return places
}
