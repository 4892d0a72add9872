package gaze

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
)

// Settings control training. The zero value is the default configuration.
type Settings struct {
	// Paper selects the paper's configuration, with the decider Variance.
	Paper bool

	// Roles chooses the channels of the training recordings.
	Roles detect.Roles

	// Decider, if not zero, selects the paper's configuration with that decider.
	Decider Decider

	// Fit, if not nil, selects the paper's configuration with the caller's own
	// classifiers as the decider. The model can be saved if they are of package svm, mlp or regress.
	//
	// For the eyelid it gets rows of 128 samples, in class 0 for open and 1 for closed.
	// For movements it gets 128 of the left lead and 128 of the right, in class 0 for
	// none, 1 for center-to-left, 2 for center-to-right, 3 for left-to-center and 4 for
	// right-to-center.
	Fit func(ctx context.Context, x mat.Matrix, class []int) (detect.Classifier, error)

	// Seed determines the initial weights of the decider MLP. Nothing else is random.
	Seed uint64

	// Progress, if not nil, is told now and then what share of the work is done.
	Progress func(done float64)
}

// Train fits a model to one person's recordings.
//
// The eyelid is learned from spans labelled open and closed: half a minute of each is
// enough, and three seconds is the least. Movements are learned from labels with the
// names of their events, at their onsets: five of each class are enough, and four in
// all is the least, though the paper's configuration needs every class. The eyes count
// as still in the rest of the five seconds either side of one. Other unlabelled time,
// labels named ignore and bad signal are not used.
//
// Each recording teaches what it has both labels and leads for, so one may teach the
// eyelid and another movements. If only one of the two is taught, the model tells that,
// and its detectors say so.
func Train(ctx context.Context, recordings []*device.Recording, s Settings) (*Model, error) {
	m, err := train(ctx, recordings, s)
	if err != nil {
		return nil, fmt.Errorf("gaze: %w", err)
	}
	return m, nil
}

func train(ctx context.Context, recordings []*device.Recording, s Settings) (*Model, error) {
	if s.Decider < 0 || s.Decider > MLP {
		return nil, fmt.Errorf("no decider %d", s.Decider)
	}
	s.Paper = s.Paper || s.Decider != 0 || s.Fit != nil
	eyelid, movement, err := plan(recordings, s)
	if err != nil {
		return nil, err
	}
	m := &Model{roles: detect.Roles{}}
	fitEyelid, fitMovement := m.body.fitEyelid, m.body.fitMovement
	if s.Paper {
		m.body.Paper = new(paperModel)
		fitEyelid, fitMovement = m.body.Paper.fitEyelid, m.body.Paper.fitMovement
	}
	for i, half := range []struct {
		trainingSet
		fit    func(context.Context, []trainingRecording, Settings, func(float64)) error
		reason *string
	}{{eyelid, fitEyelid, &m.body.NoEyelid}, {movement, fitMovement, &m.body.NoMovement}} {
		progress := func(done float64) {
			if s.Progress != nil {
				s.Progress((float64(i) + done) / 2)
			}
		}
		err := half.lack
		if err == nil {
			err = half.fit(ctx, half.recordings, s, progress)
		}
		if _, short := errors.AsType[tooLittleDataError](err); short {
			*half.reason = err.Error()
		} else if err != nil {
			return nil, err
		} else {
			leads := *half.recordings[0].montage
			leads.narrow(i == 0, i == 1, s.Paper)
			for role, label := range stream.Labels(leads[:]) {
				m.roles[role] = cmp.Or(label, "unnamed")
			}
		}
		progress(1)
	}
	if len(m.roles) == 0 {
		return nil, fmt.Errorf("%w; %s", neither(m.body.NoEyelid, m.body.NoMovement), stream.LabelNames(recordings))
	}
	return m, nil
}

func (b *body) fitEyelid(ctx context.Context, recordings []trainingRecording, _ Settings, progress func(float64)) error {
	var e rhythm.Examples
	for i, l := range recordings {
		if err := e.AddRecording(ctx, l.Recording, stream.Used(l.only(eyelidRoles...)[:])); err != nil {
			return l.wrap(err)
		}
		progress(float64(i+1) / float64(len(recordings)+1))
	}
	model, err := e.Fit()
	if err != nil {
		return tooLittleDataError{err}
	}
	b.Eyelid = model
	return nil
}

func (b *body) fitMovement(ctx context.Context, recordings []trainingRecording, _ Settings, progress func(float64)) error {
	tracks := make([]track, len(recordings))
	var err error
	for i, l := range recordings {
		if tracks[i], err = newTrack(ctx, l.Recording, l.montage, l.groundTruth); err != nil {
			return l.wrap(err)
		}
	}
	b.Saccades, err = fitSaccades(ctx, tracks, progress)
	return err
}
