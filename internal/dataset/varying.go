package dataset

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// StandardizeVarying is like [Standardize], but gives a factor of zero to a
// column that is constant to twelve digits. Such a column, a sum of shares for
// instance, holds only rounding error. Magnified, that would be learnt as a
// feature, and would swamp the weights that the scaling is folded into.
func StandardizeVarying(x *mat.Dense) (Scaling, error) {
	s, err := Standardize(x)
	if err != nil {
		return Scaling{}, err
	}
	reach := make([]float64, len(s.Offset)) // the greatest distance from the mean
	for i := range x.RawMatrix().Rows {
		for j, v := range x.RawRowView(i) {
			if d := math.Abs(v - s.Offset[j]); d > reach[j] {
				reach[j] = d
			}
		}
	}
	for j, r := range reach {
		if r <= 1e-12*math.Abs(s.Offset[j]) {
			s.Factor[j] = 0
		} else if r < 1e-150 { // Its squares underflow.
			return Scaling{}, fmt.Errorf("column %d varies too little to scale", j)
		}
	}
	return s, nil
}
