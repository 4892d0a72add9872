package main

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/vigil/vigil/detect/monitor"
)

// makeSessions returns all the training sessions. Each has a seed of its own, so they are
// the same however the work is shared out.
func makeSessions(ctx context.Context, sets []*set) ([]*session, error) {
	all := recipes(sets)
	sessions := make([]*session, len(all))
	return sessions, each(len(all), func(i int) error {
		if ctx.Err() == nil {
			sessions[i] = all[i](newChance(i, 0))
		}
		return ctx.Err()
	})
}

// fitMonitor returns the monitor's model for the sessions, without those of the real people
// who are left out.
func fitMonitor(ctx context.Context, sessions []*session, members effort, leftOut func(s *set, person int) bool) (*monitor.Model, error) {
	nets, err := fit(ctx, slices.DeleteFunc(slices.Clone(sessions), func(s *session) bool { return s.set != nil && leftOut(s.set, s.person) }), members)
	if err != nil {
		return nil, err
	}
	data, err := json.Marshal(map[string]any{
		"format": "vigil-model", "method": "monitor", "version": 2, "rate": rate, "model": map[string]any{"networks": nets},
	})
	if err != nil {
		return nil, err
	}
	m := new(monitor.Model)
	return m, m.UnmarshalJSON(data)
}

// folds is the number of groups of people in cross-validation.
const folds = 4

// models are the monitor's, fitted to all the people and to parts of them.
type models struct {
	all     *monitor.Model
	byFold  [folds]*monitor.Model     // each without a quarter of every study's people
	byStudy map[string]*monitor.Model // each without one study
}

// studies returns the names of those that may train.
func studies(sets []*set) (names []string) {
	for _, s := range sets {
		if s.study != "" && !slices.Contains(names, s.study) {
			names = append(names, s.study)
		}
	}
	return names
}

// fitModels fits those of the folds, and with the names of the studies the rest too.
func fitModels(ctx context.Context, sessions []*session, studies []string) (*models, error) {
	fitted := make([]*monitor.Model, folds)
	if studies != nil {
		fitted = make([]*monitor.Model, folds+1+len(studies))
	}
	err := each(len(fitted), func(i int) (err error) {
		members := fullEffort
		if i > folds {
			members = leastEffort
		}
		fitted[i], err = fitMonitor(ctx, sessions, members, func(s *set, person int) bool {
			return person%folds == i || i > folds && s.study == studies[i-folds-1]
		})
		return err
	})
	m := &models{byFold: [folds]*monitor.Model(fitted), byStudy: map[string]*monitor.Model{}}
	for i, name := range studies {
		m.all, m.byStudy[name] = fitted[folds], fitted[folds+1+i]
	}
	return m, err
}

// blindToPerson returns a model that has not seen the person of a trial.
func (m *models) blindToPerson(s *set, t trial) *monitor.Model {
	if s.study == "" {
		return m.all
	}
	return m.byFold[t.person%folds]
}

// blindToStudy returns a model that has seen nobody on the amplifier of a trial.
func (m *models) blindToStudy(s *set, _ trial) *monitor.Model {
	if s.study == "" {
		return m.all
	}
	return m.byStudy[s.study]
}
