package svm

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

// A Calibrated is a classifier that gives probabilities. Its label is always the
// likeliest class, and so can differ, near a boundary, from the vote of the
// [Classifier] beneath it. It is immutable, and safe for concurrent use.
type Calibrated struct {
	c      Classifier
	curves []curve // by pair
}

const (
	folds = 5
	// minCalibrationRows is needed of every class: with fewer, a curve says more
	// about the choice of rows than about the classifier.
	minCalibrationRows = 10
)

// TrainCalibrated is [TrainClassifier] followed by calibration on decision values
// from five-fold cross-validation, which takes about four times as long again. It
// needs ten rows of each class.
//
// The folds are drawn at random from s.Seed, so the probabilities are too bold if
// rows have near copies, as overlapping windows do. Use [Classifier.Calibrate] on
// other recordings then.
func TrainCalibrated(ctx context.Context, x mat.Matrix, y []int, s Settings) (*Calibrated, error) {
	d, err := dataset.Copy(x)
	if err != nil {
		return nil, wrap(err)
	}
	rows := rowViews(d)
	labels, members, err := classes(y, len(rows))
	if err != nil {
		return nil, wrap(err)
	}
	if err := checkCalibrationRows(labels, members); err != nil {
		return nil, wrap(err)
	}
	// Progress counts the problems of all six classifiers.
	round := 0
	if progress := s.Progress; progress != nil {
		s.Progress = func(p Progress) {
			p.Solved, p.Problems = p.Solved+round*p.Problems, (folds+1)*p.Problems
			progress(p)
		}
	}
	c, err := TrainClassifier(ctx, d, y, s)
	if err != nil {
		return nil, err
	}
	out, foldOf := matrix(len(rows), len(c.m.bias)), drawFolds(members, len(rows), s.Seed)
	for fold := range folds {
		round++
		others := slices.DeleteFunc(upTo(len(rows)), func(i int) bool { return foldOf[i] == fold })
		part, err := TrainClassifier(ctx, mat.NewDense(len(others), c.Features(), slices.Concat(pick(rows, others)...)), pick(y, others), s)
		if err != nil {
			return nil, err
		}
		for i, row := range rows {
			if foldOf[i] == fold {
				part.m.outputs(out[i], row)
			}
		}
	}
	return c.calibrated(out, members)
}

// drawFolds gives each row a fold, spreading every class evenly over them.
func drawFolds(members [][]int, rows int, seed uint64) []int {
	rng, foldOf := rand.New(rand.NewPCG(seed, 0)), make([]int, rows)
	for _, group := range members {
		for i, place := range rng.Perm(len(group)) {
			foldOf[group[i]] = place % folds
		}
	}
	return foldOf
}

// Calibrate fits probabilities to the decision values of c on the rows of x and
// their labels y. The rows should be new to c, with the classes as frequent as
// they will be in use, and at least ten of each.
func (c *Classifier) Calibrate(x mat.Matrix, y []int) (*Calibrated, error) {
	rows, err := c.m.scaledRows(x)
	if err != nil {
		return nil, wrap(err)
	}
	if _, err := dataset.Classes(y, len(rows)); err != nil {
		return nil, wrap(err)
	}
	members, err := groupRows(y, c.labels)
	if err != nil {
		return nil, wrap(err)
	}
	if err := checkCalibrationRows(c.labels, members); err != nil {
		return nil, wrap(err)
	}
	out := matrix(len(rows), len(c.m.bias))
	c.m.evaluateAll(rows, 1, func(i int, o []float64) { copy(out[i], o) })
	return c.calibrated(out, members)
}

func checkCalibrationRows(labels []int, members [][]int) error {
	for g, group := range members {
		if len(group) < minCalibrationRows {
			return fmt.Errorf("class %d has %d rows; probabilities need at least %d of each class", labels[g], len(group), minCalibrationRows)
		}
	}
	return nil
}

// calibrated fits the curve of each pair to the outputs for its rows.
func (c *Classifier) calibrated(out [][]float64, members [][]int) (*Calibrated, error) {
	for i, o := range out {
		if !allFinite(o) {
			return nil, wrap(overflowAt(i))
		}
	}
	var curves []curve
	for a, b := range pairs(len(members)) {
		var values [2][]float64
		for side, g := range [...]int{a, b} {
			for _, i := range members[g] {
				values[side] = append(values[side], out[i][len(curves)])
			}
		}
		curves = append(curves, fitCurve(values))
	}
	return &Calibrated{c: *c, curves: curves}, nil
}

// Classifier returns the classifier whose decision values c turns into
// probabilities.
func (c *Calibrated) Classifier() *Classifier {
	inner := c.c
	return &inner
}

// Features returns the length of the rows that c takes.
func (c *Calibrated) Features() int { return c.c.Features() }

// Classes returns the labels in increasing order.
func (c *Calibrated) Classes() []int { return c.c.Classes() }

// Probabilities stores the probability of each of c.Classes() in dst, which is
// allocated if nil, and returns it. They add up to one, or are NaN if x holds a NaN.
//
// Given a dst, Probabilities allocates nothing. It panics if len(x) is not
// c.Features(), or if len(dst) is not the number of classes.
func (c *Calibrated) Probabilities(dst, x []float64) []float64 {
	if dst == nil {
		dst = make([]float64, len(c.c.labels))
	}
	if len(dst) != len(c.c.labels) {
		panic(badDst)
	}
	var stack [stackOutputs]float64
	out, loan := borrow(stack[:], len(c.curves))
	defer repay(loan)
	c.c.m.outputs(out, x)
	c.couple(dst, out)
	return dst
}

// Predict returns the likeliest label of x, the lowest if several are equal. It
// allocates nothing, and panics if len(x) is not c.Features().
func (c *Calibrated) Predict(x []float64) int {
	var stack [stackOutputs]float64
	out, loan := borrow(stack[:], len(c.curves))
	defer repay(loan)
	c.c.m.outputs(out, x)
	return c.likeliest(out)
}

// PredictBatch is like [Classifier.PredictBatch].
func (c *Calibrated) PredictBatch(dst []int, x mat.Matrix, workers int) ([]int, error) {
	return predictBatch(&c.c.m, dst, x, workers, c.likeliest)
}

func (c *Calibrated) likeliest(out []float64) int {
	var stack [maxClasses]float64
	p := stack[:len(c.c.labels)]
	c.couple(p, out)
	best := 0
	for k, v := range p {
		if v > p[best] {
			best = k
		}
	}
	return c.c.labels[slices.Index(c.c.rank, best)]
}

// couple stores in p, by rank, the probabilities that agree best with those of
// the pairs. With r[a][b] the probability of a given a or b, they minimise
//
//	pᵀQp = Σ (r[b][a] p[a] - r[a][b] p[b])²  subject to  Σp = 1,
//
// the second method of Wu, Lin and Weng, "Probability estimates for multi-class
// classification by pairwise coupling", JMLR 5 (2004). The minimum is the
// solution of (Q + 11ᵀ) p = 1, rescaled.
func (c *Calibrated) couple(p, out []float64) {
	const least = 1e-7 // keeps the system positive definite
	n := len(p)
	var stack [stackClasses * stackClasses]float64
	q, loan := borrow(stack[:], n*n)
	defer repay(loan)
	for i := range q {
		q[i], p[i%n] = 1, 1
	}
	for a, b := range pairs(n) {
		k := pairIndex(a, b, n)
		rb := min(max(c.curves[k].at(out[k]), least), 1-least)
		ra := 1 - rb
		a, b := c.c.rank[a], c.c.rank[b]
		q[a*n+a] += rb * rb
		q[b*n+b] += ra * ra
		q[a*n+b] -= ra * rb
		q[b*n+a] -= ra * rb
	}
	solveDefinite(p, q)
	var sum float64
	for i, v := range p {
		p[i] = math.Max(v, 0)
		sum += p[i]
	}
	for i := range p {
		p[i] /= sum
	}
}

// solveDefinite replaces b by the solution of ax = b, and spoils a. A positive
// definite matrix needs no pivoting, and this needs no memory.
func solveDefinite(b, a []float64) {
	n := len(b)
	for k := range n {
		for i := k + 1; i < n; i++ {
			f := a[i*n+k] / a[k*n+k]
			for j := k + 1; j < n; j++ {
				a[i*n+j] -= f * a[k*n+j]
			}
			b[i] -= f * b[k]
		}
	}
	for i := n - 1; i >= 0; i-- {
		for j := i + 1; j < n; j++ {
			b[i] -= a[i*n+j] * b[j]
		}
		b[i] /= a[i*n+i]
	}
}
