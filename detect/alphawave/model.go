package alphawave

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/modelfile"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/svm"
)

var header = modelfile.Header{Method: "alphawave", Version: 1, Rate: rate}

// A Model tells alpha from its absence and, if it was trained with VEOG, reopening
// eyes from still ones. It is immutable, and safe to share among detectors.
type Model struct {
	roles detect.Roles
	body  body
	own   detect.Classifier // the caller's
}

// body is what a model file holds.
type body struct {
	// Exactly one of these tracks alpha.
	Threshold  float64            `json:"threshold,omitempty"` // in µV²
	Spectrum   *rhythm.Model      `json:"spectrum,omitempty"`
	Population *rhythm.Population `json:"population,omitempty"`

	// At most one of these watches the eyelids.
	SVM   *svm.Classifier `json:"svm,omitempty"`
	Swing *swing          `json:"swing,omitempty"`

	// Reopening is the least energy, at the largest Haar scale, of a reopening that
	// ends sleep.
	Reopening float64 `json:"reopening,omitempty"`

	StandIn bool `json:"standIn,omitempty"` // whether a frontal lead serves as VEOG
}

// Builtin returns a model that needs no training. Its detectors learn the wearer's
// levels of alpha and the polarity of the VEOG as they run, and are less accurate
// than calibrated ones. No frontal lead stands in for VEOG.
//
// It was fitted to 82 people of the EEG Motor Movement/Imagery Dataset (Schalk et
// al. 2004; PhysioNet, doi:10.13026/C28G6P; ODC Attribution License 1.0). That has
// no VEOG, so a step of 90 µV is taken for a movement.
func Builtin() *Model {
	return &Model{
		roles: detect.Roles{"veog": "VEOG", "eeg2": "O1"},
		body:  body{Population: rhythm.Builtin(), Swing: &swing{Closing: 90, Opening: 90}},
	}
}

// Threshold returns the energy in µV² above which the paper's configuration finds
// alpha, or zero for a model of another configuration.
func (m *Model) Threshold() float64 { return m.body.Threshold }

// newTracker returns the model's tracker. Its i-th lead of EEG is places[i] of the
// front's, or missing if that is negative.
func (m *Model) newTracker(f *front, places []int) tracker {
	b := &m.body
	if b.Threshold > 0 {
		return &thresholdTracker{front: f, threshold: b.Threshold}
	}
	t := &spectrumTracker{front: f, leads: slices.Max(places) + 1, watched: b.Swing != nil && f.veog != nil}
	if b.Spectrum != nil {
		t.reader = b.Spectrum.NewReader(f.spectra, places...)
	} else {
		t.reader = b.Population.NewReader(f.spectra, places[:t.leads]...)
	}
	return t
}

// newWatcher returns the model's watcher, or nil if the front has no VEOG.
func (m *Model) newWatcher(f *front) (watcher, error) {
	classifier := m.own
	switch b := &m.body; {
	case f.veog == nil:
		return nil, nil
	case b.Swing != nil:
		return &stepWatcher{front: f, finder: stepFinder{swing: *b.Swing}}, nil
	case b.SVM != nil:
		classifier = b.SVM
	}
	haar, err := newHaar()
	return &haarWatcher{front: f, classifier: classifier, least: m.body.Reopening, haar: haar}, err
}

// Load reads the model that [Model.Save] wrote to the named file.
func Load(name string) (*Model, error) { return modelfile.Load[Model](name) }

// Save replaces the named file with the model, atomically.
func (m *Model) Save(name string) error { return modelfile.Save(name, m) }

// MarshalJSON encodes the model exactly. It fails if the classifier is the caller's.
func (m Model) MarshalJSON() ([]byte, error) {
	if m.own != nil {
		return nil, errors.New("alphawave: a model with the caller's own classifier cannot be saved")
	}
	return modelfile.Marshal(header, m.roles, m.body)
}

// UnmarshalJSON decodes and checks a model. After an error m is unchanged.
func (m *Model) UnmarshalJSON(data []byte) error {
	var read Model
	h, err := modelfile.Unmarshal(data, header, &read.body)
	if read.roles = h.Roles; err == nil {
		err = read.check()
	}
	if err != nil {
		return fmt.Errorf("alphawave: %w", err)
	}
	*m = read
	return nil
}

func (b *body) trackers() int { return count(b.Threshold != 0, b.Spectrum != nil, b.Population != nil) }

func count(conditions ...bool) int {
	n := 0
	for _, holds := range conditions {
		if holds {
			n++
		}
	}
	return n
}

func (m *Model) check() error {
	b := &m.body
	leads := len(m.scalp(make([]detect.Lead, len(roles))))
	switch watchers := count(b.SVM != nil, b.Swing != nil); {
	case b.trackers() != 1:
		return fmt.Errorf("the model has %d measures of alpha rather than one", b.trackers())
	case watchers != count(m.uses(veog)):
		return fmt.Errorf("the model has %d classifiers for %d leads of VEOG", watchers, count(m.uses(veog)))
	case b.Threshold < 0:
		return fmt.Errorf("the model's threshold is %g", b.Threshold)
	case b.Threshold > 0 && (leads > 1 || b.Swing != nil), b.Population != nil && leads > 2:
		return errors.New("the model's leads do not suit its measure of alpha")
	case b.SVM != nil && (b.SVM.Features() != scales || !slices.Equal(b.SVM.Classes(), []int{reopened, stillClosed})):
		return fmt.Errorf("the model's classifier does not take %d features to the classes -1 and 1", scales)
	}
	if b.Swing != nil {
		if err := b.Swing.check(); err != nil {
			return err
		}
	}
	switch {
	case b.Spectrum != nil:
		return b.Spectrum.Check(leads)
	case b.Population != nil:
		return b.Population.Check()
	}
	return nil
}
