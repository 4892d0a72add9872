package dataset

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

func TestStandardizeVarying(t *testing.T) {
	s, err := StandardizeVarying(mat.NewDense(2, 4, []float64{
		0, 7, 1, 1e9,
		0, 7, math.Nextafter(1, 2), 1e9 + 1,
	}))
	require.NoError(t, err)
	require.Equal(t, []float64{0, 0, 0, 2}, s.Factor)

	_, err = StandardizeVarying(mat.NewDense(2, 1, []float64{0, 1e-200}))
	require.EqualError(t, err, "column 0 varies too little to scale")
	_, err = StandardizeVarying(mat.NewDense(2, 1, []float64{0, 1e200}))
	require.EqualError(t, err, "column 0 is too large to scale")
}
