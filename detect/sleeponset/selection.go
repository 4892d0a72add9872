package sleeponset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/svm"
)

const (
	// The time that an SVM takes grows faster than the square of its rows.
	mostSVMRows    = 4000
	mostSearchRows = 1200
	searchFolds    = 3
)

// selectColumns returns the most informative of columns, best first.
func selectColumns(e trainingSet, columns []int, s *Settings) ([]int, error) {
	keep := cmp.Or(s.Features, paperFeatures)
	if s.Table4 {
		return table4Columns(keep, columns), nil
	}
	keep = min(keep, len(columns))
	x, y := e.thin(mostLogisticRows).table(columns)
	var (
		scores []features.Score
		err    error
	)
	if s.Joint {
		scores, err = features.SelectByJMI(x, y, min(keep+1, len(columns)), features.MISettings{})
	} else {
		scores, err = features.RankByMI(x, y, features.MISettings{})
	}
	if err != nil {
		return nil, err
	}
	// Respiration alone would go on deciding with every electrode off.
	if keep == 1 && paperLayout.input(columns[scores[0].Column]) == resp {
		scores = scores[1:]
	}
	chosen := make([]int, keep)
	for i := range chosen {
		chosen[i] = columns[scores[i].Column]
	}
	return chosen, nil
}

func trainSVM(ctx context.Context, e trainingSet, columns []int, s *Settings) (*svm.Classifier, error) {
	x, y := e.thin(mostSVMRows).table(columns)
	c, err := svm.TrainClassifier(ctx, x, y, svm.Settings{Gamma: s.Gamma})
	if err != nil || s.Prune == 0 {
		return c, err
	}
	return c.Reduce(ctx, x, s.Prune)
}

// correct returns the number of examples to which c gives their level.
func correct(c detect.Classifier, e trainingSet, columns []int) (n float64) {
	x := make([]float64, len(columns))
	for _, example := range e {
		if c.Predict(gather(x, example.row, columns)) == example.level {
			n++
		}
	}
	return n
}

// FeatureCurve returns the accuracy of the paper's configuration against the number of
// features, as in its Figure 6. Element i is the share of test segments that get the right
// level from the best i+1 features. The curve ends at s.Features, which is 16 by default, or
// where the recordings' leads have no more. Settings.Paper is implied.
//
// Split divides the labelled segments into folds, for example by [eval.ByBlock]; a window's
// Recording is an index of recordings. Features are ranked and scaled on each fold's training
// segments alone. If s.Gamma is zero it is one over the number of features, with no search.
func FeatureCurve(ctx context.Context, recordings []*device.Recording, split func([]eval.Window) ([]eval.Fold, error), s Settings) ([]float64, error) {
	s.Paper, s.Features = true, cmp.Or(s.Features, len(table4))
	curve, err := featureCurve(ctx, recordings, split, &s)
	if err != nil {
		return nil, fmt.Errorf("sleeponset: %w", err)
	}
	return curve, nil
}

func featureCurve(ctx context.Context, recordings []*device.Recording, split func([]eval.Window) ([]eval.Fold, error), s *Settings) ([]float64, error) {
	if split == nil {
		return nil, errors.New("there is no function to split the segments")
	}
	_, all, err := collect(ctx, recordings, s)
	if err != nil {
		return nil, err
	}
	sets, err := usable(all, s)
	if err != nil {
		return nil, err
	}
	all = all.having(sets[0])
	windows := make([]eval.Window, len(all))
	for i, e := range all {
		windows[i] = e.window
	}
	folds, err := split(windows)
	if err != nil {
		return nil, err
	}
	outside := func(i int) bool { return i < 0 || i >= len(all) }
	invalid := func(f eval.Fold) bool {
		return len(f.Train) == 0 || len(f.Test) == 0 || slices.ContainsFunc(slices.Concat(f.Train, f.Test), outside)
	}
	if len(folds) == 0 || slices.ContainsFunc(folds, invalid) {
		return nil, fmt.Errorf("the split must give folds that train and test on some of the %d segments", len(all))
	}
	var (
		curve  []float64
		tested int
	)
	for i, f := range folds {
		training, test := eval.Pick(all, f.Train), eval.Pick(all, f.Test)
		ranking, err := selectColumns(training, paperLayout.columns(sets[0]), s)
		if err != nil {
			return nil, err
		}
		if curve == nil {
			curve = make([]float64, len(ranking))
		}
		for n := range curve {
			p, err := fitPredictor(ctx, training, ranking[:n+1], s)
			if err != nil {
				return nil, err
			}
			curve[n] += correct(p.classifier(), test, p.Columns)
		}
		tested += len(test)
		s.report(i+1, len(folds))
	}
	for n := range curve {
		curve[n] /= float64(tested)
	}
	return curve, nil
}

// chooseGamma returns the most accurate of four widths of the kernel. Each level is
// cut into consecutive blocks, so that every fold has all of them, and features are
// selected inside each fold.
func chooseGamma(ctx context.Context, e trainingSet, columns []int, s *Settings) (float64, error) {
	e = e.thin(mostSearchRows)
	windows := make([]eval.Window, len(e))
	var seen [len(levels)]float64
	for i, x := range e {
		windows[i] = eval.Window{Recording: x.level, Start: seen[x.level], End: seen[x.level] + 1}
		seen[x.level]++
	}
	folds, err := eval.ByBlock(windows, searchFolds, 1)
	if err != nil {
		return 0, err
	}
	selected := map[int][]int{} // by the first test row of each fold
	for _, f := range folds {
		if selected[f.Test[0]], err = selectColumns(eval.Pick(e, f.Train), columns, s); err != nil {
			return 0, err
		}
	}
	usual := 1 / float64(len(selected[folds[0].Test[0]]))
	gammas := []float64{usual, usual / 4, 4 * usual, 16 * usual}
	search, err := eval.GridSearch(ctx, gammas, folds, 1, func(gamma float64, f eval.Fold) (float64, error) {
		chosen := selected[f.Test[0]]
		c, err := trainSVM(ctx, eval.Pick(e, f.Train), chosen, &Settings{Gamma: gamma})
		if err != nil {
			return 0, err
		}
		return correct(c, eval.Pick(e, f.Test), chosen) / float64(len(f.Test)), nil
	})
	if err != nil {
		return 0, err
	}
	return search.Best, nil
}
