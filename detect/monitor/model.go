package monitor

import (
	"errors"
	"fmt"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eyelid"
	"github.com/vigil/vigil/detect/internal/modelfile"
	"github.com/vigil/vigil/internal/rhythm"
)

var header = modelfile.Header{Method: "monitor", Version: 1, Rate: rhythm.Rate}

// A Model is what a monitor knows before it meets a stream. It is immutable, and
// safe to share among any number of detectors.
type Model struct {
	roles detect.Roles
	body  body
}

// body is what a model file holds. Either Population or Spectrum is set.
type body struct {
	Population *rhythm.Population `json:"population,omitempty"`

	// Spectrum has a lead for each role of the model, in the order of scalpRoles.
	Spectrum    *rhythm.Model `json:"spectrum,omitempty"`
	Eyelids     *eyelid.Model `json:"eyelids,omitempty"`
	Calibration Calibration   `json:"calibration,omitzero"`
}

// Builtin returns a model that needs no training. Its detectors adapt to the wearer
// and the amplifier as they run.
//
// It was fitted to 82 people of the EEG Motor Movement/Imagery Dataset (Schalk et
// al. 2004; PhysioNet, doi:10.13026/C28G6P; ODC Attribution License 1.0).
// Every monitor also draws on the Builtin of package sleeponset, and its data.
func Builtin() *Model { return &Model{body: body{Population: rhythm.Builtin()}} }

// Calibration returns how well training went, and false if m was not trained.
func (m *Model) Calibration() (Calibration, bool) { return m.body.Calibration, m.body.Spectrum != nil }

// Load reads the model that [Model.Save] wrote to the named file.
func Load(name string) (*Model, error) { return modelfile.Load[Model](name) }

// Save replaces the named file with the model, atomically.
func (m *Model) Save(name string) error { return modelfile.Save(name, m) }

// MarshalJSON encodes the model exactly.
func (m *Model) MarshalJSON() ([]byte, error) { return modelfile.Marshal(header, m.roles, m.body) }

// UnmarshalJSON decodes and checks a model. After an error m is unchanged.
func (m *Model) UnmarshalJSON(data []byte) error {
	var loaded Model
	h, err := modelfile.Unmarshal(data, header, &loaded.body)
	if err == nil {
		loaded.roles = h.Roles
		err = loaded.check()
	}
	if err != nil {
		return fmt.Errorf("monitor: %w", err)
	}
	*m = loaded
	return nil
}

func (m *Model) check() error {
	switch b := &m.body; {
	case (b.Population == nil) == (b.Spectrum == nil):
		return errors.New("the model must be either calibrated or of a population")
	case b.Population != nil:
		return b.Population.Check()
	default:
		return b.Spectrum.Check(len(m.trainedRoles()))
	}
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

// lids returns the model for the frontal leads.
func (m *Model) lids() *eyelid.Model {
	if m.body.Eyelids != nil {
		return m.body.Eyelids
	}
	return eyelid.Builtin()
}
