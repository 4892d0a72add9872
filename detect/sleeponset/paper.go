package sleeponset

import (
	"cmp"
	"context"

	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/svm"
)

const (
	paperFeatures = 12

	// The time that an SVM takes grows faster than the square of its rows.
	mostSVMRows    = 4000
	mostSearchRows = 1200
	searchFolds    = 3
)

// selectColumns returns the most informative of columns, best first.
func selectColumns(e examples, columns []int, s *Settings) ([]int, error) {
	keep := min(cmp.Or(s.Features, paperFeatures), len(columns))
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

func trainSVM(ctx context.Context, e examples, columns []int, s *Settings) (*svm.Classifier, error) {
	x, y := e.thin(mostSVMRows).table(columns)
	c, err := svm.TrainClassifier(ctx, x, y, svm.Settings{Gamma: s.Gamma})
	if err != nil || s.Prune == 0 {
		return c, err
	}
	return c.Reduce(ctx, x, s.Prune)
}

// chooseGamma returns the most accurate of four widths of the kernel. Each level is
// cut into consecutive blocks, so that every fold has all of them, and features are
// selected inside each fold.
func chooseGamma(ctx context.Context, e examples, columns []int, s *Settings) (float64, error) {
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
		var m eval.Confusion[int]
		x := make([]float64, len(chosen))
		for _, i := range f.Test {
			m.Add(e[i].level, c.Predict(gather(x, e[i].row, chosen)))
		}
		return m.Accuracy(), nil
	})
	if err != nil {
		return 0, err
	}
	return search.Best, nil
}
