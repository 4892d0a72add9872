package svm

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// A solver does sequential minimal optimisation: each step raises one weight and
// lowers another by the same amount. The pair is chosen as in Fan, Chen and Lin,
// "Working set selection using second order information for training support
// vector machines", JMLR 6 (2005).
//
// With g = y - Kβ, raising β[i] gains g[i]+up[i] for each unit, and lowering it
// costs g[i]+down[i]. The offsets up and down are ±ε, or infinite at a bound. β
// is optimal when no gain exceeds any cost. If the problem is split, that holds
// within each part, and the parts take turns to step.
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
	index         []int
	g, activeDiag []float64
	parts         []part
	turn          int // the part that steps next
	basis         basis
	fetch         fetcher
}

// A part holds the offsets of the variables whose sum is fixed together. To a part,
// all other variables seem unable to move.
type part struct{ up, down []float64 }

const (
	cancelInterval   = 16
	shrinkInterval   = 200
	progressInterval = 1000
	cheapFeatures    = 256
)

var errOverflow = errors.New("training overflowed; scale the data or lower C")

// solve takes the kernel, the tolerance and the iteration cap from set.
func solve(ctx context.Context, p problem, set Settings, c *cache, progress func(iterations int, violation float64)) (solution, error) {
	if set.Kernel == Linear && p.start == nil {
		return solveLinear(ctx, p, set, c, progress)
	}
	return smo(ctx, p, set, c, 0, progress)
}

// smo is solve by SMO alone. It counts on from the iterations already spent.
func smo(ctx context.Context, p problem, set Settings, c *cache, iterations int, progress func(int, float64)) (solution, error) {
	s := newSolver(p, set.kernel(), c)
	if err := s.sync(ctx); err != nil {
		return solution{}, err
	}
	i, rechecked := s.activateAll(), false
	for iterations < set.MaxIterations {
		if iterations%cancelInterval == 0 && ctx.Err() != nil {
			return solution{}, ctx.Err()
		}
		var violation float64
		var stepped, moved bool
		i, violation, stepped, moved = s.advance(i, set.Tolerance)
		stopped := !moved
		if stepped {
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
			if i = s.activateAll(); !stopped {
				i = s.shrink(i) // at once, since the cache is empty and short rows cost less
			}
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
		index:   make([]int, 0, n), g: make([]float64, padded), activeDiag: make([]float64, padded),
		parts: make([]part, 1+min(p.split, 1)),
	}
	for k := range s.parts {
		s.parts[k] = part{make([]float64, padded), make([]float64, padded)}
	}
	if p.start != nil {
		// The gradient is known at zero, as if all had been set aside there.
		copy(s.beta, p.start)
		s.idle = []cohort{{members: upTo(n), stayed: upTo(n), beta: make([]float64, n)}}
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
	s.g, s.activeDiag = s.g[:n], s.activeDiag[:n]
	clear(s.g[len(s.index):])
	for k, p := range s.parts {
		s.parts[k] = part{p.up[:n], p.down[:n]}
		for t := range n {
			s.parts[k].up[t], s.parts[k].down[t] = math.Inf(-1), math.Inf(1)
		}
	}
	for t, v := range s.index {
		s.activeDiag[t] = s.diag[v]
		s.setOffsets(t)
	}
	s.basis.set(pick(s.rows, s.index))
	return s.best()
}

// best returns the best variable to raise in the part whose turn it is, or -1.
func (s *solver) best() int {
	return vec.SMOUpdate(s.g, s.parts[s.turn].up, s.activeDiag, s.activeDiag, 0)
}

// partOf returns the number of the part that active variable t is in.
func (s *solver) partOf(t int) int {
	if s.split > 0 && s.index[t] >= s.split {
		return 1
	}
	return 0
}

func (s *solver) passTurn() { s.turn = len(s.parts) - 1 - s.turn }

// setOffsets reports whether the variable is free: off its bounds, and off zero
// unless ε is.
func (s *solver) setOffsets(t int) (free bool) {
	p, v := s.parts[s.partOf(t)], s.index[t]
	p.up[t], p.down[t] = s.offsets(v, s.beta[v])
	return p.up[t] == p.down[t]
}

// advance steps in the first part, from the one whose turn it is, that has a pair
// beyond the tolerance and can move it. i is the best variable to raise there, and
// next the one after. The violation is the greatest that it saw.
func (s *solver) advance(i int, tolerance float64) (next int, violation float64, stepped, moved bool) {
	for range s.parts {
		j, gap := s.partner(i)
		violation = max(violation, gap)
		if j >= 0 && gap >= tolerance {
			stepped = true
			if next, moved = s.step(i, j); moved {
				break
			}
		}
		s.passTurn()
		i = s.best()
		next = i
	}
	return next, violation, stepped, moved
}

// partner returns the best variable to lower while i is raised, or -1, and the
// violation among the active variables of its part.
func (s *solver) partner(i int) (j int, violation float64) {
	if i < 0 {
		return -1, 0
	}
	p := s.parts[s.turn]
	return vec.SMOPartner(s.g, p.down, s.activeDiag, s.row(i), s.g[i]+p.up[i], s.activeDiag[i])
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
	p := s.parts[s.turn]
	slope := (s.g[i] + p.up[i]) - (s.g[j] + p.down[j])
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
		// A weight that has reached a bound seldom moves again, and a cheap row
		// is sooner computed afresh than stored in memory that is cold.
		if free := s.setOffsets(t); !free && len(s.rows[0]) <= cheapFeatures {
			s.cache.release(t)
		}
	}
	s.passTurn()
	return vec.SMOUpdate(s.g, s.parts[s.turn].up, ki, kj, step), true
}

// extremes returns the largest gain and the smallest cost in p, given the gradient.
func (p part) extremes(gradient []float64) (gain, cost float64) {
	gain, cost = math.Inf(-1), math.Inf(1)
	for t, g := range gradient {
		if v := g + p.up[t]; v > gain {
			gain = v
		}
		if v := g + p.down[t]; v < cost {
			cost = v
		}
	}
	return gain, cost
}

// multiplier returns the Lagrange multiplier of the sum of p, and its violation.
func (p part) multiplier(gradient, beta []float64) (multiplier, violation float64) {
	var sum, free float64
	for t, b := range beta {
		// A weight that is free to move either way fixes the multiplier.
		if b != 0 && p.up[t] == p.down[t] {
			sum += gradient[t] + p.up[t]
			free++
		}
	}
	gain, cost := p.extremes(gradient)
	switch {
	case free > 0:
		multiplier = sum / free
	case math.IsInf(gain, -1): // All are at one bound, as the greatest ν leaves them.
		multiplier = cost
	case math.IsInf(cost, 1):
		multiplier = gain
	default:
		multiplier = (gain + cost) / 2
	}
	return multiplier, max(gain-cost, 0)
}

// solution needs every variable to be active.
func (s *solver) solution(iterations int, tolerance float64) (solution, error) {
	var objective float64
	for t, beta := range s.beta {
		objective += s.epsilon*math.Abs(beta) - beta*(s.y[t]+s.g[t])/2
	}
	bias, violation := s.parts[0].multiplier(s.g, s.beta)
	var margin float64
	if s.split > 0 {
		second, v := s.parts[1].multiplier(s.g, s.beta)
		bias, margin, violation = (bias+second)/2, (bias-second)/2, max(violation, v)
	}
	if !allFinite([]float64{objective, bias, violation}) {
		return solution{}, errOverflow
	}
	return solution{beta: s.beta, bias: bias, margin: margin, report: Report{
		Converged: violation < tolerance, Iterations: iterations, Violation: violation, Objective: objective,
	}}, nil
}
