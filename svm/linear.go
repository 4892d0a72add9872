package svm

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/vec"
)

// A linearSolver solves a problem with a linear kernel by way of the plane
// f(x) = w·x + bias, where SMO would need very many steps.
//
// It is the augmented Lagrangian method. With the residuals r = y - f(x), and a
// centre c, each weight becomes a function of the plane,
//
//	β[i] = c[i] + σ r[i], moved towards zero by σε and then clipped to its bounds,
//
// and the plane is the one for which w = Σβ[i]x[i] and Σβ[i] = 0. That is the minimum
// of a convex, piecewise quadratic function, which the semismooth Newton method finds
// exactly in a few steps. Then β becomes the centre and σ grows, until β passes SMO's
// stopping test. Every such β is feasible, and better than the one before.
type linearSolver struct {
	problem
	mean []float64 // rows are measured from it, to keep w and the bias apart

	spread       float64 // the mean distance of y from its mean
	sigma        float64
	centre, beta []float64
	w, residual  []float64
	sum          []float64 // Σβ[i](x[i] - mean), then Σβ[i]
	hessian      *hessian
	step, change []float64 // of w and the bias; of f at each row
	moving       []int     // the rows whose weight the step can change
	free         []int     // those whose weight follows its residual
	iterations   int
}

const (
	sigmaGrowth    = 5
	maxRounds      = 24
	maxNewtonSteps = 500 // in a round
)

// solveLinear solves a problem with a linear kernel and no start. SMO has the last
// word, though after Newton's method it seldom has more to do than to confirm it.
func solveLinear(ctx context.Context, p problem, set Settings, c *cache, progress func(int, float64)) (solution, error) {
	n, d, spent := len(p.rows), len(p.rows[0]), 0
	if n < 4*d {
		// A plane often fits so few rows, and then SMO is the quicker. With fewer
		// rows than features, its kernel matrix is also smaller than the Hessian.
		trial := set
		if n >= d {
			trial.MaxIterations = min(set.MaxIterations, 16*n)
		}
		s, err := smo(ctx, p, trial, c, 0, progress)
		if spent = s.report.Iterations; err != nil || s.report.Converged || trial.MaxIterations == set.MaxIterations {
			return s, err
		}
	}
	s := newLinearSolver(p)
	if err := s.solve(ctx, set.Tolerance, set.MaxIterations-spent); err != nil {
		return solution{}, err
	}
	p.start = s.centre
	return smo(ctx, p, set, c, spent+s.iterations, progress)
}

// solve leaves a feasible β in the centre. It is optimal unless the cap on Newton
// steps or the limit of precision came first.
func (s *linearSolver) solve(ctx context.Context, tolerance float64, maxIterations int) error {
	least := 0.0
	for range maxRounds {
		if solved, err := s.minimise(ctx, maxIterations); err != nil || !solved || !s.balance() {
			return err
		}
		objective, violation := s.measure()
		if !(objective <= least*(1-1e-12)) {
			break
		}
		least = objective
		copy(s.centre, s.beta)
		if violation < tolerance {
			break
		}
		s.sigma *= sigmaGrowth
	}
	return nil
}

func newLinearSolver(p problem) *linearSolver {
	n, d := len(p.rows), len(p.rows[0])
	s := &linearSolver{
		problem: p, mean: meanRow(p.rows, d), hessian: newHessian(d),
		centre: make([]float64, n), beta: make([]float64, n), change: make([]float64, n),
		w: make([]float64, d), sum: make([]float64, d+1), step: make([]float64, d+1),
		residual: slices.Clone(p.y),
	}
	floats.AddConst(-floats.Sum(p.y)/float64(n), s.residual)
	// At first a typical residual takes a weight to its bound.
	s.spread = floats.Norm(s.residual, 1) / float64(n)
	s.sigma = max(floats.Max(p.upper), -floats.Min(p.lower)) / s.spread
	return s
}

// weight returns β[i] at the residual r, and whether it follows r there.
func (s *linearSolver) weight(i int, r float64) (beta float64, free bool) {
	beta = s.centre[i] + s.sigma*r
	if threshold := s.sigma * s.epsilon; threshold > 0 {
		if math.Abs(beta) <= threshold {
			return 0, false
		}
		beta -= math.Copysign(threshold, beta)
	}
	switch {
	case beta >= s.upper[i]:
		return s.upper[i], false
	case beta <= s.lower[i]:
		return s.lower[i], false
	}
	return beta, true
}

// setWeight changes β[i], and the sums with it.
func (s *linearSolver) setWeight(i int, beta float64) {
	if d, by := len(s.w), beta-s.beta[i]; by != 0 {
		vec.AddScaled(s.sum[:d], by, s.rows[i])
		s.sum[d] += by
		s.beta[i] = beta
	}
}

// reweigh brings β up to date with the residuals, and reports whether the same
// weights are free as before.
func (s *linearSolver) reweigh() (same bool) {
	d := len(s.w)
	before, total := s.free, s.sum[d]
	s.free, s.moving = s.moving[:0], before // The two lists trade their memory.
	for i, r := range s.residual {
		beta, free := s.weight(i, r)
		s.setWeight(i, beta)
		if free {
			s.free = append(s.free, i)
		}
	}
	vec.AddScaled(s.sum[:d], total-s.sum[d], s.mean)
	return slices.Equal(before, s.free)
}

// minimise finds the plane for the present centre and σ, and reports whether it did.
func (s *linearSolver) minimise(ctx context.Context, maxIterations int) (bool, error) {
	d := len(s.w)
	s.reweigh()
	for range maxNewtonSteps {
		if s.iterations >= maxIterations {
			break
		}
		copy(s.step, s.sum)
		vec.AddScaled(s.step[:d], -1, s.w)
		if math.Abs(s.sum[d]) <= 1e-13*floats.Norm(s.beta, 1) {
			s.step[d] = 0 // Where no weight is free, rounding error would push the bias about.
		}
		if err := s.hessian.solve(ctx, s.step, s.rows, s.mean, s.free, s.sigma); err != nil {
			return false, err
		}
		shift := s.step[d] - vec.Dot(s.mean, s.step[:d])
		for i, x := range s.rows {
			s.change[i] = vec.Dot(x, s.step[:d]) + shift
		}
		if !allFinite(s.change) {
			break
		}
		if vec.Bounded(s.change, 1e-14*s.spread) == len(s.change) {
			return true, nil
		}
		s.iterations++
		t, exact := s.lineSearch()
		vec.AddScaled(s.w, t, s.step[:d])
		vec.AddScaled(s.residual, -t, s.change)
		if same := s.reweigh(); same && exact {
			return true, nil
		}
	}
	return false, nil
}

// lineSearch returns the multiple of the step that is best, and whether the step was
// all that is needed, provided that it leaves the same weights free.
func (s *linearSolver) lineSearch() (t float64, exact bool) {
	dw := s.step[:len(s.w)]
	curvature := vec.Dot(dw, dw)
	atZero := vec.Dot(s.w, dw) - vec.Dot(s.beta, s.change)
	if !(atZero < 0) { // Only rounding error is left.
		return 0, true
	}
	// The slope rises with t, and is piecewise linear.
	slope := func(t float64) float64 {
		sum := atZero + t*curvature
		for _, i := range s.moving {
			beta, _ := s.weight(i, s.residual[i]-t*s.change[i])
			sum -= (beta - s.beta[i]) * s.change[i]
		}
		return sum
	}
	lo, hi, atLo, atHi := 0.0, 1.0, atZero, 0.0
	for ; ; lo, hi, atLo = hi, 4*hi, atHi {
		s.findMoving(hi)
		if atHi = slope(hi); math.Abs(atHi) <= -1e-6*atZero {
			return hi, true
		}
		if !(atHi < 0) || hi > 1e12 {
			break
		}
	}
	// False position, in the Illinois form: an end that stays has its slope halved.
	side := 0
	for range 40 {
		t = lo + (hi-lo)*atLo/(atLo-atHi)
		at := slope(t)
		switch {
		case !(math.Abs(at) > -1e-2*atZero):
			return t, false
		case at < 0:
			if side < 0 {
				atHi /= 2
			}
			lo, atLo, side = t, at, -1
		default:
			if side > 0 {
				atLo /= 2
			}
			hi, atHi, side = t, at, 1
		}
	}
	return lo, false
}

// findMoving lists the weights that change between 0 and t. Each is monotonic in t.
func (s *linearSolver) findMoving(t float64) {
	s.moving = s.moving[:0]
	for i, r := range s.residual {
		if beta, _ := s.weight(i, r-t*s.change[i]); beta != s.beta[i] {
			s.moving = append(s.moving, i)
		}
	}
}

// balance takes the rounding error in Σβ out of the free weights, and reports
// whether they could absorb it.
func (s *linearSolver) balance() bool {
	d, total := len(s.w), s.sum[len(s.w)]
	share := floats.Sum(s.beta) / float64(len(s.free))
	for _, i := range s.free {
		s.setWeight(i, min(max(s.beta[i]-share, s.lower[i]), s.upper[i]))
	}
	vec.AddScaled(s.sum[:d], total-s.sum[d], s.mean)
	return math.Abs(floats.Sum(s.beta)) <= 1e-12*floats.Norm(s.beta, 1)
}

// measure returns the objective at β, and the violation of SMO's stopping test.
func (s *linearSolver) measure() (objective, violation float64) {
	w := s.sum[:len(s.w)]
	objective = vec.Dot(w, w) / 2
	gain, cost := math.Inf(-1), math.Inf(1)
	for i, x := range s.rows {
		objective += s.epsilon*math.Abs(s.beta[i]) - s.y[i]*s.beta[i]
		g := s.y[i] - vec.Dot(x, w)
		up, down := s.offsets(i, s.beta[i])
		gain, cost = max(gain, g+up), min(cost, g+down)
	}
	return objective, gain - cost
}
