package perclos

import (
	"fmt"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/modelfile"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/regress"
	"github.com/vigil/vigil/svm"
)

// Version 2 adds body.Fitted. A model without it is saved as version 1.
var header = modelfile.Header{Method: "perclos", Version: 2, Rate: rhythm.Rate}

// A Model maps the spectrum of a lead to the degree of eyelid closure. It is
// immutable, and safe to share among detectors.
type Model struct {
	roles detect.Roles
	body  body
}

// body is what a model file holds. Exactly one of its pointers is set.
type body struct {
	Window float64 `json:"window,omitempty"` // in seconds; set in the paper's configuration

	Population   *rhythm.Population   `json:"population,omitempty"`
	Discriminant *rhythm.Discriminant `json:"discriminant,omitempty"`
	Linear       *regress.Regressor   `json:"linear,omitempty"`
	SVR          *svm.Regressor       `json:"svr,omitempty"`
	Line         *line                `json:"line,omitempty"`
	Fitted       *modelfile.Regressor `json:"regressor,omitempty"` // by Settings.Fit

	// Scale weighs the estimates of a regressor in the default configuration.
	Scale rhythm.Scale `json:"scale,omitzero"`
}

// A line is a regression on the alpha share that is given rather than fitted.
type line struct {
	Slope     float64 `json:"slope"`
	Intercept float64 `json:"intercept"`
}

func (l *line) Predict(x []float64) float64 { return l.Slope*x[0] + l.Intercept }

// Builtin returns a model that needs no training. Its detectors learn the wearer's
// levels of alpha as they run, and are less accurate than calibrated ones.
//
// It was fitted to 82 people of the EEG Motor Movement/Imagery Dataset (Schalk et
// al. 2004; PhysioNet, doi:10.13026/C28G6P; ODC Attribution License 1.0).
func Builtin() *Model { return &Model{body: body{Population: rhythm.Builtin()}} }

// regressor returns the model's regressor, or nil if it has none.
func (m *Model) regressor() detect.Regressor {
	switch b := &m.body; {
	case b.Linear != nil:
		return b.Linear
	case b.SVR != nil:
		return b.SVR
	case b.Line != nil:
		return b.Line
	case b.Fitted != nil:
		return b.Fitted.Regressor
	}
	return nil
}

// Load reads the model that [Model.Save] wrote to the named file.
func Load(name string) (*Model, error) { return modelfile.Load[Model](name) }

// Save replaces the named file with the model, atomically.
func (m *Model) Save(name string) error { return modelfile.Save(name, m) }

// MarshalJSON encodes the model exactly. It fails if [Settings.Fit] gave a regressor
// that is not of package svm, mlp or regress.
func (m Model) MarshalJSON() ([]byte, error) {
	h := header
	if m.body.Fitted == nil {
		h.Version = 1
	}
	return modelfile.Marshal(h, m.roles, m.body)
}

// UnmarshalJSON decodes and checks a model. After an error m is unchanged.
func (m *Model) UnmarshalJSON(data []byte) error {
	var b body
	h, err := modelfile.Unmarshal(data, header, &b)
	if err == nil {
		err = b.check()
	}
	if err != nil {
		return fmt.Errorf("perclos: %w", err)
	}
	*m = Model{roles: h.Roles, body: b}
	return nil
}

func (b *body) check() error {
	features := rhythm.Bands
	if b.Window != 0 {
		if err := checkWindow(b.Window); err != nil {
			return err
		}
		features = 1
	}
	parts := count([]bool{b.Population != nil, b.Discriminant != nil, b.Linear != nil, b.SVR != nil, b.Line != nil, b.Fitted != nil})
	switch {
	case parts != 1:
		return fmt.Errorf("the model has %d regressions rather than one", parts)
	case b.Population != nil && b.Window == 0:
		return b.Population.Check()
	case b.Discriminant != nil && b.Window == 0:
		return b.Discriminant.Check(features)
	case b.Linear != nil && b.Linear.Features() == features,
		b.SVR != nil && b.SVR.Features() == features,
		b.Fitted != nil && b.Fitted.Features() == features,
		b.Line != nil && features == 1:
		return nil
	}
	return fmt.Errorf("the model's regression does not take %d features", features)
}

func checkWindow(seconds float64) error {
	if !(seconds >= windowSeconds && seconds <= maxWindowSeconds) {
		return fmt.Errorf("a window of %g s is not between %d and %d", seconds, windowSeconds, maxWindowSeconds)
	}
	return nil
}
