package gaze

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// A shortage is a want of labels or leads, which rules out only half of the method.
type shortage struct{ error }

// A lesson is a training recording with its leads and labels.
type lesson struct {
	*device.Recording
	*montage
	marks
	number int
}

func (l lesson) wrap(err error) error {
	if l.Name == "" {
		return fmt.Errorf("recording %d: %w", l.number, err)
	}
	return fmt.Errorf("%s: %w", l.Name, err)
}

// A course gathers the lessons for one half of the method.
type course struct {
	lessons []lesson
	lack    error
}

// plan sorts recordings into those that teach the eyelid and those that teach
// movements. Each half uses the roles that all its recordings can fill.
func plan(recordings []*device.Recording, s Settings) (eyelid, movement course, err error) {
	eyelid.lack = shortage{errors.New("training had no labels open and closed")}
	movement.lack = shortage{errors.New("training had no labels such as center-to-left")}
	number := 0
	err = stream.EachRecording(recordings, nil, func(r *device.Recording) error {
		number++
		l := lesson{Recording: r, marks: newMarks(r.Labels), number: number}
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
	sharing := eyelid.lessons
	if s.Paper {
		sharing = slices.Concat(sharing, slices.DeleteFunc(slices.Clone(movement.lessons), func(l lesson) bool { return l.has(heog) }))
	}
	for _, role := range []int{reference, eeg2} {
		if slices.ContainsFunc(sharing, func(l lesson) bool { return !l.has(role) }) {
			for _, l := range sharing {
				l.drop(role)
			}
		}
	}
	return eyelid, movement, movement.sameSides()
}

// add takes a labelled recording, or notes what it lacks.
func (c *course) add(l lesson, hasLeads bool, lack string) {
	if hasLeads {
		c.lessons, c.lack = append(c.lessons, l), nil
	} else if len(c.lessons) == 0 {
		c.lack = shortage{fmt.Errorf("%s in training, among %s", lack, stream.List(l.Channels))}
	}
}

// sameSides reports whether every lesson has the first one's leads for movements.
func (c *course) sameSides() error {
	for _, l := range c.lessons {
		for _, role := range []int{heog, left, right} {
			want := c.lessons[0].montage[role]
			if want.Label != "" && device.Find([]device.Channel{{Label: l.montage[role].Label}}, want.Label) != 0 {
				return l.wrap(fmt.Errorf("role %s is not filled by %q, as it is in the first recording", want.Role, want.Label))
			}
		}
	}
	return nil
}
