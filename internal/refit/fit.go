package main

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/evidence"
	"github.com/vigil/vigil/mlp"
	"github.com/vigil/vigil/regress"
)

// members is the size of the ensembles that run once a step. Those that run for each lead have one.
const members = 3

func usedFor(sessions []*session, u use) []*session {
	return slices.DeleteFunc(slices.Clone(sessions), func(s *session) bool { return s.use&u == 0 })
}

// fit returns the networks for some sessions.
func fit(ctx context.Context, sessions []*session) (*evidence.Networks, error) {
	nets := new(evidence.Networks)
	for _, s := range sessions {
		if s.set != nil && !slices.Contains(nets.Credits, s.set.credit) {
			nets.Credits = append(nets.Credits, s.set.credit)
		}
	}
	spectral := usedFor(sessions, forSpectrum)
	e := leadExamples(spectral, closureQuotas, evidence.ClosureSize, closed)
	if err := e.train(ctx, &nets.Closure, mlp.Settings{Hidden: []int{32, 16}, Epochs: 4, L2: 1e-3}); err != nil {
		return nil, err
	}
	e = leadExamples(spectral, slowingQuotas, evidence.RowSize, dozing, asleep)
	if err := e.train(ctx, &nets.Slowing, mlp.Settings{Hidden: []int{16}, Epochs: 4, L2: 4e-3}); err != nil {
		return nil, err
	}
	// A first network learns from signal whose movements are all known, and then labels the real
	// blinks for the rest.
	var first evidence.Ensemble
	lids, settings := usedFor(sessions, forLids), mlp.Settings{Hidden: []int{48, 24}, Epochs: 6, L2: 1e-4}
	if err := edgeExamples(lids, nil, newChance(0, 2)).train(ctx, &first, settings); err != nil {
		return nil, err
	}
	for i := range members {
		if err := edgeExamples(lids, first, newChance(i+1, 2)).train(ctx, &nets.Lids, settings); err != nil {
			return nil, err
		}
	}
	return nets, fitFusion(ctx, nets, usedFor(sessions, forFusion))
}

// leadExamples returns the first features of leads' rows. The positive states are of the second
// class.
func leadExamples(sessions []*session, quotas map[string]quota, features int, positive ...state) *examples {
	e, r, p := new(examples), newChance(features, 1), sampler{from: 4, perLead: true}
	p.fill(sessions, quotas)
	for _, s := range sessions {
		p.each(s, func(i int, st state, chance float64) {
			class := evidence.Open
			if slices.Contains(positive, st) {
				class = evidence.Closed
			}
			for j, rows := 0, s.frames[i].Rows; j < len(rows) && chance > 0; j++ {
				if r.happens(chance) {
					add(e, rows[j].X[:features], class)
				}
			}
		})
	}
	return e
}

// edgeExamples returns the edges whose class is known. With open eyes one may be a real blink,
// and those are left out unless there is a labeller to tell.
func edgeExamples(sessions []*session, labeller evidence.Ensemble, r chance) *examples {
	const kept = 0.4 // of the edges that are no movement, which are nearly all
	e := new(examples)
	for _, s := range sessions {
		for i, f := range s.frames {
			for j := range f.Edges {
				edge, st := &f.Edges[j], s.steady(i, 6, 0)
				class, known := s.edgeClass(edge)
				if !known || class == evidence.NoMovement && !r.happens(kept) {
					continue
				}
				if class == evidence.NoMovement && !s.blinkless && st != closed && st != asleep {
					if labeller == nil || st != open {
						continue
					}
					if p := edge.Classify(labeller)[evidence.BlinkEdge]; p > 0.6 {
						class = evidence.BlinkEdge
					} else if p > 0.1 {
						continue
					}
				}
				add(e, edge.X[:], class)
			}
		}
	}
	return e
}

// edgeClass returns that of the movement that made an edge, and false if the edge is too
// near one to tell.
func (s *session) edgeClass(e *evidence.Edge) (class int, known bool) {
	known = true
	for _, t := range s.edges {
		off := math.Abs(e.Time - t.time)
		switch share := e.Height / t.height; {
		case share > 0.1 && off < t.reach:
			return t.class, true
		case share > 0 && off < t.reach+0.15:
			known = false
		}
	}
	return evidence.NoMovement, known
}

// The spread of the biases, in log odds, with which sessions are read for the fusion. The
// spectral networks have seen these people, and would otherwise seem better than they are.
const (
	closureBias    = 0.5
	calibratedBias = 1.8 // so that the wearer's own discriminant is believed first
	sleepBias      = 2.5 // light sleep is known from two people
)

// fitFusion completes nets with the fusion and the regression for sleep.
func fitFusion(ctx context.Context, nets *evidence.Networks, sessions []*session) (err error) {
	// No evidence comes sooner than half a second after a change, so the truth is delayed as much.
	p := sampler{from: 3, until: 2}
	p.fill(sessions, fusionQuotas)
	var sleep examples
	for i := range members {
		var eyes examples
		r := newChance(i, 3)
		for _, s := range sessions {
			// The fusion learns nothing from a sleeper.
			if i == 0 || s.set == nil || s.set.study != sleepers {
				s.read(r, nets, &p, &eyes, &sleep)
			}
		}
		if err := eyes.train(ctx, &nets.Fusion, mlp.Settings{Hidden: []int{32, 16}, Epochs: 5, L2: 1e-3}); err != nil {
			return err
		}
		if i == 0 {
			if nets.Sleep, err = regress.TrainClassifier(ctx, sleep.matrix(), sleep.y, regress.Settings{}); err != nil {
				return err
			}
		}
	}
	return nil
}

// read passes s through the networks that have been fitted, and draws examples for the rest.
func (s *session) read(r chance, nets *evidence.Networks, p *sampler, eyes, sleep *examples) {
	var c evidence.Calibration
	bias := closureBias
	if before := s.calibration; before != nil {
		var survey evidence.LidSurvey
		survey.Add(nets, before.frames, before.spans)
		c.Eyelids, c.Polarity = survey.Result()
		bias = calibratedBias
	}
	scorer := evidence.NewScorer(nets, c)
	scorer.Bias = bias * r.NormFloat64()
	addSleep := func(class int) {
		x := scorer.SleepFeatures()
		floats.AddConst(sleepBias*r.NormFloat64(), x[:len(x)-1])
		add(sleep, x, class)
	}
	p.each(s, func(i int, st state, chance float64) {
		switch x := scorer.Features(&s.frames[i]); {
		case x == nil || !r.happens(chance):
		case st == closed:
			add(eyes, x, evidence.Closed)
		case st != open:
			addSleep(1)
		default:
			// Fewer waking rows make sleep the likelier, as it is the worse to miss.
			if add(eyes, x, evidence.Open); r.happens(0.7) {
				addSleep(0)
			}
		}
	})
}
