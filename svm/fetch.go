package svm

import (
	"math"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

const (
	// fetchRows is the most rows that are computed in one pass.
	fetchRows = 3 * vec.PanelRows
	// Guessing pays only for panels that crowd the second-level cache, and for rows
	// that cost more to compute than the guess does.
	guessValues, guessFeatures = 1 << 16, 32
)

// A fetcher is the solver's working memory for new kernel rows.
type fetcher struct {
	raise, lower leaders
	variables    []int
	bufs         [][]float64
	queries      []query
	rows, parts  [][]float64
	backwards    bool
}

// row returns the kernel of active variable t with all active variables.
//
// Computing one row reads every panel, and waits for memory if they are large. Other
// rows that will probably be needed soon are then computed in the same pass. A row
// has the same bits whenever it is computed, so the guess changes only the speed.
func (s *solver) row(t int) []float64 {
	if s.cache.has(t) {
		row, _ := s.cache.row(t)
		return row
	}
	f := &s.fetch
	f.variables = f.variables[:0]
	// Guesses must not push out of the cache the rows that are in use.
	n := min(fetchRows, s.cache.capacity()/8/vec.PanelRows*vec.PanelRows)
	if b := &s.basis; n > 0 && len(b.panels) > guessValues && b.width >= guessFeatures && !b.byDistance() {
		s.guess(n-1, t)
	}
	f.variables = append(f.variables, t)
	f.rows, f.queries = f.rows[:0], f.queries[:0]
	for k, v := range f.variables {
		if k == len(f.bufs) {
			f.bufs = append(f.bufs, make([]float64, s.basis.width))
		}
		row, _ := s.cache.row(v)
		f.rows, f.queries = append(f.rows, row), append(f.queries, s.basis.query(f.bufs[k], s.rows[s.index[v]]))
	}
	f.compute(&s.basis)
	return f.rows[len(f.rows)-1]
}

// compute fills the rows, a chunk at a time. Each sweep begins where the last one
// ended, with the panels that are still in the processor's cache.
func (f *fetcher) compute(b *basis) {
	f.backwards = !f.backwards
	n := len(f.rows[0])
	last := (n - 1) / chunk * chunk
	for at := 0; at <= last; at += chunk {
		lo := at
		if f.backwards {
			lo = last - at
		}
		f.parts = f.parts[:0]
		for _, row := range f.rows {
			f.parts = append(f.parts, row[lo:min(lo+chunk, n)])
		}
		b.rows(f.parts, lo, f.queries)
	}
}

// guess lists up to n variables, other than wanted, that have no row in the cache and
// violate the optimality conditions most: half of them to raise, and half to lower.
func (s *solver) guess(n, wanted int) {
	f := &s.fetch
	f.raise.reset(n - n/2)
	f.lower.reset(n / 2)
	p := s.parts[s.turn]
	for t, g := range s.g[:len(s.index)] {
		gain, saving := g+p.up[t], -(g + p.down[t])
		if (gain > f.raise.bar || saving > f.lower.bar) && t != wanted && !s.cache.has(t) {
			f.raise.offer(t, gain)
			f.lower.offer(t, saving)
		}
	}
	for _, best := range [...][]candidate{f.raise.best, f.lower.best} {
		for _, c := range best {
			if !slices.Contains(f.variables, c.variable) {
				f.variables = append(f.variables, c.variable)
			}
		}
	}
}

type candidate struct {
	variable int
	score    float64
}

// leaders keeps the candidates with the highest scores.
type leaders struct {
	best []candidate // in decreasing order
	size int
	bar  float64 // what a score must exceed
}

func (l *leaders) reset(size int) { *l = leaders{l.best[:0], size, math.Inf(-1)} }

func (l *leaders) offer(variable int, score float64) {
	if !(score > l.bar) {
		return
	}
	at := len(l.best)
	for at > 0 && l.best[at-1].score < score {
		at--
	}
	l.best = slices.Insert(l.best, at, candidate{variable, score})
	if len(l.best) >= l.size {
		l.best, l.bar = l.best[:l.size], l.best[l.size-1].score
	}
}
