package dataset

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// A Scaling maps column j of a row to (x[j] - Offset[j]) * Factor[j]. The zero
// value leaves rows as they are. Its JSON form is part of saved models.
type Scaling struct {
	Offset []float64 `json:"offset,omitempty"`
	Factor []float64 `json:"factor,omitempty"`
}

// Standardize returns the scaling that gives each column of x a mean of zero and
// a population variance of one. A constant column is only centred. One that is
// constant to twelve digits, a sum of shares for instance, holds only rounding
// error, which would be learnt as a feature if it were magnified. It is centred,
// and divided by its mean if that is beyond ±1, so that the error stays negligible.
func Standardize(x *mat.Dense) (Scaling, error) {
	s, err := standardizeAll(x)
	if err != nil {
		return Scaling{}, err
	}
	for j, r := range reaches(x, s.Offset) {
		if r > 0 && isRounding(r, s.Offset[j]) {
			s.Factor[j] = 1 / max(1, math.Abs(s.Offset[j]))
		}
	}
	return s, nil
}

// standardizeAll scales every column that varies at all.
func standardizeAll(x *mat.Dense) (Scaling, error) {
	rows, cols := x.Dims()
	s := Scaling{Offset: make([]float64, cols), Factor: make([]float64, cols)}
	// Welford's update leaves exactly zero for a constant column.
	squares := make([]float64, cols)
	for i := range rows {
		for j, v := range x.RawRowView(i) {
			d := v - s.Offset[j]
			s.Offset[j] += d / float64(i+1)
			squares[j] += d * (v - s.Offset[j])
		}
	}
	for j, ss := range squares {
		if !Finite(ss) {
			return Scaling{}, fmt.Errorf("column %d is too large to scale", j)
		}
		s.Factor[j] = 1
		if sd := math.Sqrt(ss / float64(rows)); sd > 0 {
			s.Factor[j] = 1 / sd
		}
	}
	return s, nil
}

// Apply stores the scaled x in dst, which may be x itself.
func (s Scaling) Apply(dst, x []float64) {
	if len(s.Offset) == 0 {
		copy(dst, x)
		return
	}
	for j, v := range x {
		dst[j] = (v - s.Offset[j]) * s.Factor[j]
	}
}

// ApplyRows scales every row of x in place.
func (s Scaling) ApplyRows(x *mat.Dense) {
	rows, _ := x.Dims()
	for i := range rows {
		s.Apply(x.RawRowView(i), x.RawRowView(i))
	}
}

// Check reports whether a scaling read from a file suits rows of cols values.
func (s Scaling) Check(cols int) error {
	if len(s.Offset) != len(s.Factor) || len(s.Offset) != 0 && len(s.Offset) != cols {
		return fmt.Errorf("scaling has %d offsets and %d factors for %d features", len(s.Offset), len(s.Factor), cols)
	}
	return nil
}
