package svm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

// maxClasses bounds the number of pairs, and catches a continuous target that
// was passed as labels.
const maxClasses = 256

// TrainClassifier fits a support vector classifier to the rows of x and their
// labels y, which may be any integers, of 2 to 256 classes. It solves one problem
// for each pair of classes: C-SVC, or ν-SVC if s.Nu is set. If ctx ends first, the
// error wraps ctx.Err().
func TrainClassifier(ctx context.Context, x mat.Matrix, y []int, s Settings) (*Classifier, error) {
	if s.Nu != 0 && (s.C != 0 || len(s.ClassWeights) > 0 || s.Balanced) {
		return nil, errors.New("svm: Nu replaces C, ClassWeights and Balanced in a classifier; leave them unset")
	}
	t, err := newTrainer(x, s)
	if err != nil {
		return nil, wrap(err)
	}
	c, err := t.classifier(ctx, y)
	return c, wrap(err)
}

// TrainRegressor fits a support vector regression to the rows of x and their
// targets y: ε-SVR, or ν-SVR if s.Nu is set. If ctx ends first, the error wraps
// ctx.Err().
func TrainRegressor(ctx context.Context, x mat.Matrix, y []float64, s Settings) (*Regressor, error) {
	if s.Nu != 0 && s.Epsilon != 0 {
		return nil, errors.New("svm: Nu replaces Epsilon in a regression; leave it unset")
	}
	t, err := newTrainer(x, s)
	if err != nil {
		return nil, wrap(err)
	}
	if err := dataset.CheckTargets(y, len(t.rows)); err != nil {
		return nil, wrap(err)
	}
	p := epsilonRegression(t.rows, y, t.C, t.Epsilon)
	if t.Nu != 0 {
		p = nuRegression(t.rows, y, t.C, t.Nu)
	}
	m, err := t.function(ctx, p)
	if err != nil {
		return nil, wrap(err)
	}
	return &Regressor{m: m}, nil
}

// A trainer holds complete settings and checked, scaled rows.
type trainer struct {
	Settings
	rows    [][]float64
	scaling dataset.Scaling
}

func newTrainer(x mat.Matrix, s Settings) (*trainer, error) {
	d, err := dataset.Copy(x)
	if err != nil {
		return nil, err
	}
	t := &trainer{rows: rowViews(d)}
	if t.Settings, err = s.withDefaults(len(t.rows[0])); err != nil {
		return nil, err
	}
	if !s.Unscaled {
		if t.scaling, err = dataset.Standardize(d); err != nil {
			return nil, err
		}
		t.scaling.ApplyRows(d)
	}
	return t, t.kernel().checkRange(t.rows)
}

// function returns the model of one output that solves p. Where p takes the rows
// twice, the two weights of each are added.
func (t *trainer) function(ctx context.Context, p problem) (model, error) {
	solutions, err := t.solveAll(ctx, 1, len(p.rows), func(int) problem { return p })
	if err != nil {
		return model{}, err
	}
	n, beta := len(t.rows), solutions[0].beta
	for i, b := range beta[n:] {
		beta[i] += b
	}
	return t.model([][]int{upTo(n), nil}, [][]float64{beta[:n]}, solutions), nil
}

// groupRows returns the rows that have each of the labels.
func groupRows(y, labels []int) ([][]int, error) {
	members := make([][]int, len(labels))
	for i, label := range y {
		g := slices.Index(labels, label)
		if g < 0 {
			return nil, fmt.Errorf("row %d is of class %d, which the model does not have", i, label)
		}
		members[g] = append(members[g], i)
	}
	return members, nil
}

// classes returns the labels in increasing order, and the rows of each.
func classes(y []int, rows int) (labels []int, members [][]int, err error) {
	if labels, err = dataset.Classes(y, rows); err != nil {
		return nil, nil, err
	}
	if len(labels) > maxClasses {
		return nil, nil, fmt.Errorf("%d classes; the limit is %d", len(labels), maxClasses)
	}
	members, err = groupRows(y, labels)
	return labels, members, err
}

// costs returns the C of each class.
func (t *trainer) costs(labels []int, members [][]int) ([]float64, error) {
	for _, label := range slices.Sorted(maps.Keys(t.ClassWeights)) {
		if !slices.Contains(labels, label) {
			return nil, fmt.Errorf("there is a weight for class %d, but no row of that class", label)
		}
	}
	costs := make([]float64, len(labels))
	for g, label := range labels {
		weight, ok := t.ClassWeights[label]
		if !ok {
			weight = 1
		}
		costs[g] = t.C * weight
		if t.Balanced {
			costs[g] *= float64(len(t.rows)) / (float64(len(labels)) * float64(len(members[g])))
		}
		if costs[g] <= 0 || !dataset.Finite(costs[g]) {
			return nil, fmt.Errorf("the weight of class %d is %v; times C it must be positive and finite", label, weight)
		}
	}
	return costs, nil
}

func (t *trainer) classifier(ctx context.Context, y []int) (*Classifier, error) {
	labels, members, err := classes(y, len(t.rows))
	if err != nil {
		return nil, err
	}
	costs, err := t.costs(labels, members)
	if err != nil {
		return nil, err
	}
	var list [][2]int
	for a, b := range pairs(len(labels)) {
		list = append(list, [2]int{a, b})
		m, n := len(members[a]), len(members[b])
		if most := 2 * float64(min(m, n)) / float64(m+n); t.Nu > most {
			return nil, fmt.Errorf("classes %d and %d, of %d and %d rows, allow a Nu of at most %v, not %v", labels[a], labels[b], m, n, most, t.Nu)
		}
	}
	solutions, err := t.solveAll(ctx, len(list), len(t.rows), func(p int) problem {
		a, b := list[p][0], list[p][1]
		rows := pick(t.rows, slices.Concat(members[a], members[b]))
		if t.Nu != 0 {
			return nuClassification(rows, len(members[a]), t.Nu)
		}
		return cClassification(rows, len(members[a]), costs[a], costs[b])
	})
	if err != nil {
		return nil, err
	}
	coef := matrix(len(labels)-1, len(t.rows))
	for p, pair := range list {
		if t.Nu != 0 {
			if err := solutions[p].toUnitMargin(t.Nu); err != nil {
				return nil, fmt.Errorf("classes %d and %d: %w", labels[pair[0]], labels[pair[1]], err)
			}
		}
		scatter(coef, members, pair[0], pair[1], solutions[p].beta)
	}
	return newClassifier(t.model(members, coef, solutions), labels), nil
}

// scatter stores in coef the weights of the members of group a, then those of b.
func scatter(coef [][]float64, members [][]int, a, b int, weights []float64) {
	for i, v := range members[a] {
		coef[against(a, b)][v] = weights[i]
	}
	for i, v := range members[b] {
		coef[against(b, a)][v] = weights[len(members[a])+i]
	}
}

// solveAll solves n independent problems of up to the given number of variables,
// sharing the cache among the workers.
func (t *trainer) solveAll(ctx context.Context, n, variables int, problem func(int) problem) ([]solution, error) {
	var mu sync.Mutex
	solved := 0
	notify := func(finished, iterations int, violation float64) {
		if t.Progress == nil {
			return
		}
		mu.Lock()
		defer mu.Unlock()
		solved += finished
		t.Progress(Progress{Solved: solved, Problems: n, Iterations: iterations, Violation: violation})
	}
	solutions, errs := make([]solution, n), make([]error, n)
	workers := max(1, min(t.Workers, n))
	inParallel(n, workers, func() func(int) {
		c := newCache(variables, t.CacheBytes/workers)
		return func(p int) {
			if errs[p] = ctx.Err(); errs[p] != nil {
				return
			}
			solutions[p], errs[p] = solve(ctx, problem(p), t.Settings, c, func(iterations int, violation float64) {
				notify(0, iterations, violation)
			})
			if r := solutions[p].report; errs[p] == nil {
				notify(1, r.Iterations, r.Violation)
			}
		}
	})
	for _, err := range errs {
		if err != nil {
			return nil, err
		}
	}
	return solutions, nil
}

// model joins the solutions. coef holds their weights, by row.
func (t *trainer) model(members [][]int, coef [][]float64, solutions []solution) model {
	m := model{scaling: t.scaling, report: Report{Converged: true}}
	bias := make([]float64, len(solutions))
	for p, s := range solutions {
		bias[p] = s.bias
		m.report.Converged = m.report.Converged && s.report.Converged
		m.report.Iterations += s.report.Iterations
		m.report.Violation = max(m.report.Violation, s.report.Violation)
		m.report.Objective += s.report.Objective
	}
	m.expansion, m.report.SupportVectors = gather(t.kernel(), t.rows, members, coef, bias)
	return m
}
