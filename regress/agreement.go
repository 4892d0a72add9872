package regress

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/internal/dataset"
)

// MSE returns the mean squared error, Σ (estimate - truth)² / n.
func MSE(truth, estimate []float64) (float64, error) {
	diff, err := differences(truth, estimate)
	if err != nil {
		return 0, err
	}
	return inRange(floats.Dot(diff, diff) / float64(len(diff)))
}

// R2 returns the coefficient of determination, 1 - MSE / Var(truth), with the
// population variance. It is negative for estimates that do worse than the
// mean. A constant truth is an error.
func R2(truth, estimate []float64) (float64, error) {
	mse, err := MSE(truth, estimate)
	if err != nil {
		return 0, err
	}
	if constant(truth) {
		return 0, fmt.Errorf("regress: every true value is %v, so R² is undefined", truth[0])
	}
	variance, err := inRange(stat.PopVariance(truth, nil))
	if err != nil {
		return 0, err
	}
	return inRange(1 - mse/variance)
}

// SquaredCorrelation returns the square of Pearson's correlation, which LIBSVM
// reports for regression. Unlike [R2], it forgives a wrong offset or scale. It
// is zero if either argument is constant.
func SquaredCorrelation(truth, estimate []float64) (float64, error) {
	if _, err := differences(truth, estimate); err != nil || constant(truth) || constant(estimate) {
		return 0, err
	}
	r := stat.Correlation(normalised(truth), normalised(estimate), nil)
	return min(r*r, 1), nil
}

// Agreement is the result of a Bland-Altman analysis, in the units of the input.
type Agreement struct {
	Bias         float64 // the mean of estimate - truth
	SD           float64 // the sample standard deviation of those differences
	Lower, Upper float64 // the 95% limits of agreement, Bias ∓ 1.96 SD
	Within       float64 // the share of the differences within the limits
}

// BlandAltman describes the differences of two or more paired measurements.
func BlandAltman(truth, estimate []float64) (Agreement, error) {
	diff, err := differences(truth, estimate)
	if err != nil {
		return Agreement{}, err
	}
	if len(diff) < 2 {
		return Agreement{}, errors.New("regress: limits of agreement need at least 2 pairs")
	}
	bias, variance := meanVariance(diff)
	if _, err := inRange(variance); err != nil {
		return Agreement{}, err
	}
	sd := math.Sqrt(variance)
	a := Agreement{Bias: bias, SD: sd, Lower: bias - 1.96*sd, Upper: bias + 1.96*sd}
	within := floats.Count(func(d float64) bool { return a.Lower <= d && d <= a.Upper }, diff)
	a.Within = float64(within) / float64(len(diff))
	return a, nil
}

// differences checks its arguments and returns estimate - truth.
func differences(truth, estimate []float64) ([]float64, error) {
	if len(truth) != len(estimate) {
		return nil, fmt.Errorf("regress: %d true values but %d estimates", len(truth), len(estimate))
	}
	if err := checkSample("the truth", truth, 1); err != nil {
		return nil, err
	}
	if err := checkSample("the estimate", estimate, 1); err != nil {
		return nil, err
	}
	return floats.SubTo(make([]float64, len(truth)), estimate, truth), nil
}

// checkSample requires x to have at least so many values, all finite.
func checkSample(name string, x []float64, least int) error {
	if len(x) < least {
		return fmt.Errorf("regress: %s has %d values; it needs at least %d", name, len(x), least)
	}
	for i, v := range x {
		if !dataset.Finite(v) {
			return fmt.Errorf("regress: row %d of %s is %v", i, name, v)
		}
	}
	return nil
}

// inRange turns a statistic that overflowed or underflowed into an error.
func inRange(v float64) (float64, error) {
	if !dataset.Finite(v) {
		return 0, errors.New("regress: the values are too large or too small to square")
	}
	return v, nil
}

// meanVariance returns the mean and the sample variance, exactly if x is constant.
func meanVariance(x []float64) (mean, variance float64) {
	if constant(x) {
		return x[0], x[0] * 0
	}
	return stat.MeanVariance(x, nil)
}

// normalised returns a copy of x, scaled by a power of two to at most one.
func normalised(x []float64) []float64 {
	_, exp := math.Frexp(floats.Norm(x, math.Inf(1)))
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = math.Ldexp(v, -exp)
	}
	return y
}

func constant(x []float64) bool { return slices.Min(x) == slices.Max(x) }
