package rhythm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/vec"
)

// Without calibration, the wearer is described by one of a few hundred hypotheses: a
// level of the index with open eyes, one with closed eyes, and a high or a low rate of
// changing state. Their prior is a kernel density estimate over the population's
// people. Each hypothesis runs its own two-state forward filter, and its posterior
// weight grows as it predicts the signal.
//
// Three things bound drift. The prior gives no weight to open eyes with strong alpha,
// or closed eyes with none. The two levels lie well apart, so the variation within one
// state seldom passes for two. And the posterior decays to the prior, or else a long
// stretch of one state would let a slightly better fit outweigh it.
//
// Levels are in the unit of an [Index]. The values were tuned on real recordings.
const (
	minLevel, maxLevel = -2.0, 5
	levelStep          = 0.4 // between the levels of the grid
	levelGap           = 4   // level steps, at least, from open to closed
	bandwidth          = 0.4 // of the prior's Gaussian kernel density estimate
	priorRange         = 100 // a hypothesis this many times less likely than the mode is dropped

	slowSwitch     = 0.001 // the low probability of a change of state in one step; Switch is the high one
	newWearer      = 1e-5  // the probability in one step that the wearer is another
	forgettingTime = 90    // seconds; the time constant of the decay to the prior

	// The likelihood is Student's t density about a level, tempered.
	studentDF       = 8
	studentExponent = (studentDF + 1) / 2.0 * tempering
)

// A grid holds the hypotheses, with their prior.
type grid struct {
	levels     []float64
	hypotheses []hypothesis
}

type hypothesis struct {
	open, closed int     // indices of levels
	change       float64 // the probability of a change of state in one step
	prior        float64
}

// prior returns the grid of x, which is made once.
func (x *Index) prior() *grid {
	x.once.Do(func() {
		w := &x.grid
		for v := minLevel; v < maxLevel; v += levelStep {
			w.levels = append(w.levels, v)
		}
		var all []hypothesis
		var mode float64
		for i, open := range w.levels {
			for j := i + levelGap; j < len(w.levels); j++ {
				c := hypothesis{open: i, closed: j}
				for _, p := range x.Levels {
					a, b := (p[0]-open)/bandwidth, (p[1]-w.levels[j])/bandwidth
					c.prior += math.Exp(-(a*a + b*b) / 2)
				}
				all, mode = append(all, c), max(mode, c.prior)
			}
		}
		var total float64
		for _, c := range all {
			for _, change := range []float64{Switch, slowSwitch} {
				c.change = change
				if c.prior > mode/priorRange {
					w.hypotheses, total = append(w.hypotheses, c), total+c.prior
				}
			}
		}
		for i := range w.hypotheses {
			w.hypotheses[i].prior /= total
		}
	})
	return &x.grid
}

// A posterior is the distribution over one index's hypotheses for one wearer.
type posterior struct {
	*grid
	weight, closed []float64 // of each hypothesis, and its probability of closed eyes
	likelihood     []float64 // of the step at each level
	mean           float64   // the probability of closed eyes over all hypotheses
	steps          int       // since the last call of forget that did the work
}

func newPosterior(x *Index) *posterior {
	w := x.prior()
	n := len(w.hypotheses)
	b := &posterior{grid: w, weight: make([]float64, n), closed: make([]float64, n), likelihood: make([]float64, len(w.levels))}
	b.reset()
	return b
}

func (b *posterior) reset() {
	for i, c := range b.hypotheses {
		b.weight[i], b.closed[i] = c.prior, 0.5
	}
	b.mean, b.steps = 0.5, 0
}

// forget draws the weights back towards the prior. Powers are costly, so it does the
// work of several steps at once.
func (b *posterior) forget() {
	const every = 16
	b.steps = (b.steps + 1) % every
	if b.steps != 0 {
		return
	}
	for i, c := range b.hypotheses {
		b.weight[i] *= math.Exp(every / float64(forgettingTime*Steps) * math.Log(c.prior/b.weight[i]))
	}
	floats.Scale(1/floats.Sum(b.weight), b.weight)
}

// step takes the value of the index. The evidence is that which moves a filter that
// switches at Switch as the posterior moved.
func (b *posterior) step(value float64) Reading {
	for i, level := range b.levels {
		d := value - level
		b.likelihood[i] = math.Exp(-studentExponent * math.Log(1+d*d/studentDF))
	}
	var mean, open, closed float64
	for i, c := range b.hypotheses {
		kept, fresh := b.weight[i]*(1-newWearer), c.prior*newWearer
		p := (kept*(b.closed[i]+c.change*(1-2*b.closed[i])) + fresh*b.mean) / (kept + fresh)
		on := p * b.likelihood[c.closed]
		marginal := on + (1-p)*b.likelihood[c.open]
		// The root tempers the likelihood again, since slow changes within a state
		// make successive steps dependent.
		w := (kept + fresh) * math.Sqrt(marginal)
		b.weight[i], b.closed[i] = w, on/marginal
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
	population        *Population
	spectra           *Spectra
	places            []int
	oneLead, twoLeads *posterior // by the indices Single and Pair
	row               [2 * logSpectrumSize]float64
}

// NewReader returns a reader of the signals of s at the given places: one
// occipital lead, or a right and a left one. Further places are not used.
func (p *Population) NewReader(s *Spectra, places ...int) *Adaptive {
	return &Adaptive{
		population: p, spectra: s, places: places[:min(len(places), 2)],
		oneLead: newPosterior(p.Single), twoLeads: newPosterior(p.Pair),
	}
}

// Reset implements [Reader].
func (a *Adaptive) Reset() {
	a.oneLead.reset()
	a.twoLeads.reset()
}

// Read implements [Reader].
func (a *Adaptive) Read() (Reading, bool) {
	good := make([]*lead, 0, 2)
	for _, p := range a.places {
		if a.spectra.Good(p) {
			good = append(good, &a.spectra.leads[p])
		}
	}
	if len(good) == 0 {
		return Reading{}, false
	}
	// The posterior for one lead is kept up to date, to be ready when the other fails.
	r := a.oneLead.step(a.population.Single.value(singleFeatures(a.row[:0], good[0])))
	if len(good) == 2 && !bridged(good[0], good[1]) {
		r = a.twoLeads.step(a.population.Pair.value(pairFeatures(a.row[:0], good[0], good[1])))
	}
	return r, true
}

// bridged reports whether two leads are so alike that their difference is no EEG.
func bridged(first, second *lead) bool {
	const minDifference = 0.03 // as a share of the first's amplitude
	a, b := first.now.in(eegBand), second.now.in(eegBand)
	power := vec.Dot(a, a)
	return power+vec.Dot(b, b)-2*vec.Dot(a, b) < minDifference*minDifference*power
}
