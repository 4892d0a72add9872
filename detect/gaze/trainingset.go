package gaze

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// A tooLittleDataError is a lack of labels or leads, which rules out only half of the method.
type tooLittleDataError struct{ error }

// A trainingRecording is a recording with its leads and labels.
type trainingRecording struct {
	*device.Recording
	*montage
	groundTruth
	number int
}

func (l trainingRecording) wrap(err error) error {
	if l.Name == "" {
		return fmt.Errorf("recording %d: %w", l.number, err)
	}
	return fmt.Errorf("%s: %w", l.Name, err)
}

// A trainingSet gathers the recordings for one half of the method.
type trainingSet struct {
	recordings []trainingRecording
	lack       error
}

// plan sorts recordings into the training sets of the eyelid and of
// movements. Each half uses the roles that all its recordings can fill.
func plan(recordings []*device.Recording, s Settings) (eyelid, movement trainingSet, err error) {
	eyelid.lack = tooLittleDataError{errors.New("training had no labels open and closed")}
	movement.lack = tooLittleDataError{errors.New("training had no labels such as center-to-left")}
	number := 0
	err = stream.EachRecording(recordings, nil, func(r *device.Recording) error {
		number++
		l := trainingRecording{Recording: r, groundTruth: newGroundTruth(r.Labels), number: number}
		closes := slices.ContainsFunc(l.eyes.Spans, func(s stream.Span) bool { return s.Kind == detect.Closed })
		find := search{chosen: s.Roles, paper: s.Paper, eyelid: closes || len(l.moves) == 0}
		if l.montage, err = find.assign(r.Channels); err != nil {
			return err
		}
		if len(l.eyes.Spans) > 0 {
			eyelid.add(l, l.has(eeg), find.noEyelidLead())
		}
		if len(l.moves) > 0 {
			movement.add(l, l.hasSides(), find.noSideLeads())
		}
		return nil
	})
	if err != nil {
		return eyelid, movement, err
	}

	// The paper's halves share a reference, so there it is all or none.
	sharing := eyelid.recordings
	if s.Paper {
		sharing = slices.Concat(sharing, slices.DeleteFunc(slices.Clone(movement.recordings), func(l trainingRecording) bool { return l.has(heog) }))
	}
	for _, role := range []int{reference, eeg2} {
		if slices.ContainsFunc(sharing, func(l trainingRecording) bool { return !l.has(role) }) {
			for _, l := range sharing {
				l.drop(role)
			}
		}
	}
	return eyelid, movement, movement.sameSides()
}

// add takes a labelled recording, or notes what it lacks.
func (c *trainingSet) add(l trainingRecording, hasLeads bool, lack string) {
	if hasLeads {
		c.recordings, c.lack = append(c.recordings, l), nil
	} else if len(c.recordings) == 0 {
		c.lack = tooLittleDataError{fmt.Errorf("%s in training, among %s", lack, stream.List(l.Channels))}
	}
}

// sameSides reports whether every recording has the first one's leads for movements.
func (c *trainingSet) sameSides() error {
	for _, l := range c.recordings {
		for _, role := range []int{heog, left, right} {
			want := c.recordings[0].montage[role]
			if want.Label != "" && device.Find([]device.Channel{{Label: l.montage[role].Label}}, want.Label) != 0 {
				return l.wrap(fmt.Errorf("role %s is not filled by %q, as it is in the first recording", want.Role, want.Label))
			}
		}
	}
	return nil
}
