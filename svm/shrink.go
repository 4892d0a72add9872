package svm

import (
	"context"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// A cohort is the variables that were set aside at one time. Only those that
// stayed in play can have moved their gradient since.
type cohort struct {
	members []int
	stayed  []int
	beta    []float64 // of those that stayed, at the time
}

// shrink sets aside the variables that belong to no violating pair, if there
// are enough to repay the copying. It returns the new place of variable i.
func (s *solver) shrink(i int) int {
	var gain, cost [2]float64
	for k, p := range s.parts {
		gain[k], cost[k] = p.extremes(s.g)
	}
	inPlay := func(t int) bool {
		k := s.partOf(t)
		return s.g[t]+s.parts[k].up[t] >= cost[k] || s.g[t]+s.parts[k].down[t] <= gain[k]
	}
	n := 0
	for t := range s.index {
		if inPlay(t) {
			n++
		}
	}
	if n < 2 || vec.PanelCount(n) > len(s.g)-len(s.g)/4-1 {
		return i
	}
	keep, members := make([]int, 0, n), make([]int, 0, len(s.index)-n)
	for t, v := range s.index {
		if inPlay(t) {
			s.index[len(keep)], s.g[len(keep)] = v, s.g[t]
			keep = append(keep, t)
		} else {
			s.syncedG[v], members = s.g[t], append(members, v)
		}
	}
	s.index = s.index[:n]
	s.idle = append(s.idle, cohort{members, slices.Clone(s.index), pick(s.beta, s.index)})
	s.cache.shrink(keep)
	return s.arrange()
}

// sync brings all of syncedG up to date.
func (s *solver) sync(ctx context.Context) error {
	for t, v := range s.index {
		s.syncedG[v] = s.g[t]
	}
	for _, c := range s.idle {
		effect := s.changeSince(c)
		b := effect.newBatch(len(c.members))
		for members := range slices.Chunk(c.members, batchRows) {
			if err := ctx.Err(); err != nil {
				return err
			}
			for i, out := range effect.evaluateBatch(b, pick(s.rows, members)) {
				s.syncedG[members[i]] -= out[0]
			}
		}
	}
	s.idle = nil
	return nil
}

// changeSince returns what has been added to f since c was set aside.
func (s *solver) changeSince(c cohort) expansion {
	var rows [][]float64
	var change []float64
	for k, v := range c.stayed {
		if s.beta[v] != c.beta[k] {
			rows, change = append(rows, s.rows[v]), append(change, s.beta[v]-c.beta[k])
		}
	}
	return newExpansion(s.kernel, len(s.rows[0]), rows, []int{len(rows), 0}, [][]float64{change}, []float64{0})
}
