package monitor

import (
	"math"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/internal/rhythm"
)

// A Calibration tells how well training went.
type Calibration struct {
	// Separation is how far apart the spectra of open and closed eyes lie, in
	// standard deviations, on halves of the calibration held out from fitting.
	Separation float64 `json:"separation"`

	// Eyelids is the share of the labelled closings and openings that the frontal
	// leads showed. It is zero if there were fewer than three.
	Eyelids float64 `json:"eyelids"`
}

// Trusted reports whether the spectrum or the eyelids tell the states apart well
// enough to rely on. If not, check the electrodes and calibrate again.
func (c Calibration) Trusted() bool { return c.spectrum() || c.lids() }

func (c Calibration) spectrum() bool { return c.Separation >= 1.8 }
func (c Calibration) lids() bool     { return c.Eyelids >= 0.7 }

// A trust says how far each kind of evidence is believed.
type trust struct {
	change float64 // the probability in one step that the eyes open or close
	unseen float64 // the share of changes that good frontal leads do not show
	silent float64 // the share of closures that have no alpha from the start
	wary   float64 // the power to which the confidence of a movement is raised

	// The evidence in one step of the state that the lids' movements imply.
	lidsOpen, lidsClosed float64

	spectrum float64 // the weight of the spectrum while the frontal leads are good

	noAlpha bool // calibration found too little for its fading to be told from noise
}

// trust returns that which the model's calibration has earned.
func (m *Model) trust() trust {
	t := trust{change: rhythm.Switch, unseen: 1, silent: 0.5, wary: 1, lidsClosed: 0.12, spectrum: 1}
	c, calibrated := m.Calibration()
	if calibrated {
		t.change /= 2
		t.noAlpha = !c.spectrum()
	}
	if c.spectrum() {
		t.silent = 0.01
	}
	switch {
	case c.lids():
		t.unseen, t.lidsOpen = 0.02, 0.25
		if !c.spectrum() {
			t.spectrum = 0.3
		}
	case c.spectrum():
		t.wary, t.lidsClosed = 8, 0.04
	}
	return t
}

// belief returns the probability that a closing or an opening is real.
func (t trust) belief(m detect.Event) float64 {
	const most = 0.98
	if m.Kind == detect.Closing {
		return most * math.Pow(m.Value, 1.5*t.wary)
	}
	return most * math.Pow(clarity(m), t.wary)
}

// clarity maps the confidence of a movement, which starts at one half, to 0..1. It
// is the measure for whatever would end a closure: the slow waves of sleep make
// doubtful blinks and openings.
func clarity(m detect.Event) float64 { return max(0, 2*m.Value-1) }
