package main

import (
	"context"
	"math"
	"slices"

	"github.com/vigil/vigil/internal/evidence"
	"github.com/vigil/vigil/mlp"
)

// An effort is the number of networks in each ensemble.
type effort struct{ closure, lids, fusion int }

var (
	fullEffort = effort{closure: 2, lids: 3, fusion: 3}

	// leastEffort serves the models that leave out a study, which only fill a table.
	leastEffort = effort{closure: 1, lids: 1, fusion: 1}
)

func usedFor(sessions []*session, u use) []*session {
	return slices.DeleteFunc(slices.Clone(sessions), func(s *session) bool { return s.use&u == 0 })
}

// fit returns the networks for some sessions.
func fit(ctx context.Context, sessions []*session, members effort) (*evidence.Networks, error) {
	nets := new(evidence.Networks)
	for _, s := range sessions {
		if s.set != nil && !slices.Contains(nets.Credits, s.set.credit) {
			nets.Credits = append(nets.Credits, s.set.credit)
		}
	}
	spectral := usedFor(sessions, forSpectrum)
	for i := range members.closure {
		e := leadExamples(newChance(i, 1), spectral, closureQuotas, evidence.ClosureSize, closed)
		if err := e.train(ctx, &nets.Closure, mlp.Settings{Hidden: []int{32, 16}, Epochs: 4, L2: 1e-3}); err != nil {
			return nil, err
		}
	}
	e := leadExamples(newChance(0, 5), spectral, slowingQuotas, evidence.RowSize, dozing, asleep)
	if err := e.train(ctx, &nets.Slowing, mlp.Settings{Hidden: []int{16}, Epochs: 4, L2: 4e-3}); err != nil {
		return nil, err
	}
	// A first network learns from signal whose movements are all known, and then labels the real
	// blinks for the rest.
	var first evidence.Ensemble
	lids, settings := usedFor(sessions, forLids), mlp.Settings{Hidden: []int{48, 24}, Epochs: 8, L2: 2e-5}
	if err := edgeExamples(lids, nil, newChance(0, 2)).train(ctx, &first, settings); err != nil {
		return nil, err
	}
	for i := range members.lids {
		if err := edgeExamples(lids, first, newChance(i+1, 2)).train(ctx, &nets.Lids, settings); err != nil {
			return nil, err
		}
	}
	return nets, fitFusion(ctx, nets, usedFor(sessions, forFusion), members.fusion)
}

// leadExamples returns the first features of leads' rows. The positive states are of the second
// class.
func leadExamples(r chance, sessions []*session, quotas map[string]quota, features int, positive ...state) *examples {
	e, p := new(examples), sampler{from: 4, perLead: true}
	p.fill(sessions, quotas)
	for _, s := range sessions {
		p.each(s, func(i int, st state, chance float64) {
			class := evidence.Open
			if slices.Contains(positive, st) {
				class = evidence.Closed
			}
			for j, rows := 0, s.frames[i].Rows; j < len(rows) && chance > 0; j++ {
				if r.happens(chance) {
					e.add(rows[j].X[:features], class)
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
				e.add(edge.X[:], class)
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
