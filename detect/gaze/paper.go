package gaze

import (
	"errors"
	"math"

	"github.com/vigil/vigil/detect"
)

// paperModel is the model of the paper's configuration. Either stage may be nil.
type paperModel struct {
	Eyelid *stage  `json:"eyelid,omitempty"`
	Shift  float64 `json:"shift,omitempty"` // the difference in alpha that shifts a window, in µV

	Movement *stage  `json:"movement,omitempty"`
	Lag      float64 `json:"lag,omitempty"` // seconds from the onset of a movement to its peak

	// Polarity is zero on C3 and C4. On other leads a movement is as large on one side
	// as on the other, and outwards as back, so its direction comes from its sign and
	// the rest from the position. It is then 1 if the signal rises to the right, or -1.
	Polarity float64 `json:"polarity,omitempty"`
}

func (p *paperModel) check() error {
	if p.Eyelid != nil {
		if err := p.Eyelid.check(1); err != nil {
			return err
		}
	}
	if p.Polarity != 0 && math.Abs(p.Polarity) != 1 || math.Abs(p.Lag) > 2 {
		return errors.New("the model's polarity or lag is out of range")
	}
	if p.Movement != nil {
		return p.Movement.check(2)
	}
	return nil
}

// refractory is the seconds after one movement in which another peak is part of it.
const refractory = 0.7

// A paperJudge is the judge of the paper's configuration.
type paperJudge struct {
	*paperModel
	slider   *slider
	position position
	moved    float64 // when the last movement peaked
	closure  float64
	heading  float64
	work     [size]float64
}

func (j *paperJudge) reset() {
	j.slider.reset()
	j.position, j.moved = position{}, math.Inf(-1)
	j.closure, j.heading = math.NaN(), math.NaN()
}

func (j *paperJudge) scores() (closure, movement float64) { return j.closure, j.heading }

func (j *paperJudge) step(float64) verdict {
	w, due := j.slider.step()
	if !due {
		return verdict{}
	}
	sound, fault := j.slider.sidesState()
	if j.heading = math.NaN(); sound {
		j.heading = 0
	}
	v := verdict{sound: sound, fault: fault}
	if j.slider.alpha != nil {
		if v = j.eyelid(w); v.state != detect.Open {
			return v
		}
	}
	if w.sides == nil || w.peak-j.moved < refractory {
		return v
	}
	if v.move = j.Movement.move(&j.work, w.sides); v.move == still {
		return v
	}
	if j.Polarity != 0 {
		v.move = j.position.follow(glance{time: w.peak, size: math.Copysign(1, j.Polarity*w.rise)}, &byPosition)
	}
	j.moved, j.heading, v.onset = w.peak, v.move.direction(), w.peak-j.Lag
	return v
}

func (j *paperJudge) eyelid(w window) verdict {
	switch {
	case w.alpha == nil:
		_, fault := j.slider.alpha.alphaState()
		return verdict{fault: fault}
	case j.Eyelid.closed(&j.work, w.alpha):
		j.closure = 1
		return verdict{state: detect.Closed, since: w.start}
	}
	j.closure = 0
	return verdict{state: detect.Open, since: w.start}
}
