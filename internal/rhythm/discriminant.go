package rhythm

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/internal/vec"
)

// ClosedFrom is the degree of closure from which the eyes count as closed.
const ClosedFrom = 0.8

// A Discriminant estimates the degree of closure from log powers.
//
// An amplifier's gain, or an electrode's contact, shifts all log powers alike. A
// second set of weights is blind to that shift but noisier. The two agree on the
// closure whatever it is, so their slow difference measures the shift alone, and
// taking it out can never wear away a long closure.
type Discriminant struct {
	Centre  []float64 `json:"centre"`  // the features at a closure of one half
	Weights []float64 `json:"weights"` // closure = 1/2 + Weights·(x - Centre)
	Drift   []float64 `json:"drift"`   // Weights less the blind weights
	Jitter  float64   `json:"jitter"`  // the SD of Drift·x at one gain
	Scale
}

// A Scale turns an estimate of closure into evidence, taking it to be normal with
// one variance in both states.
type Scale struct {
	Boundary   float64 `json:"boundary"`   // midway between the means of the states
	Slope      float64 `json:"slope"`      // of the log likelihood ratio
	Separation float64 `json:"separation"` // between the means, in standard deviations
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
	variance := max((v0+v1)/2, 1e-4)
	return Scale{Boundary: (open + closed) / 2, Slope: (closed - open) / variance, Separation: (closed - open) / math.Sqrt(variance)}
}

// Evidence returns the evidence for closed eyes in one step's estimate.
func (s Scale) Evidence(estimate float64) float64 { return tempered(s.Slope * (estimate - s.Boundary)) }

// Fit returns the discriminant for rows of log powers and their closures, which
// include both states. With closures of only 0 and 1 it is Fisher's.
//
// Shrink, on 0..1, weakens the correlations between features, which a minute of
// calibration estimates poorly. Feature j shares its gain with those of the same
// j modulo gains.
func Fit(x *mat.Dense, closures []float64, shrink float64, gains int) (*Discriminant, error) {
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

	// The least noisy weights that respond by one to a closure.
	weights := func(gainVariance float64) []float64 {
		c := mat.NewSymDense(cols, nil)
		for i := range cols {
			for j := range i + 1 {
				v := noise.At(i, j) + 1e-6
				if i != j {
					v = noise.At(i, j) * (1 - shrink)
				}
				if i%gains == j%gains {
					v += gainVariance
				}
				c.SetSym(i, j, v)
			}
		}
		var (
			chol mat.Cholesky
			w    mat.VecDense
		)
		if !chol.Factorize(c) || chol.SolveVecTo(&w, mat.NewVecDense(cols, slope)) != nil {
			return nil
		}
		response := floats.Dot(w.RawVector().Data, slope)
		if !(response > 1e-9) {
			return nil
		}
		floats.Scale(1/response, w.RawVector().Data)
		return w.RawVector().Data
	}
	d.Weights = weights(0)
	blind := weights(100)
	if d.Weights == nil || blind == nil {
		return nil, errors.New("the spectrum does not differ between open and closed eyes")
	}
	d.Drift = floats.SubTo(blind, d.Weights, blind)
	drift := mat.NewVecDense(cols, d.Drift)
	d.Jitter = math.Sqrt(max(0, mat.Inner(drift, &noise, drift)))

	for i := range column {
		column[i] = d.plain(x.RawRowView(i))
	}
	d.Scale = FitScale(column, closures)
	// Many weights fit their own rows better than they will fit new ones. The
	// shrunk covariance gives the more modest variance.
	var own float64
	for j, w := range d.Weights {
		own += w * w * noise.At(j, j)
	}
	w := mat.NewVecDense(cols, d.Weights)
	if fitted := mat.Inner(w, &noise, w); own > fitted {
		d.Slope *= fitted / (fitted + shrink*(own-fitted))
	}
	return d, nil
}

// Check reports whether a discriminant read from a file suits n features.
func (d *Discriminant) Check(n int) error {
	if d == nil || len(d.Centre) != n || len(d.Weights) != n || len(d.Drift) != n {
		return fmt.Errorf("a discriminant does not have %d features", n)
	}
	return moderate("a discriminant", d.Centre, d.Weights, d.Drift, []float64{d.Jitter, d.Boundary, d.Slope})
}

// moderate reports whether values read from a file are too small to overflow.
func moderate(what string, values ...[]float64) error {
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
	driftJump  = 2          // jitters, beyond which a change of gain is a jump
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
	return d.plain(x) - drift.offset
}

// plain returns the estimate at the gain of the calibration.
func (d *Discriminant) plain(x []float64) float64 {
	return 0.5 + vec.Dot(d.Weights, x) - vec.Dot(d.Weights, d.Centre)
}
