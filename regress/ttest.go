package regress

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// A TTest is the result of comparing the means of two independent groups.
type TTest struct {
	T  float64 // positive if the first group has the greater mean
	DF float64 // degrees of freedom
	P  float64 // two-sided
}

// PooledTTest is Student's test, which takes the two groups to have the same
// variance. Each needs at least two values, and at least one must vary.
func PooledTTest(a, b []float64) (TTest, error) {
	return tTest(a, b, func(va, na, vb, nb float64) (variance, df float64) {
		df = na + nb - 2
		return ((na-1)*va + (nb-1)*vb) / df * (1/na + 1/nb), df
	})
}

// WelchTTest allows the groups different variances, and takes its degrees of
// freedom from the Welch-Satterthwaite equation. Each group needs at least two
// values, and at least one must vary.
func WelchTTest(a, b []float64) (TTest, error) {
	return tTest(a, b, func(va, na, vb, nb float64) (variance, df float64) {
		variance = va/na + vb/nb
		share := va / na / variance
		return variance, 1 / (share*share/(na-1) + (1-share)*(1-share)/(nb-1))
	})
}

// tTest runs a test whose spread function gives the variance of the difference
// of the means, from each group's sample variance and size.
func tTest(a, b []float64, spread func(va, na, vb, nb float64) (variance, df float64)) (TTest, error) {
	if err := checkSample("the first group", a, 2); err != nil {
		return TTest{}, err
	}
	if err := checkSample("the second group", b, 2); err != nil {
		return TTest{}, err
	}
	if constant(a) && constant(b) {
		return TTest{}, errors.New("regress: both groups are constant, so t is undefined")
	}
	ma, va := meanVariance(a)
	mb, vb := meanVariance(b)
	variance, df := spread(va, float64(len(a)), vb, float64(len(b)))
	t := (ma - mb) / math.Sqrt(variance)
	if _, err := inRange(max(math.Abs(t), variance)); err != nil {
		return TTest{}, err
	}
	return TTest{t, df, 2 * distuv.StudentsT{Sigma: 1, Nu: df}.CDF(-math.Abs(t))}, nil
}
