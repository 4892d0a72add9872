package svm

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/strictjson"
)

const (
	jsonVersion = 1

	classifierType = "svm.Classifier"
	calibratedType = "svm.Calibrated"
	regressorType  = "svm.Regressor"
	oneClassType   = "svm.OneClass"
)

// libsvmTypes lists the values of svm_type that each kind of model reads. It writes
// the first: a ν model predicts just as its counterpart does.
var libsvmTypes = map[string][]string{
	classifierType: {"c_svc", "nu_svc"},
	calibratedType: {"c_svc", "nu_svc"},
	regressorType:  {"epsilon_svr", "nu_svr"},
	oneClassType:   {"one_class"},
}

// savedModel is the saved form of every kind of model. Its fields are those of
// the expansion.
type savedModel struct {
	Type     string          `json:"type"`
	Version  int             `json:"version"`
	Kernel   string          `json:"kernel"`
	Gamma    float64         `json:"gamma"`
	Coef0    float64         `json:"coef0"`
	Degree   int             `json:"degree"`
	Features int             `json:"features"`
	Scaling  dataset.Scaling `json:"scaling"`
	Labels   []int           `json:"labels,omitempty"`
	Sizes    []int           `json:"sizes,omitempty"`
	Vectors  [][]float64     `json:"vectors"`
	Coef     [][]float64     `json:"coef"`
	Bias     []float64       `json:"bias"`
	Curves   []curve         `json:"curves,omitempty"`
	Report   Report          `json:"report"`
}

// hasClasses is false for the kinds of model that are a single function.
func (f *savedModel) hasClasses() bool { return f.Type != regressorType && f.Type != oneClassType }

// MarshalJSON returns a versioned form from which UnmarshalJSON restores c exactly.
func (c Classifier) MarshalJSON() ([]byte, error) {
	return c.m.saved(classifierType, c.labels).marshal()
}

// UnmarshalJSON checks and reads what MarshalJSON wrote. An error leaves c as it was.
func (c *Classifier) UnmarshalJSON(data []byte) error {
	f, m, err := unmarshal(data, classifierType)
	if err == nil {
		*c = *newClassifier(m, f.Labels)
	}
	return wrap(err)
}

// MarshalJSON returns a versioned form from which UnmarshalJSON restores c exactly.
func (c Calibrated) MarshalJSON() ([]byte, error) { return c.saved().marshal() }

// UnmarshalJSON checks and reads what MarshalJSON wrote. An error leaves c as it was.
func (c *Calibrated) UnmarshalJSON(data []byte) error {
	f, m, err := unmarshal(data, calibratedType)
	if err == nil {
		*c = Calibrated{c: *newClassifier(m, f.Labels), curves: f.Curves}
	}
	return wrap(err)
}

// MarshalJSON returns a versioned form from which UnmarshalJSON restores r exactly.
func (r Regressor) MarshalJSON() ([]byte, error) { return r.m.saved(regressorType, nil).marshal() }

// UnmarshalJSON checks and reads what MarshalJSON wrote. An error leaves r as it was.
func (r *Regressor) UnmarshalJSON(data []byte) error { return r.m.unmarshal(data, regressorType) }

// MarshalJSON returns a versioned form from which UnmarshalJSON restores o exactly.
func (o OneClass) MarshalJSON() ([]byte, error) { return o.m.saved(oneClassType, nil).marshal() }

// UnmarshalJSON checks and reads what MarshalJSON wrote. An error leaves o as it was.
func (o *OneClass) UnmarshalJSON(data []byte) error { return o.m.unmarshal(data, oneClassType) }

// unmarshal reads a model without classes.
func (m *model) unmarshal(data []byte, kind string) error {
	_, read, err := unmarshal(data, kind)
	if err == nil {
		*m = read
	}
	return wrap(err)
}

func (m *model) saved(kind string, labels []int) *savedModel {
	f := &savedModel{
		Type: kind, Version: jsonVersion,
		Kernel: m.kernel.kind.String(), Gamma: m.kernel.gamma, Coef0: m.kernel.coef0, Degree: m.kernel.degree,
		Features: m.features, Scaling: m.scaling,
		Vectors: append([][]float64{}, m.vectors...), Coef: m.coef, Bias: m.bias, Report: m.report,
	}
	if labels != nil {
		f.Labels, f.Sizes = labels, m.sizes()
	}
	return f
}

func (c *Calibrated) saved() *savedModel {
	f := c.c.m.saved(calibratedType, c.c.labels)
	f.Curves = c.curves
	return f
}

func (f *savedModel) marshal() ([]byte, error) {
	if f.Features == 0 {
		return nil, wrap(errEmptyModel)
	}
	data, err := json.Marshal(f)
	return data, wrap(err)
}

func unmarshal(data []byte, kind string) (*savedModel, model, error) {
	// Type and version come first, as they explain any other mismatch.
	var head struct {
		Type    string `json:"type"`
		Version int    `json:"version"`
		// These would pass for zero if they were missing.
		Gamma, Coef0, Degree, Scaling json.RawMessage
	}
	switch err := json.Unmarshal(data, &head); {
	case err != nil:
		return nil, model{}, fmt.Errorf("reading a model: %w", err)
	case head.Type != kind:
		return nil, model{}, fmt.Errorf("the model's type is %.40q, not %q", head.Type, kind)
	case head.Version != jsonVersion:
		return nil, model{}, fmt.Errorf("the model has version %d; this release reads version %d", head.Version, jsonVersion)
	case head.Gamma == nil || head.Coef0 == nil || head.Degree == nil || head.Scaling == nil:
		return nil, model{}, errors.New("the model lacks one of gamma, coef0, degree and scaling")
	}
	f := new(savedModel)
	d := json.NewDecoder(bytes.NewReader(data))
	d.DisallowUnknownFields()
	if err := d.Decode(f); err != nil {
		return nil, model{}, fmt.Errorf("reading a model: %w", err)
	}
	if err := strictjson.Check(data, f); err != nil {
		return nil, model{}, fmt.Errorf("reading a model: %w", err)
	}
	m, err := f.model()
	return f, m, err
}

// maxValues bounds the tables that a file can make us allocate: 1 GiB.
const maxValues = 1 << 27

// model checks f, whose numbers are finite, and builds the model from it.
func (f *savedModel) model() (model, error) {
	kind, err := parseKernel(f.Kernel)
	if err != nil {
		return model{}, err
	}
	k := kernel{kind: kind, gamma: f.Gamma, coef0: f.Coef0, degree: f.Degree}
	sizes, err := f.groupSizes()
	if err != nil {
		return model{}, err
	}
	if f.Features < 1 || f.Features > maxValues/max(len(f.Vectors), pairCount(len(sizes))) {
		return model{}, fmt.Errorf("the model has %d features; it needs at least one, and at most %d values in all", f.Features, maxValues)
	}
	for _, err := range []error{
		k.check(),
		f.Scaling.Check(f.Features),
		checkShape("vectors", f.Vectors, len(f.Vectors), f.Features),
		checkShape("coef", f.Coef, len(sizes)-1, len(f.Vectors)),
		checkShape("bias", [][]float64{f.Bias}, 1, pairCount(len(sizes))),
	} {
		if err != nil {
			return model{}, err
		}
	}
	if calibrated := f.Type == calibratedType; calibrated && len(f.Curves) != len(f.Bias) || !calibrated && f.Curves != nil {
		return model{}, fmt.Errorf("%d probability curves do not suit an %s of %d classes", len(f.Curves), f.Type, len(f.Labels))
	}
	e := newExpansion(k, f.Features, f.Vectors, sizes, f.Coef, f.Bias)
	for _, v := range e.vectors {
		if !allFinite(v) {
			return model{}, errors.New("the model's weights overflow")
		}
	}
	return model{expansion: e, scaling: f.Scaling, report: f.Report}, nil
}

// groupSizes checks the classes and returns the number of vectors in each group.
func (f *savedModel) groupSizes() ([]int, error) {
	n := len(f.Labels)
	if !f.hasClasses() {
		if n != 0 || len(f.Sizes) != 0 {
			return nil, fmt.Errorf("an %s cannot have classes", f.Type)
		}
		return []int{len(f.Vectors), 0}, nil
	}
	switch {
	case n < 2 || n > maxClasses:
		return nil, fmt.Errorf("the model has %d classes; it must have 2 to %d", n, maxClasses)
	case len(slices.Compact(slices.Sorted(slices.Values(f.Labels)))) != n:
		return nil, fmt.Errorf("the labels %v are not all different", f.Labels)
	case len(f.Sizes) != n:
		return nil, fmt.Errorf("the model has %d labels but %d class sizes", n, len(f.Sizes))
	}
	left := len(f.Vectors)
	for _, size := range f.Sizes {
		if size < 0 || size > left {
			left = -1
			break
		}
		left -= size
	}
	if left != 0 {
		return nil, fmt.Errorf("the class sizes %v do not add up to the %d vectors", f.Sizes, len(f.Vectors))
	}
	return f.Sizes, nil
}

func checkShape(name string, m [][]float64, rows, cols int) error {
	if len(m) != rows {
		return fmt.Errorf("%s has %d rows, not %d", name, len(m), rows)
	}
	for i, row := range m {
		if len(row) != cols {
			return fmt.Errorf("row %d of %s has %d values, not %d", i, name, len(row), cols)
		}
	}
	return nil
}
