package svm

import (
	"fmt"
	"math"
	"slices"
)

// A problem asks for the weights β of f(x) = Σ β[i] K(rows[i], x) + bias that
//
//	minimise    ½ βᵀKβ - yᵀβ + ε Σ|β[i]|
//	subject to  Σβ[i] = Σstart[i]  and  lower[i] ≤ β[i] ≤ upper[i].
//
// C-SVC has y = ±1, ε = 0 and the bounds [0, C] or [-C, 0], by class. ε-SVR has
// the bounds [-C, C]; keeping the absolute value, where LIBSVM splits each
// weight in two, halves the number of variables.
type problem struct {
	rows            [][]float64
	y, lower, upper []float64
	epsilon         float64

	// start is a feasible β to begin from. Nil means zeros.
	start []float64
	// split, if not zero, parts the variables into those before it and the rest,
	// and holds the sum of each part to that of start. The ν forms need this.
	split int
}

type solution struct {
	beta []float64
	// bias is the Lagrange multiplier of the sum. With a split it is the mean of the
	// two, and margin is half of what the first exceeds the second by.
	bias, margin float64
	report       Report
}

// twoValues returns m copies of a, then n copies of b.
func twoValues(m int, a float64, n int, b float64) []float64 {
	return append(slices.Repeat([]float64{a}, m), slices.Repeat([]float64{b}, n)...)
}

// filled returns n weights of at most |bound|, with its sign, that add up to count
// times bound. As few as possible are not zero.
func filled(n int, count, bound float64) []float64 {
	beta := make([]float64, n)
	for i := range beta {
		beta[i] = bound * min(max(count-float64(i), 0), 1)
	}
	return beta
}

// cClassification is C-SVC, where the first m rows are of the lesser class.
func cClassification(rows [][]float64, m int, lesserC, greaterC float64) problem {
	n := len(rows) - m
	return problem{rows: rows, y: twoValues(m, -1, n, 1), lower: twoValues(m, -lesserC, n, 0), upper: twoValues(m, 0, n, greaterC)}
}

// nuClassification is ν-SVC, scaled as in LIBSVM: the bounds are ±1, and the weights
// of each class add up to ±νn/2. Its solution needs [solution.toUnitMargin].
func nuClassification(rows [][]float64, m int, nu float64) problem {
	p, half := cClassification(rows, m, 1, 1), nu*float64(len(rows))/2
	clear(p.y)
	p.start, p.split = append(filled(m, half, -1), filled(len(rows)-m, half, 1)...), m
	return p
}

// toUnitMargin scales a solution of ν-SVC so that f is ±1 on the margins, which
// makes it the solution of C-SVC with C = 1/margin.
func (s *solution) toUnitMargin(nu float64) error {
	scale := 1 / s.margin
	if !(scale > 0 && scale <= maxKernel) {
		return fmt.Errorf("a Nu of %v leaves no margin; raise it, or lower Tolerance", nu)
	}
	for i := range s.beta {
		s.beta[i] *= scale
	}
	s.bias *= scale
	s.report.Objective *= scale * scale
	s.report.Converged = s.report.Converged && s.report.Violation < s.margin
	return nil
}

// epsilonRegression is ε-SVR.
func epsilonRegression(rows [][]float64, y []float64, c, epsilon float64) problem {
	n := len(rows)
	return problem{rows: rows, y: y, epsilon: epsilon, lower: slices.Repeat([]float64{-c}, n), upper: slices.Repeat([]float64{c}, n)}
}

// nuRegression is ν-SVR. Every row comes twice, for the negative and the positive
// part of its weight, and each part adds up to ∓Cνn/2.
func nuRegression(rows [][]float64, y []float64, c, nu float64) problem {
	n := len(rows)
	p, half := cClassification(slices.Concat(rows, rows), n, c, c), nu*float64(n)/2
	p.y, p.start, p.split = slices.Concat(y, y), append(filled(n, half, -c), filled(n, half, c)...), n
	return p
}

// oneClass is the one-class SVM, scaled as in LIBSVM: weights from 0 to 1 that add
// up to νn.
func oneClass(rows [][]float64, nu float64) problem {
	n := len(rows)
	return problem{
		rows: rows, y: make([]float64, n), lower: make([]float64, n), upper: slices.Repeat([]float64{1}, n),
		start: filled(n, nu*float64(n), 1),
	}
}

// offsets returns what must be added to the gradient of variable v, at the weight
// beta, to give the gain of raising it and the cost of lowering it.
func (p *problem) offsets(v int, beta float64) (up, down float64) {
	up, down = -p.epsilon, p.epsilon
	switch {
	case beta > 0:
		down = up
	case beta < 0:
		up = down
	}
	if beta >= p.upper[v] {
		up = math.Inf(-1)
	}
	if beta <= p.lower[v] {
		down = math.Inf(1)
	}
	return up, down
}
