package sleeponset

import (
	_ "embed" // for the built-in model
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/internal/modelfile"
	"github.com/vigil/vigil/regress"
	"github.com/vigil/vigil/svm"
)

var header = modelfile.Header{Method: "sleeponset", Version: 1}

// A Model maps the features of some leads to a level of drowsiness. It is
// immutable, and safe to share among detectors.
type Model struct {
	roles detect.Roles
	body  body
}

// body is what a model file holds.
type body struct {
	Paper  bool    `json:"paper,omitempty"`
	Levels []int   `json:"levels"` // in increasing order
	Judges []judge `json:"judges"` // in order of preference
}

// A judge tells the level from some columns of a row. It has one kind of classifier.
type judge struct {
	Columns []int `json:"columns"`

	// Boundaries give the log-odds of being above each level but the last.
	Boundaries []*regress.Classifier `json:"boundaries,omitempty"`
	SVM        *svm.Classifier       `json:"svm,omitempty"`
	own        detect.Classifier     // the caller's
}

// needs returns the inputs that j reads.
func (j *judge) needs(l layout) (set inputSet) {
	for _, c := range j.Columns {
		set |= 1 << l.input(c)
	}
	return set
}

// classifier returns the one that names a level outright, or nil.
func (j *judge) classifier() detect.Classifier {
	if j.SVM != nil {
		return j.SVM
	}
	return j.own
}

//go:embed builtin.json
var builtinJSON []byte

var builtin = sync.OnceValue(func() Model {
	var m Model
	if err := m.UnmarshalJSON(builtinJSON); err != nil {
		panic(err) // the file is part of the program, and a test reads it
	}
	return m
})

// Builtin returns a model for one central lead that needs no training. It knows
// awake, extremely drowsy, sleep and deep sleep. It has seen only two people, both
// in bed, so train on your own recordings where you can.
//
// It was fitted to nights ucd018 and ucd022 of the St. Vincent's University Hospital
// / University College Dublin Sleep Apnea Database (PhysioNet, doi:10.13026/C26C7D;
// ODC Attribution License 1.0), as staged by its sleep technologist. With those
// nights in $VIGIL_DATA/sleep, this rebuilds it:
//
//	go run ./internal/refit DATA
func Builtin() *Model {
	m := builtin()
	return &m
}

// Levels returns the levels that m can report, from the most alert.
func (m *Model) Levels() []detect.Kind { return eval.Pick(levels[:], m.body.Levels) }

// Features returns the names of the features that m reads when it has all its leads.
// In the paper's configuration they are those of Table 3, the most informative first.
func (m *Model) Features() []string {
	if len(m.body.Judges) == 0 {
		return nil
	}
	return eval.Pick(layoutOf(m.body.Paper).names(), m.body.Judges[0].Columns)
}

// Vectors returns the number of support vectors that m consults when it has all its
// leads, or zero if it has no support vector machine.
func (m *Model) Vectors() int {
	if len(m.body.Judges) == 0 || m.body.Judges[0].SVM == nil {
		return 0
	}
	return m.body.Judges[0].SVM.Vectors()
}

// Load reads the model that [Model.Save] wrote to the named file.
func Load(name string) (*Model, error) { return modelfile.Load[Model](name) }

// Save replaces the named file with the model, atomically.
func (m *Model) Save(name string) error { return modelfile.Save(name, m) }

// MarshalJSON encodes the model exactly. It fails if the classifier is the caller's.
func (m Model) MarshalJSON() ([]byte, error) {
	if slices.ContainsFunc(m.body.Judges, func(j judge) bool { return j.own != nil }) {
		return nil, errors.New("sleeponset: a model with the caller's own classifier cannot be saved")
	}
	h := header
	h.Rate = layoutOf(m.body.Paper).rate
	return modelfile.Marshal(h, m.roles, m.body)
}

// UnmarshalJSON decodes and checks a model. After an error m is unchanged.
func (m *Model) UnmarshalJSON(data []byte) error {
	var b body
	h, err := modelfile.Unmarshal(data, header, &b)
	if err != nil {
		return fmt.Errorf("sleeponset: %w", err)
	}
	if err := b.check(h.Rate); err != nil {
		return fmt.Errorf("sleeponset: damaged model: %w", err)
	}
	*m = Model{roles: h.Roles, body: b}
	return nil
}

func (b *body) check(rate float64) error {
	l := layoutOf(b.Paper)
	switch {
	case rate != l.rate:
		return fmt.Errorf("its rate is %g Hz rather than %g", rate, l.rate)
	case len(b.Levels) < 2 || !distinctBelow(b.Levels, len(levels)) || !slices.IsSorted(b.Levels):
		return errors.New("its levels are not two or more of 0 to 5, in order")
	case len(b.Judges) == 0 || len(b.Judges) > len(choices):
		return fmt.Errorf("it has %d classifiers, not from 1 to %d", len(b.Judges), len(choices))
	}
	for i, j := range b.Judges {
		if err := j.check(l, b.Levels); err != nil {
			return fmt.Errorf("classifier %d %w", i+1, err)
		}
	}
	return nil
}

func (j *judge) check(l layout, levels []int) error {
	n := len(j.Columns)
	fits := func(c *regress.Classifier) bool { return c != nil && c.Features() == n && len(c.Classes()) == 2 }
	switch {
	case !distinctBelow(j.Columns, l.width()):
		return fmt.Errorf("does not read distinct features from 0 to %d", l.width()-1)
	case j.needs(l)&bothEEG == 0:
		return errors.New("reads no EEG")
	case j.SVM != nil && j.Boundaries == nil && j.SVM.Features() == n && slices.Equal(j.SVM.Classes(), levels),
		j.SVM == nil && len(j.Boundaries) == len(levels)-1 && !slices.ContainsFunc(j.Boundaries, func(c *regress.Classifier) bool { return !fits(c) }):
		return nil
	}
	return fmt.Errorf("does not map %d features to %d levels", n, len(levels))
}

// distinctBelow reports whether the values differ, and lie from 0 up to limit.
func distinctBelow(values []int, limit int) bool {
	seen := make([]bool, limit)
	for _, v := range values {
		if v < 0 || v >= limit || seen[v] {
			return false
		}
		seen[v] = true
	}
	return true
}
