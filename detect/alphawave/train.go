package alphawave

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
)

// Settings control training. The zero value is the default configuration.
type Settings struct {
	// Paper selects the paper's configuration.
	Paper bool

	// Roles chooses the channels of the training recordings.
	Roles detect.Roles

	// Fit, if not nil, trains the caller's own classifier to judge the ends of alpha
	// in either configuration. A row has the 128 Haar energies of a second of VEOG,
	// and the class -1 if the eyes reopened in it or 1 if they stayed closed. Fit
	// may be called for several folds. Such a model cannot be saved.
	Fit func(ctx context.Context, x mat.Matrix, y []int) (detect.Classifier, error)

	// Seed is there for every detector. Nothing in this one's training is random.
	Seed uint64

	// Progress, if not nil, is told now and then what share of the work is done.
	Progress func(done float64)
}

// Train fits a model to recordings of one person, with spans labelled open and
// closed. Half a minute of each is enough, and three seconds is the least.
// Unlabelled time, spans labelled ignore and bad signal are not used.
//
// Closed eyes are taken to have alpha, up to a moment labelled sleep-onset if there
// is one. In a recording with spans labelled alpha, only those have it.
//
// The model uses the leads that all the recordings have. It leaves out the VEOG if
// that does not show the labelled movements of the eyelids, and a frontal stand-in
// unless it shows five or more, and shows them well. The Haar classifier counts
// only reopenings, and needs two. If the caller chose the lead or gave a Fit,
// leaving it out is an error.
func Train(ctx context.Context, recordings []*device.Recording, s Settings) (*Model, error) {
	m, err := train(ctx, recordings, s)
	if err != nil {
		return nil, fmt.Errorf("alphawave: %w", err)
	}
	return m, nil
}

func train(ctx context.Context, recordings []*device.Recording, s Settings) (*Model, error) {
	m := new(Model)
	if err := m.chooseLeads(recordings, s); err != nil {
		return nil, err
	}
	var e examples
	err := stream.EachRecording(recordings, s.Progress, func(r *device.Recording) error {
		leads, err := m.assign(r.Channels, s.Roles)
		if err != nil {
			return err
		}
		f, err := newFront(r.Channels, m.scalp(leads), leads[veog], s.Paper)
		if err != nil {
			return err
		}
		return e.add(ctx, r, f)
	})
	if err != nil {
		return nil, err
	}
	if s.Paper {
		m.body.Threshold, err = e.threshold()
	} else {
		m.body.Spectrum, err = e.spectra.Fit()
	}
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, stream.LabelNames(recordings))
	}
	if err := m.fitEyelids(ctx, e.tracings, s); err != nil {
		return nil, err
	}
	if m.body.Swing != nil {
		// A spectrum that only seems to know would overrule the eyelids.
		e.spectra.Validate(m.body.Spectrum)
	}
	if s.Progress != nil {
		s.Progress(1)
	}
	return m, nil
}

// chooseLeads sets the model's roles to those of the first recording that the others
// can fill too.
func (m *Model) chooseLeads(recordings []*device.Recording, s Settings) error {
	return stream.EachRecording(recordings, nil, func(r *device.Recording) error {
		if m.roles == nil {
			leads, err := assign(r.Channels, roles, s.Roles)
			if err != nil {
				return err
			}
			if s.Paper {
				leads = leads[:eeg2]
			}
			m.roles, m.body.StandIn = stream.Labels(leads), leads[veog].Notice != ""
		}
		leads, err := m.assign(r.Channels, s.Roles)
		for _, l := range leads {
			if l.Index < 0 {
				delete(m.roles, l.Role)
			}
		}
		return err
	})
}

// examples gathers what training needs of the recordings.
type examples struct {
	spectra rhythm.Examples

	// The paper's energies, and for each 1 if there was alpha or else 0.
	energies, alphas []float64

	tracings []tracing
}

func (e *examples) add(ctx context.Context, r *device.Recording, f *front) error {
	t := tracing{truth: newTruth(r.Labels)}
	alphaOver := func(start, end float64) (float64, bool) {
		phase := t.phases.Over(start, end)
		return float64(count(phase == withAlpha)), phase != ""
	}
	err := f.Replay(r, func() error {
		f.step()
		if f.veog != nil {
			t.extend(f.veog)
		}
		if f.morlet == nil && f.updated {
			if alpha, ok := alphaOver(f.Time()-rhythm.Span, f.Time()); ok {
				e.spectra.Add(f.spectra, alpha)
			}
		} else if f.measured && f.spectra.Good(0) && f.o2.Clean >= f.energySpan() {
			if alpha, ok := alphaOver(f.energyDate()-0.5, f.energyDate()+0.5); ok {
				e.energies, e.alphas = append(e.energies, f.energy), append(e.alphas, alpha)
			}
		}
		return ctx.Err()
	})
	e.tracings = append(e.tracings, t)
	return err
}

// threshold returns the paper's: the mean of the lowest energy with alpha and the
// highest without.
func (e *examples) threshold() (float64, error) {
	const perSecond = 10
	if err := rhythm.Enough(e.alphas, perSecond); err != nil {
		return 0, err
	}
	lowest, highest := math.Inf(1), 0.0
	for i, energy := range e.energies {
		if e.alphas[i] == 1 {
			lowest = min(lowest, energy)
		} else {
			highest = max(highest, energy)
		}
	}
	return (lowest + highest) / 2, nil
}

// A skill says how well a lead shows the eyelids in training.
type skill struct {
	score     float64 // on 0..1
	movements int     // those labelled, on which it was judged
}

// suffices reports whether the lead is worth using. A stand-in has more to prove,
// since sleep onset is told by the absence of a movement.
func (s skill) suffices(standIn bool) bool {
	if standIn {
		return s.score >= 0.85 && s.movements >= 5
	}
	return s.score >= 0.6
}

// fitEyelids fits the model's watcher, or takes the VEOG out of its roles.
func (m *Model) fitEyelids(ctx context.Context, tracings []tracing, s Settings) error {
	if !m.uses(veog) {
		if m.body.StandIn = false; s.Fit != nil {
			return errors.New("the caller's classifier needs a lead in role veog in every recording")
		}
		return nil
	}
	var (
		fitted = Model{roles: m.roles, body: m.body}
		shown  skill
		err    error
	)
	if s.Paper || s.Fit != nil {
		shown, err = fitted.fitClassifier(ctx, tracings, s)
	} else {
		fitted.body.Swing, shown = fitSwing(tracings)
	}
	switch {
	case err != nil:
		return err
	case shown.suffices(m.body.StandIn):
		*m = fitted
	case s.Fit != nil || isChosen(s.Roles, veog):
		return fmt.Errorf("channel %q cannot serve as veog: the labelled movements of the eyelids, %d in good signal, are too few or too unclear",
			m.roles["veog"], shown.movements)
	default:
		m.body.StandIn = false
		delete(m.roles, "veog")
	}
	return nil
}
