package svm

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/vec"
)

// A problem asks for the weights β of f(x) = Σ β[i] K(rows[i], x) + bias that
//
//	minimise    ½ βᵀKβ - yᵀβ + ε Σ|β[i]|
//	subject to  Σβ[i] = 0  and  lower[i] ≤ β[i] ≤ upper[i].
//
// C-SVC has y = ±1, ε = 0 and the bounds [0, C] or [-C, 0], by class. ε-SVR has
// the bounds [-C, C]; keeping the absolute value, where LIBSVM splits each
// weight in two, halves the number of variables.
type problem struct {
	rows            [][]float64
	y, lower, upper []float64
	epsilon         float64
}

type solution struct {
	beta   []float64
	bias   float64
	report Report
}

// A solver does sequential minimal optimisation: each step raises one weight and
// lowers another by the same amount. The pair is chosen as in Fan, Chen and Lin,
// "Working set selection using second order information for training support
// vector machines", JMLR 6 (2005).
//
// With g = y - Kβ, raising β[i] gains g[i]+up[i] for each unit, and lowering it
// costs g[i]+down[i]. The offsets up and down are ±ε, or infinite at a bound. β
// is optimal when no gain exceeds any cost.
type solver struct {
	problem
	kernel kernel
	cache  *cache
	beta   []float64
	diag   []float64

	// The gradient of an idle variable is known as it was when it was set aside.
	syncedG []float64
	idle    []cohort

	// The variables in play. The slices after index run in step with it, and
	// are padded to whole panels with entries that are never chosen.
	index                   []int
	g, up, down, activeDiag []float64
	basis                   basis
	fetch                   fetcher
}

const (
	cancelInterval   = 16
	shrinkInterval   = 200
	progressInterval = 1000
	cheapFeatures    = 256
)

var errOverflow = errors.New("training overflowed; scale the data or lower C")

// solve takes the kernel, the tolerance and the iteration cap from set.
func solve(ctx context.Context, p problem, set Settings, c *cache, progress func(iterations int, violation float64)) (solution, error) {
	s := newSolver(p, set.kernel(), c)
	i, iterations, rechecked := s.activateAll(), 0, false
	for iterations < set.MaxIterations {
		if iterations%cancelInterval == 0 && ctx.Err() != nil {
			return solution{}, ctx.Err()
		}
		j, violation := s.partner(i)
		stopped := j < 0 || violation < set.Tolerance
		if !stopped {
			var moved bool
			i, moved = s.step(i, j)
			stopped = !moved
			iterations++
			if iterations%progressInterval == 0 {
				progress(iterations, violation)
			}
		}
		shrunk := len(s.index) < len(s.rows)
		if stopped && !shrunk {
			break
		}
		// Variables may have been set aside wrongly. Look at all of them once
		// when the end is near, and again before believing in it.
		if near := violation < 10*set.Tolerance; shrunk && (stopped || near && !rechecked) {
			rechecked = rechecked || near
			if err := s.sync(ctx); err != nil {
				return solution{}, err
			}
			i = s.activateAll()
		} else if iterations%shrinkInterval == 0 {
			i = s.shrink(i)
		}
	}
	if len(s.index) < len(s.rows) {
		if err := s.sync(ctx); err != nil {
			return solution{}, err
		}
		s.activateAll()
	}
	return s.solution(iterations, set.Tolerance)
}

func newSolver(p problem, k kernel, c *cache) *solver {
	n, padded := len(p.rows), vec.PanelCount(len(p.rows))
	s := &solver{
		problem: p, kernel: k, cache: c, basis: newBasis(k, len(p.rows[0]), p.rows),
		beta: make([]float64, n), diag: make([]float64, n),
		syncedG: slices.Clone(p.y),
		index:   make([]int, n), g: make([]float64, padded), activeDiag: make([]float64, padded),
		up: make([]float64, padded), down: make([]float64, padded),
	}
	k.diagonal(s.diag, p.rows)
	return s
}

// activateAll brings every variable into play, with the synced gradient, and
// returns the best one to raise.
func (s *solver) activateAll() int {
	s.index = s.index[:len(s.rows)]
	for t := range s.index {
		s.index[t] = t
	}
	copy(s.g[:len(s.rows)], s.syncedG)
	s.cache.reset(len(s.rows))
	return s.arrange()
}

// arrange rebuilds all that follows from index, except for the gradient, and
// returns the best variable to raise.
func (s *solver) arrange() int {
	n := vec.PanelCount(len(s.index))
	s.g, s.up, s.down, s.activeDiag = s.g[:n], s.up[:n], s.down[:n], s.activeDiag[:n]
	for t, v := range s.index {
		s.activeDiag[t] = s.diag[v]
		s.setOffsets(t)
	}
	for t := len(s.index); t < n; t++ {
		s.g[t], s.up[t], s.down[t] = 0, math.Inf(-1), math.Inf(1)
	}
	s.basis.set(pick(s.rows, s.index))
	return vec.SMOUpdate(s.g, s.up, s.activeDiag, s.activeDiag, 0)
}

func (s *solver) setOffsets(t int) {
	v := s.index[t]
	up, down := -s.epsilon, s.epsilon
	switch beta := s.beta[v]; {
	case beta > 0:
		down = up
	case beta < 0:
		up = down
	}
	if s.beta[v] >= s.upper[v] {
		up = math.Inf(-1)
	}
	if s.beta[v] <= s.lower[v] {
		down = math.Inf(1)
	}
	s.up[t], s.down[t] = up, down
}

// partner returns the best variable to lower while i is raised, or -1, and the
// violation among the active variables.
func (s *solver) partner(i int) (j int, violation float64) {
	if i < 0 {
		return -1, 0
	}
	return vec.SMOPartner(s.g, s.down, s.activeDiag, s.row(i), s.g[i]+s.up[i], s.activeDiag[i])
}

// step raises variable i and lowers j as far as pays. It returns the next
// variable to raise, and whether the step was large enough to change a weight.
func (s *solver) step(i, j int) (next int, moved bool) {
	ki, kj := s.row(i), s.row(j)
	vi, vj := s.index[i], s.index[j]
	bi, bj := s.beta[vi], s.beta[vj]

	// A weight stops at zero too, where the slope of |β| changes.
	ceiling, floor := s.upper[vi], s.lower[vj]
	if bi < 0 {
		ceiling = 0
	}
	if bj > 0 {
		floor = 0
	}
	slope := (s.g[i] + s.up[i]) - (s.g[j] + s.down[j])
	curvature := max(s.activeDiag[i]+s.activeDiag[j]-2*ki[j], vec.MinCurvature)
	step := min(slope/curvature, ceiling-bi, bj-floor)

	s.beta[vi], s.beta[vj] = min(bi+step, ceiling), max(bj-step, floor)
	if step == ceiling-bi {
		s.beta[vi] = ceiling
	}
	if step == bj-floor {
		s.beta[vj] = floor
	}
	if s.beta[vi] == bi && s.beta[vj] == bj {
		return i, false
	}
	for _, t := range [...]int{i, j} {
		s.setOffsets(t)
		// A weight that has reached a bound seldom moves again, and a cheap row
		// is sooner computed afresh than stored in memory that is cold.
		if s.up[t] != s.down[t] && len(s.rows[0]) <= cheapFeatures {
			s.cache.release(t)
		}
	}
	return vec.SMOUpdate(s.g, s.up, ki, kj, step), true
}

// extremes returns the largest gain and the smallest cost of the active variables.
func (s *solver) extremes() (gain, cost float64) {
	gain, cost = math.Inf(-1), math.Inf(1)
	for t, g := range s.g[:len(s.index)] {
		if v := g + s.up[t]; v > gain {
			gain = v
		}
		if v := g + s.down[t]; v < cost {
			cost = v
		}
	}
	return gain, cost
}

// solution needs every variable to be active.
func (s *solver) solution(iterations int, tolerance float64) (solution, error) {
	var objective, sum, free float64
	for t, beta := range s.beta {
		objective += s.epsilon*math.Abs(beta) - beta*(s.y[t]+s.g[t])/2
		// A weight that is free to move either way fixes the bias.
		if beta != 0 && s.up[t] == s.down[t] {
			sum += s.g[t] + s.up[t]
			free++
		}
	}
	gain, cost := s.extremes()
	bias := (gain + cost) / 2
	if free > 0 {
		bias = sum / free
	}
	violation := max(gain-cost, 0)
	if !dataset.Finite(objective) || !dataset.Finite(bias) || !dataset.Finite(violation) {
		return solution{}, errOverflow
	}
	return solution{beta: s.beta, bias: bias, report: Report{
		Converged: violation < tolerance, Iterations: iterations, Violation: violation, Objective: objective,
	}}, nil
}
