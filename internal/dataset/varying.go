package dataset

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// StandardizeVarying is like [Standardize], but gives a factor of zero to a
// column that is constant to twelve digits, so that it gets no part in the weights
// that the scaling is folded into.
func StandardizeVarying(x *mat.Dense) (Scaling, error) {
	s, err := standardizeAll(x)
	if err != nil {
		return Scaling{}, err
	}
	for j, r := range reaches(x, s.Offset) {
		if isRounding(r, s.Offset[j]) {
			s.Factor[j] = 0
		} else if r < 1e-150 { // Its squares underflow.
			return Scaling{}, fmt.Errorf("column %d varies too little to scale", j)
		}
	}
	return s, nil
}

// reaches returns the greatest distance of each column from its mean.
func reaches(x *mat.Dense, means []float64) []float64 {
	reach := make([]float64, len(means))
	for i := range x.RawMatrix().Rows {
		for j, v := range x.RawRowView(i) {
			if d := math.Abs(v - means[j]); d > reach[j] {
				reach[j] = d
			}
		}
	}
	return reach
}

// isRounding reports whether values within reach of a mean agree to twelve digits.
func isRounding(reach, mean float64) bool { return reach <= 1e-12*math.Abs(mean) }
