package pipeline

import "math"

// A Markov smooths evidence for one of two states, on or off, by the forward
// recursion of a hidden Markov model. Weak evidence must last to change its mind,
// while strong evidence does so at once.
type Markov struct {
	// Switch is the probability that the state changes in one step.
	Switch float64

	// Margin is how far past one half the probability must go to change the
	// decision, which keeps that from chattering.
	Margin float64

	lean    float64 // the probability of on, less one half
	on      bool
	started bool
	against float64 // the evidence that has built up against the decision
	onset   float64 // when it began to
}

// Reset forgets all evidence.
func (m *Markov) Reset() { *m = Markov{Switch: m.Switch, Margin: m.Margin} }

// Step takes the evidence dated t: the logarithm of the ratio of its likelihoods,
// on over off.
func (m *Markov) Step(t, evidence float64) {
	evidence = max(-maxEvidence, min(evidence, maxEvidence))
	prior := 0.5 + m.lean*(1-2*m.Switch)
	on := prior * math.Exp(evidence)
	m.lean = on/(on+1-prior) - 0.5

	// The likeliest time of a change is where the running sum of evidence for it
	// last left zero.
	if m.against == 0 {
		m.onset = t
	}
	if m.on {
		evidence = -evidence
	}
	m.against = max(0, m.against+evidence)

	switch {
	case !m.started:
		m.started, m.on, m.against = true, m.lean > 0, 0
	case m.on && m.lean < -m.Margin, !m.on && m.lean > m.Margin:
		m.on, m.against = !m.on, 0
	}
}

const maxEvidence = 30

// On returns the decision.
func (m *Markov) On() bool { return m.on }

// Probability returns the probability that the state is on.
func (m *Markov) Probability() float64 { return 0.5 + m.lean }

// Onset returns the date of the evidence that began the change, in a step that
// changed the decision.
func (m *Markov) Onset() float64 { return m.onset }
