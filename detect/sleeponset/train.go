package sleeponset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/modelfile"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/stream"
	"github.com/vigil/vigil/regress"
)

// Settings control training. The zero value is the default configuration.
type Settings struct {
	// Paper selects the paper's configuration.
	Paper bool

	// Population selects the configuration of [Builtin], for a model that is to meet other people,
	// filters and derivations. It reads one EEG lead, and learns from each lead of the recordings,
	// which should be of many people, awake and asleep. It excludes Paper and Fit.
	Population bool

	// Roles chooses the channels of the training recordings.
	Roles detect.Roles

	// Features is how many of the paper's 51 features are kept; the default is 12.
	// Joint chooses them by joint mutual information, which passes over those that
	// repeat others. Both must be zero without Paper.
	Features int
	Joint    bool

	// Table4 takes the paper's own ranking, its Table 4, rather than ranking the features on the
	// recordings. That has 16, of which the first 12 are the paper's choice. Those of a lead that
	// is missing are left out. It needs Paper, and excludes Joint.
	Table4 bool

	// Gamma is that of the paper's kernel, exp(-Gamma |u-v|²) on standardised
	// features. Zero chooses it by cross-validation over three blocks of time.
	// Prune, if not zero, is the share of the support vectors to keep, which is 0.3
	// on the paper's phone. Both must be zero without Paper, and with Fit.
	Gamma, Prune float64

	// Fit, if not nil, trains the caller's own classifier instead, on rows of
	// features and the index of each one's level in [Levels]. It is called once for
	// each set of leads that a detector may fall back on, with their features. The
	// model can be saved if the classifier is of package svm, mlp or regress.
	Fit func(ctx context.Context, x mat.Matrix, level []int) (detect.Classifier, error)

	// Seed determines the augmentation and the networks of Population. Nothing else is random.
	Seed uint64

	// Credits are kept in the model: the source and the licence of each set of recordings.
	Credits []string

	// Progress, if not nil, is told now and then what share of the work is done.
	Progress func(done float64)
}

func (s *Settings) check() error {
	tuned := s.Gamma != 0 || s.Prune != 0
	switch {
	case s.Population && (s.Paper || s.Fit != nil):
		return errors.New("a population model has neither the paper's features nor the caller's own classifier")
	case !s.Paper && (tuned || s.Features != 0 || s.Joint || s.Table4):
		return errors.New("only the paper's configuration selects features and has support vectors")
	case s.Fit != nil && tuned:
		return errors.New("the caller's own classifier has no gamma, and cannot be pruned")
	case s.Features < 0 || s.Features > features.DrowsinessFeatures:
		return fmt.Errorf("cannot keep %d of %d features", s.Features, features.DrowsinessFeatures)
	case s.Table4 && s.Joint:
		return errors.New("the ranking of Table 4 is fixed, and not by joint mutual information")
	case s.Table4 && s.Features > len(table4):
		return fmt.Errorf("cannot keep %d of the %d features of Table 4", s.Features, len(table4))
	case s.Gamma < 0 || !dataset.Finite(s.Gamma):
		return fmt.Errorf("gamma is %g, and must be positive", s.Gamma)
	case !(s.Prune >= 0 && s.Prune <= 1):
		return fmt.Errorf("the share of support vectors to keep is %g, not between 0 and 1", s.Prune)
	}
	return nil
}

func (s *Settings) layout() layout {
	switch {
	case s.Paper:
		return paperLayout
	case s.Population:
		return populationLayout
	}
	return spectralLayout
}

// report tells of the second half of the work, which follows the reading of the recordings.
func (s *Settings) report(done, of int) {
	if s.Progress != nil {
		s.Progress(float64(of+done) / float64(2*of))
	}
}

// leastRows is the fewest windows from which a level is learnt.
const leastRows = 5

// choices are the sets of inputs that may get a predictor, best first.
var choices = [...]inputSet{allInputs, bothEEG, 1<<eeg1 | 1<<resp, 1<<eeg2 | 1<<resp, 1 << eeg1, 1 << eeg2}

// Train fits a model to recordings with spans labelled as two or more of the
// [Levels], or as the stages of a hypnogram that [Relabel] knows. Some minutes of
// each level are wanted, and one with less than about six seconds is left out. The
// recordings may differ in rate and in their leads. Unlabelled time, spans labelled
// ignore and bad signal are not used.
//
// Long recordings are thinned evenly, to 20,000 windows for a logistic regression
// and to 4,000 for the paper's support vector machine.
func Train(ctx context.Context, recordings []*device.Recording, s Settings) (*Model, error) {
	m, err := train(ctx, recordings, s)
	if err != nil {
		return nil, fmt.Errorf("sleeponset: %w", err)
	}
	return m, nil
}

func train(ctx context.Context, recordings []*device.Recording, s Settings) (*Model, error) {
	m, all, err := collect(ctx, recordings, &s)
	if err != nil {
		return nil, err
	}
	if s.Population {
		m.roles = detect.Roles{roles[eeg1].Name: cmp.Or(m.roles[roles[eeg1].Name], m.roles[roles[eeg2].Name])}
		return m, trainPopulation(ctx, &m.body, all, &s)
	}
	m.body.Predictors, err = trainPredictors(ctx, all, s)
	return m, err
}

// collect returns the training set of the recordings, and a model with only their roles and levels.
func collect(ctx context.Context, recordings []*device.Recording, s *Settings) (*Model, trainingSet, error) {
	if err := s.check(); err != nil {
		return nil, nil, err
	}
	var (
		m      = &Model{roles: detect.Roles{}, body: body{Paper: s.Paper, Credits: slices.Clone(s.Credits)}}
		number int
		all    trainingSet
	)
	err := stream.EachRecording(recordings, s.Progress, func(r *device.Recording) error {
		leads, err := assign(r.Channels, allInputs, m.roles, s.Roles)
		if err != nil {
			return err
		}
		// A role keeps the label of the first recording that fills it.
		labels := stream.Labels(leads)
		maps.Copy(labels, m.roles)
		m.roles = labels
		all, err = all.add(ctx, r, number, leads, s.layout())
		number++
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	m.body.Levels = all.levels()
	if len(m.body.Levels) < 2 {
		return nil, nil, fmt.Errorf("training needs good signal labelled as two or more of %v, and has enough of %v; %s",
			levels, m.Levels(), stream.LabelNames(recordings))
	}
	return m, all.where(func(e example) bool { return slices.Contains(m.body.Levels, e.level) }), nil
}

// trainPredictors returns a predictor for the inputs that most examples have, and others to
// fall back on.
func trainPredictors(ctx context.Context, all trainingSet, s Settings) ([]predictor, error) {
	sets, err := usable(all, &s)
	if err != nil {
		return nil, err
	}
	l := s.layout()
	var predictors []predictor
	for i, set := range sets {
		// A predictor that has dropped the features of a lead already does without it.
		if !slices.ContainsFunc(predictors, func(p predictor) bool { return set.covers(p.needs(l)) }) {
			p, err := trainPredictor(ctx, all.having(set), l.columns(set), &s)
			if err != nil {
				return nil, err
			}
			predictors = append(predictors, p)
		}
		s.report(i+1, len(sets))
	}
	return predictors, nil
}

// usable returns the choices that have every level, and at least half as many
// examples as any other that does. With Table4 they must have some of its features too.
func usable(all trainingSet, s *Settings) ([]inputSet, error) {
	size, most := map[inputSet]int{}, 1
	for _, set := range choices {
		if s.Table4 && len(table4Columns(cmp.Or(s.Features, paperFeatures), paperLayout.columns(set&bothEEG))) == 0 {
			continue
		}
		if e := all.having(set); slices.Equal(e.levels(), all.levels()) {
			size[set], most = len(e), max(most, len(e))
		}
	}
	switch {
	case len(size) == 0 && s.Table4:
		return nil, errors.New("no EEG lead with one of those features of Table 4 has good signal at every level that is labelled; the first four are of eeg2")
	case len(size) == 0:
		return nil, errors.New("no EEG lead has good signal at every level that is labelled")
	}
	enough := func(set inputSet) bool { return 2*size[set] >= most }
	return slices.DeleteFunc(slices.Clone(choices[:]), func(set inputSet) bool {
		// Respiration is not worth two more predictors beside that of all the inputs.
		return !enough(set) || set != allInputs && set.has(resp) && enough(allInputs)
	}), nil
}

// trainPredictor may settle s.Gamma, which then serves the later predictors too.
func trainPredictor(ctx context.Context, e trainingSet, columns []int, s *Settings) (predictor, error) {
	if !s.Paper {
		return fitPredictor(ctx, e, columns, s)
	}
	selected, err := selectColumns(e, columns, s)
	if err == nil && s.Fit == nil && s.Gamma == 0 {
		s.Gamma, err = chooseGamma(ctx, e, columns, s)
	}
	if err != nil {
		return predictor{}, err
	}
	return fitPredictor(ctx, e, selected, s)
}

// fitPredictor fits the classifier of the settings to the given columns.
func fitPredictor(ctx context.Context, e trainingSet, columns []int, s *Settings) (p predictor, err error) {
	p.Columns = columns
	switch {
	case s.Fit != nil:
		x, y := e.table(columns)
		p.Own = new(modelfile.Classifier)
		p.Own.Classifier, err = s.Fit(ctx, x, y)
		if err == nil && p.Own.Classifier == nil {
			err = errors.New("the caller's Fit returned no classifier")
		}
	case s.Paper:
		p.SVM, err = trainSVM(ctx, e, columns, s)
	default:
		p.Boundaries, err = trainBoundaries(ctx, e, columns, e.levels())
	}
	return p, err
}

const (
	mostLogisticRows = 20000

	// ridge is the penalty on the standardised coefficients, against a mean loss. It
	// is strong because hours of one night hold few independent episodes.
	ridge = 0.15

	// priorPower tempers how common the levels were in training. At zero a rare
	// level is reported far too often, and at one never.
	priorPower = 0.15
)

// trainBoundaries fits a logistic regression at each boundary between two known levels.
// That of sleep learns from all examples, with the same weight on either side. Each
// of the others learns from those on its own side of sleep.
func trainBoundaries(ctx context.Context, all trainingSet, columns, known []int) ([]*regress.Classifier, error) {
	boundaries := make([]*regress.Classifier, len(known)-1)
	for i := range boundaries {
		below, above := known[i] >= asleep, known[i+1] >= asleep
		e := all.where(func(e example) bool { return below != above || e.asleep() == above })
		x, y := e.thin(mostLogisticRows).table(columns)
		var sizes [2]float64
		for r, level := range y {
			y[r] = max(0, min(level-known[i], 1))
			sizes[y[r]]++
		}
		share := func(side int) float64 {
			if below != above {
				return 0.5
			}
			return 1 / (1 + math.Pow(sizes[1-side]/sizes[side], priorPower))
		}
		weights := make([]float64, len(y))
		for r, side := range y {
			weights[r] = share(side) / sizes[side]
		}
		var err error
		boundaries[i], err = regress.TrainClassifier(ctx, x, y, regress.Settings{L2: ridge, Standardize: true, Weights: weights})
		if err != nil {
			return nil, err
		}
	}
	return boundaries, nil
}
