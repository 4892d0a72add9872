package perclos

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
	"github.com/vigil/vigil/regress"
	"github.com/vigil/vigil/svm"
)

// A Regression is one of the paper's four models, with its constants. The three
// support vector ones have ε = 0.01.
type Regression int

// The regressions.
const (
	LeastSquares  Regression = iota + 1
	LinearSVR                // C = 16.59; the paper's choice
	RBFSVR                   // C = 46.62, gamma = 0.01
	PolynomialSVR            // C = 16.59, degree 1
)

const epsilon = 0.01

var regressionNames = [...]string{"least squares", "linear SVR", "RBF SVR", "polynomial SVR"}

// String returns a name such as "linear SVR".
func (r Regression) String() string {
	if r < LeastSquares || r > PolynomialSVR {
		return fmt.Sprintf("Regression(%d)", int(r))
	}
	return regressionNames[r-LeastSquares]
}

// Settings control training. The zero value is the default configuration.
type Settings struct {
	// Paper selects the paper's configuration.
	Paper bool

	// Roles chooses the channels of the training recordings.
	Roles detect.Roles

	// Window is the paper's in seconds, from 1, the default, to 10. A detector takes
	// that much longer to start and to recover. It must be zero without Paper.
	Window float64

	// Regression, if not zero, replaces the configuration's own.
	Regression Regression

	// Fit, if not nil, trains the caller's own regressor instead, on rows of
	// features and their ECD. Such a model cannot be saved.
	Fit func(ctx context.Context, x mat.Matrix, ecd []float64) (detect.Regressor, error)

	// Seed is there for every detector. Nothing in this one's training is random.
	Seed uint64

	// Progress, if not nil, is told now and then what share of the work is done.
	Progress func(done float64)
}

// Train fits a model to recordings of open and closed eyes. Half a minute of each
// is enough, and three seconds is the least.
//
// The ECD comes from the channel in role ecd, less its blinks, if a recording has
// one. Otherwise it comes from spans labelled open, closed or with the name of a
// [Group]. Unlabelled time, spans labelled ignore and bad signal are not used.
func Train(ctx context.Context, recordings []*device.Recording, s Settings) (*Model, error) {
	m, err := train(ctx, recordings, s)
	if err != nil {
		return nil, fmt.Errorf("perclos: %w", err)
	}
	return m, nil
}

func train(ctx context.Context, recordings []*device.Recording, s Settings) (*Model, error) {
	m := new(Model)
	perSecond := float64(rhythm.Steps)
	if s.Paper {
		m.body.Window, perSecond = cmp.Or(s.Window, 1), 1
		if err := checkWindow(m.body.Window); err != nil {
			return nil, err
		}
	} else if s.Window != 0 {
		return nil, errors.New("only the paper's configuration has a choice of window")
	}

	var e examples
	err := stream.EachRecording(recordings, s.Progress, func(r *device.Recording) error {
		leads, err := pipeline.Assign(r.Channels, []pipeline.Role{eegRole.Trained(m.roles["eeg"]), ecdRole}, s.Roles)
		if err != nil {
			return err
		}
		if m.roles == nil {
			m.roles = stream.Labels(leads[:1])
		}
		return e.add(ctx, r, leads[0], leads[1], m.body.Window)
	})
	if err != nil {
		return nil, err
	}
	if err := rhythm.Enough(e.ecd, perSecond); err != nil {
		return nil, fmt.Errorf("%w; %s", err, stream.LabelNames(recordings))
	}
	if err := m.fit(ctx, mat.NewDense(len(e.ecd), len(e.rows)/len(e.ecd), e.rows), e.ecd, s); err != nil {
		return nil, err
	}
	if s.Progress != nil {
		s.Progress(1)
	}
	return m, nil
}

func (m *Model) fit(ctx context.Context, x *mat.Dense, ecd []float64, s Settings) error {
	var err error
	switch b := &m.body; {
	case s.Fit != nil:
		if m.own, err = s.Fit(ctx, x, ecd); err == nil && m.own == nil {
			err = errors.New("the caller's Fit returned no regressor")
		}
	case s.Regression == 0 && !s.Paper:
		b.Discriminant, err = rhythm.FitLead(x, ecd)
		return err
	case s.Regression == LeastSquares:
		b.Linear, err = regress.TrainRegressor(x, ecd, regress.Settings{})
	default:
		b.SVR, err = fitSVR(ctx, x, ecd, cmp.Or(s.Regression, LinearSVR))
	}
	if err != nil || s.Paper {
		return err
	}
	estimates := make([]float64, len(ecd))
	for i := range estimates {
		estimates[i] = m.regressor().Predict(x.RawRowView(i))
	}
	m.body.Scale = rhythm.FitScale(estimates, ecd)
	return nil
}

// maxSVRRows bounds the time that support vector regression takes. Longer
// recordings are thinned evenly.
const maxSVRRows = 4000

func fitSVR(ctx context.Context, x *mat.Dense, ecd []float64, r Regression) (*svm.Regressor, error) {
	rows, cols := x.Dims()
	// The paper's constants are for a share on 0..1 as it is.
	s := svm.Settings{C: 16.59, Epsilon: epsilon, Unscaled: cols == 1}
	switch r {
	case LinearSVR:
		s.Kernel = svm.Linear
	case RBFSVR:
		s.Kernel, s.C, s.Gamma = svm.RBF, 46.62, 0.01
	case PolynomialSVR:
		s.Kernel, s.Degree = svm.Polynomial, 1
	default:
		return nil, fmt.Errorf("no regression %d", r)
	}
	n := min(rows, maxSVRRows)
	thin, y := mat.NewDense(n, cols, nil), make([]float64, n)
	for i := range n {
		from := int(int64(i) * int64(rows) / int64(n))
		thin.SetRow(i, x.RawRowView(from))
		y[i] = ecd[from]
	}
	return svm.TrainRegressor(ctx, thin, y, s)
}
