package rhythm

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/internal/lda"
	"github.com/vigil/vigil/internal/vec"
)

// ClosedFrom is the degree of closure from which the eyes count as closed.
const ClosedFrom = 0.8

// Regularisation of the LDA. Variances of features are in squared natural-log units of power.
const (
	leadShrinkage = 0.2  // of the LDA on one lead; tuned on real calibrations
	cspShrinkage  = 0.12 // of the LDA on CSP features; tuned likewise

	ridge               = 1e-6 // added to each variance, to keep the covariance invertible
	unknownGainVariance = 100  // so large that the weights become invariant to gain
	minResponse         = 1e-9 // the squared Mahalanobis distance below which the states do not differ
	minEstimateVariance = 1e-4 // in squared closure; bounds the slope of a Scale
)

// A Discriminant estimates the degree of closure from log powers by shrinkage LDA.
//
// An amplifier's gain, or an electrode's contact, shifts all log powers alike. A
// second set of weights is invariant to that shift but noisier. The two agree on the
// closure whatever it is, so their slow difference measures the shift alone, and
// subtracting it never removes a long closure.
type Discriminant struct {
	Centre  []float64 `json:"centre"`  // the features at a closure of one half
	Weights []float64 `json:"weights"` // closure = 1/2 + Weights·(x - Centre)
	Drift   []float64 `json:"drift"`   // Weights less the gain-invariant weights
	Jitter  float64   `json:"jitter"`  // the SD of Drift·x at one gain
	Scale
}

// A Scale turns an estimate of closure into a log likelihood ratio, taking it to be
// normal with one variance in both states.
type Scale struct {
	Boundary   float64 `json:"boundary"`   // midway between the means of the states
	Slope      float64 `json:"slope"`      // of the log likelihood ratio
	Separation float64 `json:"separation"` // between the means, in standard deviations (d′)
}

// FitScale returns the scale of estimates of the given closures, which include
// both states.
func FitScale(estimates, closures []float64) Scale {
	var states [2][]float64
	for i, c := range closures {
		if c >= ClosedFrom {
			states[1] = append(states[1], estimates[i])
		} else {
			states[0] = append(states[0], estimates[i])
		}
	}
	open, v0 := stat.PopMeanVariance(states[0], nil)
	closed, v1 := stat.PopMeanVariance(states[1], nil)
	variance := max((v0+v1)/2, minEstimateVariance)
	return Scale{Boundary: (open + closed) / 2, Slope: (closed - open) / variance, Separation: (closed - open) / math.Sqrt(variance)}
}

// Evidence returns the evidence for closed eyes in one step's estimate.
func (s Scale) Evidence(estimate float64) float64 { return tempered(s.Slope * (estimate - s.Boundary)) }

// Fit returns the discriminant for rows of log powers and their closures, which
// include both states. With closures of only 0 and 1 it is Fisher's.
//
// Shrinkage, on 0..1, weakens the correlations between features, which a minute of
// calibration estimates poorly. Feature j shares its gain with those of the same
// j modulo gains.
func Fit(x *mat.Dense, closures []float64, shrinkage float64, gains int) (*Discriminant, error) {
	rows, cols := x.Dims()
	d := &Discriminant{Centre: make([]float64, cols)}
	slope, residuals := make([]float64, cols), mat.NewDense(rows, cols, nil)
	column := make([]float64, rows)
	for j := range cols {
		var intercept float64
		intercept, slope[j] = stat.LinearRegression(closures, mat.Col(column, j, x), nil, false)
		d.Centre[j] = intercept + slope[j]/2
		for i, v := range column {
			residuals.Set(i, j, v-intercept-slope[j]*closures[i])
		}
	}
	var noise mat.SymDense
	stat.CovarianceMatrix(&noise, residuals, nil)

	var err error
	if d.Weights, err = unitWeights(lda.Shrink(&noise, shrinkage, ridge), slope); err != nil {
		return nil, err
	}
	withGain := lda.Shrink(&noise, shrinkage, ridge)
	for i := range cols {
		for j := i % gains; j <= i; j += gains {
			withGain.SetSym(i, j, withGain.At(i, j)+unknownGainVariance)
		}
	}
	invariant, err := unitWeights(withGain, slope)
	if err != nil {
		return nil, err
	}
	d.Drift = floats.SubTo(invariant, d.Weights, invariant)
	drift := mat.NewVecDense(cols, d.Drift)
	d.Jitter = math.Sqrt(max(0, mat.Inner(drift, &noise, drift)))

	for i := range column {
		column[i] = d.uncorrected(x.RawRowView(i))
	}
	d.Scale = FitScale(column, closures)
	// The variance on the training set is optimistic, so the slope goes by the
	// larger one that the shrunk covariance predicts.
	var diagonalVariance float64
	for j, w := range d.Weights {
		diagonalVariance += w * w * noise.At(j, j)
	}
	w := mat.NewVecDense(cols, d.Weights)
	if variance := mat.Inner(w, &noise, w); diagonalVariance > variance {
		d.Slope *= variance / (variance + shrinkage*(diagonalVariance-variance))
	}
	return d, nil
}

var errNoEffect = errors.New("the spectrum does not differ between open and closed eyes")

// unitWeights returns the LDA weights for the effect of a closure on the features,
// scaled to respond to it by one.
func unitWeights(covariance mat.Symmetric, effect []float64) ([]float64, error) {
	solutions, err := lda.Weights(covariance, effect)
	if err != nil {
		return nil, errNoEffect
	}
	w := solutions[0]
	response := floats.Dot(w, effect)
	if !(response > minResponse) {
		return nil, errNoEffect
	}
	floats.Scale(1/response, w)
	return w, nil
}

// Check reports whether a discriminant read from a file suits n features.
func (d *Discriminant) Check(n int) error {
	if d == nil || len(d.Centre) != n || len(d.Weights) != n || len(d.Drift) != n {
		return fmt.Errorf("a discriminant does not have %d features", n)
	}
	return checkMagnitude("a discriminant", d.Centre, d.Weights, d.Drift, []float64{d.Jitter, d.Boundary, d.Slope})
}

// checkMagnitude reports whether values read from a file are too small to overflow.
func checkMagnitude(what string, values ...[]float64) error {
	for _, x := range values {
		if n := floats.Norm(x, math.Inf(1)); !(n < 1e30) {
			return fmt.Errorf("%s holds the absurd value %g", what, n)
		}
	}
	return nil
}

// A Drift is the state that a [Discriminant] keeps for one stream. The zero value
// is the gain of the calibration.
type Drift struct{ offset, recent float64 }

const (
	driftSteps = 45 * Steps // the time constant with which gain is followed
	driftJump  = 2          // multiples of Jitter, beyond which a change of gain is a jump
	jumpSteps  = 3 * Steps  // the time constant with which a jump is followed
)

// Closure returns the estimate for one step's log powers. It is noisy, and not
// confined to 0..1.
func (d *Discriminant) Closure(x []float64, drift *Drift) float64 {
	shift := vec.Dot(d.Drift, x) - vec.Dot(d.Drift, d.Centre)
	limit := driftJump * d.Jitter
	drift.recent += (shift - drift.recent) / jumpSteps
	drift.offset = max(drift.recent-limit, min(drift.offset, drift.recent+limit))
	drift.offset += (shift - drift.offset) / driftSteps
	return d.uncorrected(x) - drift.offset
}

// uncorrected returns the estimate at the gain of the calibration.
func (d *Discriminant) uncorrected(x []float64) float64 {
	return 0.5 + vec.Dot(d.Weights, x) - vec.Dot(d.Weights, d.Centre)
}
