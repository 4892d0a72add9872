package features

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/strictjson"
)

// A Scaler shifts and scales each column of a table of features. Fit it to the
// training rows alone, or the test rows leak into the model. A column that is
// constant to twelve digits, and so holds only rounding error, is shifted to zero
// but not scaled. A Scaler is immutable and safe to share.
type Scaler struct{ scaling dataset.Scaling }

var errUnfitted = errors.New("features: the scaler was never fitted")

// FitStandard returns the scaler that gives each column of x a mean of zero and a
// [Variance] of one.
func FitStandard(x mat.Matrix) (*Scaler, error) { return fitScaler(x, standard) }

// FitMinMax returns the scaler that makes each column of x run from 0 to 1. Other
// rows may fall outside.
func FitMinMax(x mat.Matrix) (*Scaler, error) { return fitScaler(x, minMax) }

func fitScaler(x mat.Matrix, fit func(*mat.Dense) (dataset.Scaling, error)) (*Scaler, error) {
	var s Scaler
	d, err := dataset.Copy(x)
	if err == nil {
		s.scaling, err = fit(d)
	}
	if err != nil {
		return nil, fmt.Errorf("features: %w", err)
	}
	return &s, nil
}

func standard(x *mat.Dense) (dataset.Scaling, error) {
	s, err := dataset.StandardizeVarying(x)
	for j, factor := range s.Factor {
		s.Factor[j] = cmp.Or(factor, 1)
	}
	return s, err
}

func minMax(x *mat.Dense) (s dataset.Scaling, err error) {
	rows, cols := x.Dims()
	column := make([]float64, rows)
	for j := range cols {
		lo, hi := Extremes(mat.Col(column, j, x))
		factor := 1.0
		if hi-lo > 1e-12*math.Abs(lo) {
			factor = 1 / (hi - lo)
		}
		if factor == 0 || !dataset.Finite(factor) {
			return s, fmt.Errorf("column %d, from %g to %g, cannot be scaled", j, lo, hi)
		}
		s.Offset, s.Factor = append(s.Offset, lo), append(s.Factor, factor)
	}
	return s, nil
}

// Features returns the number of values in a row.
func (s *Scaler) Features() int { return len(s.scaling.Offset) }

// Apply scales one row. The result is stored in dst, which is allocated if nil
// and may be x itself. Apply panics if a length is not Features().
func (s *Scaler) Apply(dst, x []float64) []float64 {
	checkLength(x, s.Features())
	dst = destination(dst, len(x))
	s.scaling.Apply(dst, x)
	return dst
}

// ApplyRows returns a scaled copy of x.
func (s *Scaler) ApplyRows(x mat.Matrix) (*mat.Dense, error) {
	if s.Features() == 0 {
		return nil, errUnfitted
	}
	d, err := dataset.Copy(x)
	if err != nil {
		return nil, fmt.Errorf("features: %w", err)
	}
	if _, cols := d.Dims(); cols != s.Features() {
		return nil, fmt.Errorf("features: rows have %d columns but the scaler has %d", cols, s.Features())
	}
	s.scaling.ApplyRows(d)
	return d, nil
}

const scalerVersion = 1

type scalerFile struct {
	Version int `json:"version"`
	dataset.Scaling
}

// MarshalJSON returns a versioned form from which UnmarshalJSON restores s exactly.
func (s Scaler) MarshalJSON() ([]byte, error) {
	if s.Features() == 0 {
		return nil, errUnfitted
	}
	return json.Marshal(scalerFile{scalerVersion, s.scaling})
}

// UnmarshalJSON reads what MarshalJSON wrote. On an error s is unchanged.
func (s *Scaler) UnmarshalJSON(data []byte) error {
	var f scalerFile
	if err := strictjson.Unmarshal(data, &f); err != nil {
		return fmt.Errorf("features: reading a scaler: %w", err)
	}
	if f.Version != scalerVersion {
		return fmt.Errorf("features: the scaler has version %d; only %d is known", f.Version, scalerVersion)
	}
	if len(f.Offset) == 0 {
		return errors.New("features: the scaler has no columns")
	}
	if err := f.Check(len(f.Offset)); err != nil {
		return fmt.Errorf("features: %w", err)
	}
	for j, factor := range f.Factor {
		if factor <= 0 {
			return fmt.Errorf("features: the scaler's factor for column %d is %g", j, factor)
		}
	}
	s.scaling = f.Scaling
	return nil
}
