package eval

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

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
