// Package dataset checks and scales the tables that the learners train on, so
// that all of them refuse the same input in the same words.
//
// Its errors have no prefix; callers add their package's name.
package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Copy returns a contiguous copy of x, one sample a row. It refuses an empty
// matrix, and names the first value that is not finite.
func Copy(x mat.Matrix) (*mat.Dense, error) {
	if d, ok := x.(*mat.Dense); x == nil || ok && d == nil {
		return nil, errors.New("no rows")
	}
	rows, cols := x.Dims()
	if rows == 0 || cols == 0 {
		return nil, errors.New("no rows")
	}
	d := mat.DenseCopyOf(x)
	for i, v := range d.RawMatrix().Data {
		if !Finite(v) {
			return nil, fmt.Errorf("row %d, column %d is %v", i/cols, i%cols, v)
		}
	}
	return d, nil
}

// CheckTargets reports whether y holds one finite value for each of rows.
func CheckTargets(y []float64, rows int) error {
	if len(y) != rows {
		return fmt.Errorf("%d rows but %d targets", rows, len(y))
	}
	for i, v := range y {
		if !Finite(v) {
			return fmt.Errorf("the target of row %d is %v", i, v)
		}
	}
	return nil
}

// Classes returns the distinct labels of y in increasing order. It requires one
// label for each of rows, and at least two classes.
func Classes(y []int, rows int) ([]int, error) {
	if len(y) != rows {
		return nil, fmt.Errorf("%d rows but %d labels", rows, len(y))
	}
	classes := slices.Compact(slices.Sorted(slices.Values(y)))
	switch len(classes) {
	case 0:
		return nil, errors.New("no rows")
	case 1:
		return nil, fmt.Errorf("all %d rows are of class %d; two classes are needed", rows, classes[0])
	}
	return slices.Clone(classes), nil
}

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
