package perclos

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/regress"
	"github.com/vigil/vigil/svm"
)

// searchFolds is the most folds into which a grid search deals its subjects.
const searchFolds = 3

// grid returns the constants to try, simplest first.
func (t *Trial) grid() []svm.Settings {
	var all []svm.Settings
	for _, c := range gridCosts {
		s := svm.Settings{Kernel: paperSVRs[t.Regression].Kernel, C: c, Epsilon: t.Epsilon, Unscaled: true}
		switch t.Regression {
		case LinearSVR:
			all = append(all, s)
		case RBFSVR:
			for _, gamma := range gridGammas {
				s.Gamma = gamma
				all = append(all, s)
			}
		case PolynomialSVR:
			for _, degree := range gridDegrees {
				s.Degree = degree
				all = append(all, s)
			}
		}
	}
	return all
}

// points are segments as a regression sees them.
type points struct {
	alpha, ecd []float64
	subjects   []int
}

func (p points) pick(rows []int) points {
	return points{eval.Pick(p.alpha, rows), eval.Pick(p.ecd, rows), eval.Pick(p.subjects, rows)}
}

func (p points) matrix() mat.Matrix { return mat.NewDense(len(p.alpha), 1, p.alpha) }

func (p points) estimates(r detect.Regressor) []float64 {
	estimates := make([]float64, len(p.alpha))
	for i := range estimates {
		estimates[i] = r.Predict(p.alpha[i : i+1])
	}
	return estimates
}

// fit trains a regression, with the constants that do best from some of p's subjects
// to the others.
func (p points) fit(ctx context.Context, t *Trial) (detect.Regressor, error) {
	if t.Regression == LeastSquares {
		return regress.TrainRegressor(p.matrix(), p.ecd, regress.Settings{})
	}
	folds, err := eval.BySubject(p.subjects, 0)
	if len(folds) > searchFolds {
		folds, err = eval.BySubject(p.subjects, searchFolds)
	}
	if err != nil {
		return nil, err
	}
	search, err := eval.GridSearch(ctx, t.grid(), folds, 1, func(s svm.Settings, f eval.Fold) (float64, error) {
		train, test := p.pick(f.Train), p.pick(f.Test)
		model, err := svm.TrainRegressor(ctx, train.matrix(), train.ecd, s)
		if err != nil {
			return 0, err
		}
		mse, err := regress.MSE(test.ecd, test.estimates(model))
		return -mse, err
	})
	if err != nil {
		return nil, err
	}
	return svm.TrainRegressor(ctx, p.matrix(), p.ecd, search.Best)
}

// crossValidate fills in trials, whose Regression and Epsilon are set. The subjects of the
// segments first appear in order. Progress, if not nil, is told of the second half of the work.
func crossValidate(ctx context.Context, trials []Trial, segments []Segment, progress func(done float64)) error {
	var all points
	for _, s := range segments {
		all = points{append(all.alpha, s.Alpha), append(all.ecd, s.ECD), append(all.subjects, s.Subject)}
	}
	folds, err := eval.BySubject(all.subjects, 0)
	if err != nil {
		return err
	}
	for i := range trials {
		trials[i].Estimates = make([]float64, len(segments))
		trials[i].Groups = eval.NewConfusion(FullyOpen, SlightlyClosed, HalfClosed, AlmostClosed, FullyClosed)
	}
	for done, fold := range folds {
		for i := range trials {
			if err := trials[i].add(ctx, all, fold); err != nil {
				return fmt.Errorf("%v: %w", trials[i].Regression, err)
			}
		}
		if progress != nil {
			progress(float64(len(folds)+done+1) / float64(2*len(folds)))
		}
	}
	for i := range trials {
		if trials[i].Agreement, err = regress.BlandAltman(all.ecd, trials[i].Estimates); err != nil {
			return err
		}
	}
	return nil
}

// add scores the next subject, whom fold leaves out.
func (t *Trial) add(ctx context.Context, all points, fold eval.Fold) error {
	model, err := all.pick(fold.Train).fit(ctx, t)
	if err != nil {
		return err
	}
	test := all.pick(fold.Test)
	estimates, groups := test.estimates(model), map[Group]bool{}
	for i, row := range fold.Test {
		t.Estimates[row], groups[GroupOf(test.ecd[i])] = estimates[i], true
		t.Groups.Add(GroupOf(test.ecd[i]), GroupOf(estimates[i]))
	}
	mse, errMSE := regress.MSE(test.ecd, estimates)
	r2, errR2 := math.NaN(), error(nil)
	if len(groups) > 2 {
		r2, errR2 = regress.SquaredCorrelation(test.ecd, estimates)
	}
	t.MSE, t.SquaredCorrelation = append(t.MSE, mse), append(t.SquaredCorrelation, r2)
	return errors.Join(errMSE, errR2)
}
