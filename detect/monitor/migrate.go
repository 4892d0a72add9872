package monitor

import (
	"errors"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/modelfile"
	"github.com/vigil/vigil/internal/evidence"
	"github.com/vigil/vigil/internal/rhythm"
)

// version1 is what a file of that version holds beside the calibrated spectrum.
type version1 struct {
	Population *rhythm.Population `json:"population"` // a copy of the built-in model of its day
	Eyelids    struct {
		Model struct {
			Wearer struct {
				Polarity float64 `json:"polarity"` // the log odds that the frontal leads rise as the lids close
			} `json:"wearer"`
		} `json:"model"`
	} `json:"eyelids"`
}

// migrate completes a model that was read from a file of version 1. Its calibration stands,
// and the built-in networks take the place of the rest.
func (m *Model) migrate(data []byte) error {
	var old version1
	if _, err := modelfile.Unmarshal(data, header, &old); err != nil {
		return err
	}
	m.body.Networks = builtin()
	if (old.Population == nil) == (m.body.Spectrum == nil) {
		return errors.New("the model must be either calibrated or of a population")
	}
	if old.Population != nil {
		return old.Population.Check()
	}
	var leads []detect.Lead
	for _, i := range m.trainedRoles() {
		leads = append(leads, detect.Lead{Role: scalpRoles[i].Name, Label: m.roles[scalpRoles[i].Name]})
	}
	// Version 1 knew the polarity of frontal leads alone.
	if !slices.ContainsFunc(locate(leads), func(s evidence.Site) bool { return s.Spare }) {
		m.body.Polarity = old.Eyelids.Model.Wearer.Polarity
	}
	return nil
}
