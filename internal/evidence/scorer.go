package evidence

import (
	"math"

	"github.com/vigil/vigil/internal/rhythm"
)

// The classes of the networks for the eyes. Those for sleep have it in the place of Closed.
const (
	Open = iota
	Closed
)

// closureSeconds are the time constants with which the fusion remembers.
var closureSeconds = [...]float64{0.25, 0.75, 2, 5, 10}

// FusionSize is the number of the fusion's features.
const FusionSize = 3*int(regions) + 4*len(closureSeconds) + lidFeatures + 14

// A Calibration is what labelled signal has shown of a wearer's lids.
type Calibration struct {
	Eyelids  float64 // the share of the changes that the lids showed
	Polarity float64 // the log odds that the lids show with the sign that their site suggests, or zero
}

// A Scorer passes the frames of one stream through the networks.
type Scorer struct {
	// Bias is added to each lead's log odds of closure. In training it stands for the error that a
	// stranger or an unfamiliar amplifier brings.
	Bias float64

	nets        *Networks
	calibration Calibration

	seen, learnt int                             // steps in all, and those that were usual
	closure      [2][len(closureSeconds)]float64 // running log odds: of the rear leads, and of all
	byRegion     [regions]float64
	slowing      slowing
	past         history // of the log odds
	lids         lids
	eyes         [3]float64 // by a Markov filter: with either polarity of the lids, and of the wearer

	wearerSeen int
	wearer     [2][len(closureSeconds)]float64 // its evidence, and its estimate of closure
	excess     [3]float64

	row [FusionSize]float64
}

// NewScorer returns a scorer. The zero Calibration is none.
func NewScorer(nets *Networks, c Calibration) *Scorer {
	s := &Scorer{nets: nets, calibration: c}
	s.lids.movements = make([]Movement, 0, 2*maxEdges)
	s.Reset()
	return s
}

// Reset forgets the stream.
func (s *Scorer) Reset() {
	*s = Scorer{nets: s.nets, calibration: s.calibration, lids: lids{movements: s.lids.movements[:0]}, eyes: [3]float64{0.5, 0.5, 0.5}}
	if s.lids.polarity = s.calibration.Polarity; s.lids.polarity == 0 {
		s.lids.polarity = usualPolarity
	}
}

// Score takes the next frame, and returns the log odds of closed eyes. It returns false
// if no lead is good.
func (s *Scorer) Score(f *Frame) (float64, bool) {
	row := s.Features(f)
	if row == nil {
		return 0, false
	}
	closed, asleep := s.nets.Fusion.logOdds(row), s.nets.Sleep.LogOdds(s.SleepFeatures())
	if f.Wearer.Valid {
		// The fusion has met calibrations on two real amplifiers only, so the wearer's own discriminant
		// keeps a say, except where the lids were seen to close and alpha may have faded since.
		const say = 0.35
		closed += say * (1 - s.lids.closed()) * (logOdds(s.eyes[2]) - closed)

		// A spectrum that is no slower than in calibration is awake, whatever the amplifier makes it seem.
		const doubt = 3
		asleep -= doubt * max(0, min(1-(s.excess[1]-s.excess[2]), 1))
	}
	return max(closed, asleep), true
}

// Features takes the next frame, and returns the fusion's features, or nil if no lead is
// good. They are valid until the next call.
func (s *Scorer) Features(f *Frame) []float64 {
	s.lids.step(s.nets.Lids, f, s.closure[1][1])
	if len(f.Rows) == 0 {
		return nil
	}
	s.seen++
	x := s.spectra(s.row[:0], f.Rows)
	if f.Usual || s.learnt == 0 {
		if s.learnt++; s.learnt%historyStride == 1 {
			s.past.add(s.closure[1][2])
		}
	}
	x = append(x, s.past.quantile(0.1), s.past.quantile(0.5), s.past.quantile(0.9))
	x = s.lids.describe(x, f.Watched)

	// The running means above blur a change. A Markov filter does not, least of all when
	// the lids say when it came.
	const temper = 0.3 // for the overlap of successive spectra
	ratio := temper*s.closure[1][0] + math.Log1p(-0.9*s.lids.blinked)
	filter(&s.eyes[0], s.lids.moved[0], s.lids.moved[1], ratio)
	filter(&s.eyes[1], s.lids.moved[1], s.lids.moved[0], ratio)
	usual := logistic(s.lids.polarity)
	x = append(x, logOdds(usual*s.eyes[0]+(1-usual)*s.eyes[1]), age(s.learnt))
	return s.calibrated(x, &f.Wearer)
}

// filter advances the probability p of closed eyes by a step, in which the lids were seen
// to close or to open with the given probabilities, and weighs the step's log ratio.
func filter(p *float64, closing, opening, ratio float64) {
	prior := *p*(1-rhythm.Switch)*(1-0.95*opening) + (1-*p)*(rhythm.Switch+0.95*closing*(1-rhythm.Switch))
	closed := prior * math.Exp(ratio)
	*p = closed / (closed + 1 - prior)
}

// spectra reads the rows, and appends what they say to x.
func (s *Scorer) spectra(x []float64, rows []Row) []float64 {
	var (
		closure, count [regions]float64
		sleep, scalp   float64
		wide           [RowSize]float64
	)
	for i := range rows {
		r := &rows[i]
		widen(wide[:], r.X[:])
		closure[r.Region] += clamp(s.nets.Closure.logOdds(wide[:ClosureSize])+s.Bias, 7)
		count[r.Region]++
		if r.Region <= Frontal && s.seen%2 == 1 { // sleep is slow to change
			sleep, scalp = sleep+clamp(s.nets.Slowing.logOdds(wide[:]), 7), scalp+1
		}
	}
	var sum, n [2]float64
	for r := range regions {
		if count[r] == 0 {
			x = append(x, 0, 0, 0)
			continue
		}
		mean := closure[r] / count[r]
		follow(&s.byRegion[r], mean, s.seen, 1.5)
		x = append(x, 1, mean, s.byRegion[r])
		if r != Central && r != Frontal {
			sum[0], n[0] = sum[0]+mean, n[0]+1
		}
		sum[1], n[1] = sum[1]+mean, n[1]+1
	}
	for g := range s.closure {
		for i, seconds := range closureSeconds {
			follow(&s.closure[g][i], sum[g]/max(n[g], 1), s.seen, seconds)
		}
		x = append(x, s.closure[g][:]...)
	}
	if scalp > 0 {
		s.slowing.add(sleep/scalp, s.seen)
	}
	return x
}

// calibrated completes x with what the wearer's discriminant says, or with zeros.
func (s *Scorer) calibrated(x []float64, w *Wearer) []float64 {
	if !w.Valid {
		clear(s.row[len(x):])
		return s.row[:]
	}
	s.wearerSeen++
	for g, v := range [...]float64{w.Evidence, clamp(w.Closure-0.5, 1.5)} {
		for i, seconds := range closureSeconds {
			follow(&s.wearer[g][i], v, s.wearerSeen, seconds)
		}
		x = append(x, s.wearer[g][:]...)
	}
	for i, v := range w.Excess {
		follow(&s.excess[i], clamp(v, 5), s.wearerSeen, 1)
	}
	filter(&s.eyes[2], 0, 0, w.Evidence)
	c, odds := s.calibration, logOdds(s.eyes[2])
	worth := max(0, min(w.Separation, 6))
	shown := c.Eyelids * (2*logistic(s.lids.polarity) - 1) * (s.lids.held[0] - s.lids.held[1])
	return append(append(x, s.excess[:]...), 1, odds, worth, worth*odds, c.Eyelids, shown)
}

// Movements returns those of the lids in the last frame.
func (s *Scorer) Movements() []Movement { return s.lids.movements }

// Blinking reports whether the lids have blinked in the last two seconds.
func (s *Scorer) Blinking() bool { return s.lids.blinks[0] > 0.1 }
