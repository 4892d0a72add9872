package eval

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/internal/dataset"
)

// Pick returns the elements of s at the given indices. It panics if one is out of
// range.
func Pick[T any](s []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, j := range indices {
		picked[i] = s[j]
	}
	return picked
}

// Rows returns a copy of the rows of x at the given indices. It panics if one is
// out of range.
func Rows(x mat.Matrix, indices []int) *mat.Dense {
	if len(indices) == 0 {
		return new(mat.Dense)
	}
	_, cols := x.Dims()
	picked := mat.NewDense(len(indices), cols, nil)
	for i, j := range indices {
		mat.Row(picked.RawRowView(i), j, x)
	}
	return picked
}

// CrossValidate calls train with the training rows of each fold and their labels,
// and counts the decisions of its models on the test rows, all folds together.
func CrossValidate[M detect.Classifier](x mat.Matrix, y []int, folds []Fold, train func(x *mat.Dense, y []int) (M, error)) (*Confusion[int], error) {
	data, err := dataset.Copy(x)
	if err != nil {
		return nil, fmt.Errorf("eval: %w", err)
	}
	classes, err := dataset.Classes(y, data.RawMatrix().Rows)
	if err != nil {
		return nil, fmt.Errorf("eval: %w", err)
	}
	if len(folds) == 0 {
		return nil, errNoFolds
	}
	m := NewConfusion(classes...)
	for f, fold := range folds {
		var model M
		if err = fold.check(len(y)); err == nil {
			model, err = train(Rows(data, fold.Train), Pick(y, fold.Train))
		}
		if err != nil {
			return nil, fmt.Errorf("eval: fold %d: %w", f+1, err)
		}
		for _, i := range fold.Test {
			m.Add(y[i], model.Predict(data.RawRowView(i)))
		}
	}
	return m, nil
}

var errNoFolds = errors.New("eval: no folds")

// A Search is the outcome of a [GridSearch].
type Search[P any] struct {
	Best   P         // the candidate with the highest score; of equals, the first
	Score  float64   // of Best
	Scores []float64 // of each candidate
}

// GridSearch calls score for each candidate on each fold, and ranks the candidates
// by their mean. Higher is better, so negate a loss. A score of NaN leaves that
// fold out of the candidate's mean.
//
// If workers is above one, that many goroutines share the calls. The outcome, even
// an error, is the same for any number of them if score depends on its arguments
// alone. If ctx ends first, the error wraps ctx.Err().
func GridSearch[P any](ctx context.Context, candidates []P, folds []Fold, workers int, score func(candidate P, fold Fold) (float64, error)) (*Search[P], error) {
	switch {
	case len(candidates) == 0:
		return nil, errors.New("eval: no candidates")
	case len(folds) == 0:
		return nil, errNoFolds
	}
	scores := make([]float64, len(candidates)*len(folds))
	err := inParallel(len(scores), workers, func(job int) (err error) {
		c, f := job/len(folds), job%len(folds)
		if err = ctx.Err(); err == nil {
			scores[job], err = score(candidates[c], folds[f])
		}
		if err != nil {
			return fmt.Errorf("eval: candidate %d, fold %d: %w", c+1, f+1, err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	s := &Search[P]{Score: math.NaN()}
	for row := range slices.Chunk(scores, len(folds)) {
		var sum, n float64
		for _, v := range slices.DeleteFunc(row, math.IsNaN) {
			sum, n = sum+v, n+1
		}
		if mean := sum / n; mean > s.Score || math.IsNaN(s.Score) {
			s.Best, s.Score = candidates[len(s.Scores)], mean
		}
		s.Scores = append(s.Scores, sum/n)
	}
	if math.IsNaN(s.Score) {
		return nil, errors.New("eval: no candidate has a score")
	}
	return s, nil
}

// inParallel runs jobs 0 to n-1 and returns the error of the first that fails.
// Jobs start in order and always finish, so that error does not depend on timing.
func inParallel(n, workers int, run func(job int) error) error {
	var (
		errs   = make([]error, n)
		next   atomic.Int64
		failed atomic.Bool
		group  sync.WaitGroup
	)
	work := func() {
		for !failed.Load() {
			job := next.Add(1) - 1
			if job >= int64(n) {
				return
			}
			if errs[job] = run(int(job)); errs[job] != nil {
				failed.Store(true)
			}
		}
	}
	for i := 1; i < min(workers, n); i++ {
		group.Go(work)
	}
	work()
	group.Wait()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
