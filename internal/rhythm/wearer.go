package rhythm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/vec"
)

// Without calibration, the wearer is taken to be one of a few hundred candidates:
// a level of the index with open eyes, one with closed eyes, and a habit of
// changing state often or seldom. Each candidate has its own two-state filter,
// and gains weight as it predicts the signal.
//
// Three things bound drift. The candidates are fixed by the population, so none has
// open eyes with strong alpha or closed eyes with none. Their levels lie well apart,
// so the ups and downs of one state seldom pass for two. And weight returns to the
// prior in time, or else a long stretch of one state would let a slightly better fit
// outvote all that is known of people.
const (
	levelStep = 0.4      // between the levels that a candidate may have
	levelGap  = 4        // level steps, at least, from open to closed
	blur      = 0.4      // the width with which a real person vouches for a candidate
	seldom    = 0.001    // the probability of a change in one step, beside Switch
	renewal   = 1e-5     // the probability in one step that the wearer is another
	memory    = 90       // seconds, in which the weights forget all but 1/e of what they learnt
	sharpness = 4.5 * .4 // of Student's density with 8 degrees of freedom, tempered
)

type wearers struct {
	levels     []float64
	candidates []candidate
}

type candidate struct {
	open, closed int // indices of levels
	change       float64
	prior        float64
}

func (x *Index) candidates() *wearers {
	x.once.Do(func() {
		w := &x.wearers
		for v := -2.0; v < 5; v += levelStep {
			w.levels = append(w.levels, v)
		}
		var all []candidate
		var most float64
		for i, open := range w.levels {
			for j := i + levelGap; j < len(w.levels); j++ {
				c := candidate{open: i, closed: j}
				for _, p := range x.Levels {
					a, b := (p[0]-open)/blur, (p[1]-w.levels[j])/blur
					c.prior += math.Exp(-(a*a + b*b) / 2)
				}
				all, most = append(all, c), max(most, c.prior)
			}
		}
		var total float64
		for _, c := range all {
			for _, c.change = range []float64{Switch, seldom} {
				if c.prior > most/100 {
					w.candidates, total = append(w.candidates, c), total+c.prior
				}
			}
		}
		for i := range w.candidates {
			w.candidates[i].prior /= total
		}
	})
	return &x.wearers
}

// A belief is what is known of one wearer by one index.
type belief struct {
	*wearers
	weight, closed []float64 // of each candidate, and its probability of closed eyes
	likelihood     []float64 // of the step at each level
	mean           float64   // the probability of closed eyes over all candidates
	steps          int       // since the weights last forgot
}

func newBelief(x *Index) *belief {
	w := x.candidates()
	n := len(w.candidates)
	b := &belief{wearers: w, weight: make([]float64, n), closed: make([]float64, n), likelihood: make([]float64, len(w.levels))}
	b.reset()
	return b
}

func (b *belief) reset() {
	for i, c := range b.candidates {
		b.weight[i], b.closed[i] = c.prior, 0.5
	}
	b.mean, b.steps = 0.5, 0
}

// forget draws the weights back towards the prior. Powers are costly, so it does the
// work of several steps at once.
func (b *belief) forget() {
	const every = 16
	if b.steps = (b.steps + 1) % every; b.steps != 0 {
		return
	}
	for i, c := range b.candidates {
		b.weight[i] *= math.Exp(every / float64(memory*Steps) * math.Log(c.prior/b.weight[i]))
	}
	floats.Scale(1/floats.Sum(b.weight), b.weight)
}

// step takes the value of the index. The evidence is that which moves a filter that
// switches at Switch as the belief moved.
func (b *belief) step(value float64) Reading {
	for i, level := range b.levels {
		d := value - level
		b.likelihood[i] = math.Exp(-sharpness * math.Log(1+d*d/8))
	}
	var mean, open, closed float64
	for i, c := range b.candidates {
		kept, fresh := b.weight[i]*(1-renewal), c.prior*renewal
		p := (kept*(b.closed[i]+c.change*(1-2*b.closed[i])) + fresh*b.mean) / (kept + fresh)
		on := p * b.likelihood[c.closed]
		both := on + (1-p)*b.likelihood[c.open]
		// The root allows for slow changes within a state, which say less about
		// the wearer than they seem to.
		w := (kept + fresh) * math.Sqrt(both)
		b.weight[i], b.closed[i] = w, on/both
		mean += w * b.closed[i]
		open += w * b.levels[c.open]
		closed += w * b.levels[c.closed]
	}
	total := floats.Sum(b.weight)
	floats.Scale(1/total, b.weight)
	b.forget()
	expected := b.mean + Switch*(1-2*b.mean)
	b.mean = max(1e-9, min(mean/total, 1-1e-9))
	return Reading{
		Evidence: math.Log(b.mean / (1 - b.mean) * (1 - expected) / expected),
		Closure:  (value*total - open) / (closed - open),
	}
}

// An Adaptive is the [Reader] of a [Population].
type Adaptive struct {
	population *Population
	spectra    *Spectra
	places     []int
	beliefs    []*belief // by as many of the population's indices as there are leads for
	row        [8 * shapeSize]float64
}

// NewReader returns a reader of the signals of s at the given places: one
// occipital lead, a right and a left one, or the [CapLeads].
func (p *Population) NewReader(s *Spectra, places ...int) *Adaptive {
	a := &Adaptive{population: p, spectra: s, places: places, beliefs: []*belief{newBelief(p.Single)}}
	if len(places) >= 2 {
		a.beliefs = append(a.beliefs, newBelief(p.Pair))
	}
	if len(places) == len(CapLeads) && p.Cap != nil {
		a.beliefs = append(a.beliefs, newBelief(p.Cap))
	}
	return a
}

// Reset implements [Reader].
func (a *Adaptive) Reset() {
	for _, b := range a.beliefs {
		b.reset()
	}
}

// Read implements [Reader].
func (a *Adaptive) Read() (Reading, bool) {
	var (
		buf       [len(CapLeads)]*lead
		good      = buf[:0]
		occipital int
	)
	for i, p := range a.places {
		if a.spectra.Good(p) {
			if good = append(good, &a.spectra.leads[p]); i < 2 {
				occipital++
			}
		}
	}
	if occipital == 0 {
		return Reading{}, false
	}
	// The beliefs for fewer leads are kept up, to be ready when one fails.
	r := a.beliefs[0].step(a.population.Single.value(single(a.row[:0], good[0])))
	if occipital == 2 && !bridged(good[:2]) {
		r = a.beliefs[1].step(a.population.Pair.value(pair(a.row[:0], good[0], good[1])))
	}
	if len(a.beliefs) == 3 && len(good) == len(CapLeads) && !bridged(good) {
		r = a.beliefs[2].step(a.population.Cap.value(whole(a.row[:0], good)))
	}
	return r, true
}

// bridged reports whether any two leads are so alike that their difference is no EEG.
func bridged(leads []*lead) bool {
	eeg := band{4, 31}
	for i, l := range leads {
		a := l.now.in(eeg)
		for _, other := range leads[i+1:] {
			b := other.now.in(eeg)
			if own := vec.Dot(a, a); own+vec.Dot(b, b)-2*vec.Dot(a, b) < 0.03*0.03*own {
				return true
			}
		}
	}
	return false
}
