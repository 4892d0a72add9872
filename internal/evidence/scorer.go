package evidence

import (
	"cmp"
	"math"

	"github.com/vigil/vigil/internal/recurrent"
)

// The classes of the networks for the eyes. Those for sleep have it in the place of Closed.
const (
	Open = iota
	Closed
)

// FusionSize is the number of the fusion's features. Each is of about unit size.
const FusionSize = spectraSize + lidsSize + wearerSize

// A Calibration is what labelled signal has shown of a wearer's lids.
type Calibration struct {
	Eyelids  float64 // the share of the changes that the lids showed
	Polarity float64 // the log odds that the lids show with the sign that their site suggests, or zero
}

// A Scorer passes the frames of one stream through the networks.
type Scorer struct {
	nets        *Networks
	calibration Calibration

	spectra spectra
	lids    lids
	wearer  wearer
	fusion  []*recurrent.Stream

	row [FusionSize]float64
}

// NewScorer returns a scorer. The zero Calibration is none.
func NewScorer(nets *Networks, c Calibration) *Scorer {
	s := &Scorer{nets: nets, calibration: c}
	s.lids.movements = make([]Movement, 0, 2*maxEdges)
	for _, net := range nets.Fusion {
		s.fusion = append(s.fusion, net.NewStream())
	}
	s.Reset()
	return s
}

// Reset forgets the stream.
func (s *Scorer) Reset() {
	*s = Scorer{nets: s.nets, calibration: s.calibration, lids: lids{movements: s.lids.movements[:0]}, fusion: s.fusion, wearer: wearer{closed: 0.5}}
	s.lids.filter = newLidFilter(cmp.Or(s.calibration.Polarity, usualPolarity))
	for _, member := range s.fusion {
		member.Reset()
	}
}

// Score takes the next frame, and returns the log odds of closed eyes. It returns false
// if no lead is good.
func (s *Scorer) Score(f *Frame) (float64, bool) {
	row := s.Features(f)
	if row == nil {
		return 0, false
	}
	var closed float64
	for _, member := range s.fusion {
		closed += member.Step(row) / float64(len(s.fusion))
	}
	asleep := s.nets.Sleep.LogOdds(s.SleepFeatures())
	if f.Wearer.Valid {
		// The discriminant misleads where the lids were seen to close, as alpha may have faded since.
		weight := discriminantWeight(f.Time, f.Wearer.Separation) * (1 - s.lids.filter.closed())
		closed += weight * (logOdds(s.wearer.closed) - closed)

		// A spectrum that is no slower than in calibration is awake, whatever the amplifier makes it seem.
		const doubt = 3
		asleep -= doubt * max(0, min(1-(s.wearer.excess[1]-s.wearer.excess[2]), 1))
	}
	return max(closed, asleep), true
}

// discriminantWeight returns that with which the wearer's own discriminant is blended into the fusion,
// which has met calibrations on two real amplifiers only. It is greater at first, when the baselines
// have yet to see the wearer, and falls to nothing for a poor separation of the states.
func discriminantWeight(now, separation float64) float64 {
	const (
		usual, atFirst, seconds = 0.3, 0.15, 120
		poor, good              = 1.5, 3 // standard deviations
	)
	return (usual + atFirst*math.Exp(-now/seconds)) * max(0, min((separation-poor)/(good-poor), 1))
}

// Features takes the next frame, and returns the fusion's features, or nil if no lead is
// good. They are valid until the next call.
func (s *Scorer) Features(f *Frame) []float64 {
	s.lids.step(s.nets.Lids, f, s.spectra.closure[0])
	if len(f.Rows) == 0 {
		return nil
	}
	x := s.spectra.describe(s.row[:0], s.nets, f)
	x = s.lids.describe(x, f)
	return s.wearer.describe(x, &f.Wearer, s.calibration)
}

// Movements returns those of the lids in the last frame.
func (s *Scorer) Movements() []Movement { return s.lids.movements }

// Blinking reports whether the lids have blinked in the last two seconds.
func (s *Scorer) Blinking() bool { return s.lids.blinks[0] > 0.1 }
