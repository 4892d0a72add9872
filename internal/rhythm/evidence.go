package rhythm

import "github.com/vigil/vigil/detect/pipeline"

const (
	// Rate is that in Hz to which leads must be resampled.
	Rate = 128

	// Steps is the number of steps a second at which evidence is given.
	Steps = 4

	// Span is the seconds of signal behind each step's evidence.
	Span = 1.25

	// Switch is the probability of a change of state in one step with which
	// evidence is best smoothed: about four changes a minute.
	Switch = 0.016

	// tempering scales each log likelihood ratio, to allow for the overlap of successive
	// steps, which repeat most of one another's evidence.
	tempering = 0.4

	// maxRatio caps the log likelihood ratio of a step before tempering, so that
	// one artefact cannot decide.
	maxRatio = 2.5

	// hysteresis is how far past one half the posterior must go to change the state.
	hysteresis = 0.05
)

// tempered turns a step's log likelihood ratio into evidence.
func tempered(ratio float64) float64 { return tempering * max(-maxRatio, min(ratio, maxRatio)) }

// NewMarkov returns the filter that turns evidence into a state.
func NewMarkov() pipeline.Markov { return pipeline.Markov{Switch: Switch, Margin: hysteresis} }
