package sleeponset

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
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

	// Roles chooses the channels of the training recordings.
	Roles detect.Roles

	// Features is how many of the paper's 51 features are kept; the default is 12.
	// Joint chooses them by joint mutual information, which passes over those that
	// repeat others. Both must be zero without Paper.
	Features int
	Joint    bool

	// Gamma is that of the paper's kernel, exp(-Gamma |u-v|²) on standardised
	// features. Zero chooses it by cross-validation over three blocks of time.
	// Prune, if not zero, is the share of the support vectors to keep, which is 0.3
	// on the paper's phone. Both must be zero without Paper, and with Fit.
	Gamma, Prune float64

	// Fit, if not nil, trains the caller's own classifier instead, on rows of
	// features and the index of each one's level in [Levels]. It is called once for
	// each set of leads that a detector may fall back on, with their features. Such
	// a model cannot be saved.
	Fit func(ctx context.Context, x mat.Matrix, level []int) (detect.Classifier, error)

	// Seed is there for every detector. Nothing in this one's training is random.
	Seed uint64

	// Progress, if not nil, is told now and then what share of the work is done.
	Progress func(done float64)
}

func (s *Settings) check() error {
	switch tuned := s.Gamma != 0 || s.Prune != 0; {
	case !s.Paper && (tuned || s.Features != 0 || s.Joint):
		return errors.New("only the paper's configuration selects features and has support vectors")
	case s.Fit != nil && tuned:
		return errors.New("the caller's own classifier has no gamma, and cannot be pruned")
	case s.Features < 0 || s.Features > features.DrowsinessFeatures:
		return fmt.Errorf("cannot keep %d of %d features", s.Features, features.DrowsinessFeatures)
	case s.Gamma < 0 || !dataset.Finite(s.Gamma):
		return fmt.Errorf("gamma is %g, and must be positive", s.Gamma)
	case !(s.Prune >= 0 && s.Prune <= 1):
		return fmt.Errorf("the share of support vectors to keep is %g, not between 0 and 1", s.Prune)
	}
	return nil
}

// leastRows is the fewest windows from which a level is learnt.
const leastRows = 5

// choices are the sets of inputs that may get a judge, best first.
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
	if err := s.check(); err != nil {
		return nil, err
	}
	var (
		m   = &Model{roles: detect.Roles{}, body: body{Paper: s.Paper}}
		all examples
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
		all, err = all.add(ctx, r, leads, layoutOf(s.Paper))
		return err
	})
	if err != nil {
		return nil, err
	}
	if m.body.Levels = all.levels(); len(m.body.Levels) < 2 {
		return nil, fmt.Errorf("training needs good signal labelled as two or more of %v, and has enough of %v; %s",
			levels, m.Levels(), stream.LabelNames(recordings))
	}
	all = all.where(func(e example) bool { return slices.Contains(m.body.Levels, e.level) })
	m.body.Judges, err = trainJudges(ctx, all, s)
	return m, err
}

// trainJudges returns a judge for the inputs that most examples have, and others to
// fall back on.
func trainJudges(ctx context.Context, all examples, s Settings) ([]judge, error) {
	l, sets := layoutOf(s.Paper), usable(all)
	if len(sets) == 0 {
		return nil, errors.New("no EEG lead has good signal at every level that is labelled")
	}
	var judges []judge
	for i, set := range sets {
		// A judge that has dropped the features of a lead already does without it.
		if !slices.ContainsFunc(judges, func(j judge) bool { return set.covers(j.needs(l)) }) {
			j, err := trainJudge(ctx, all.having(set), l.columns(set), &s)
			if err != nil {
				return nil, err
			}
			judges = append(judges, j)
		}
		if s.Progress != nil {
			s.Progress(float64(len(sets)+i+1) / float64(2*len(sets)))
		}
	}
	return judges, nil
}

// usable returns the choices that have every level, and at least half as many
// examples as any other that does.
func usable(all examples) []inputSet {
	size, most := map[inputSet]int{}, 1
	for _, set := range choices {
		if e := all.having(set); slices.Equal(e.levels(), all.levels()) {
			size[set], most = len(e), max(most, len(e))
		}
	}
	enough := func(set inputSet) bool { return 2*size[set] >= most }
	return slices.DeleteFunc(slices.Clone(choices[:]), func(set inputSet) bool {
		// Respiration is not worth two more judges beside that of all the inputs.
		return !enough(set) || set != allInputs && set.has(resp) && enough(allInputs)
	})
}

// trainJudge may settle s.Gamma, which then serves the later judges too.
func trainJudge(ctx context.Context, e examples, columns []int, s *Settings) (j judge, err error) {
	if j.Columns = columns; s.Paper {
		if j.Columns, err = selectColumns(e, columns, s); err != nil {
			return j, err
		}
	}
	switch {
	case s.Fit != nil:
		x, y := e.table(j.Columns)
		if j.own, err = s.Fit(ctx, x, y); err == nil && j.own == nil {
			err = errors.New("the caller's Fit returned no classifier")
		}
	case s.Paper:
		if s.Gamma == 0 {
			if s.Gamma, err = chooseGamma(ctx, e, columns, s); err != nil {
				return j, err
			}
		}
		j.SVM, err = trainSVM(ctx, e, j.Columns, s)
	default:
		j.Boundaries, err = trainBoundaries(ctx, e, columns)
	}
	return j, err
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

// trainBoundaries fits a logistic regression at each boundary between two levels.
// That of sleep learns from all examples, with the same weight on either side. Each
// of the others learns from those on its own side of sleep.
func trainBoundaries(ctx context.Context, all examples, columns []int) ([]*regress.Classifier, error) {
	known := all.levels()
	boundaries := make([]*regress.Classifier, len(known)-1)
	for i := range boundaries {
		below, above := known[i] >= asleep, known[i+1] >= asleep
		e := all.where(func(e example) bool { return below != above || (e.level >= asleep) == above })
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
