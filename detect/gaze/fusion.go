package gaze

import (
	"math"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/internal/rhythm"
)

// eyelidRoles are those whose spectra the default configuration weighs.
var eyelidRoles = []int{eeg, reference, eeg2}

// glanceEvidence is the evidence for closed eyes in a quick movement. It overrules
// a doubtful alpha rhythm, as some people have, but not a clear one.
const glanceEvidence = -3

// A fusion is the judge of the default configuration.
type fusion struct {
	front    *front
	spectra  *rhythm.Spectra // nil without the eyelid
	reader   rhythm.Reader
	eyes     pipeline.Markov
	known    bool      // whether eyes holds a state
	follower *follower // nil without movements
}

func (m *Model) newFusion(f *front, leads *montage) *fusion {
	j := &fusion{front: f, eyes: rhythm.NewMarkov()}
	if leads.has(eeg) {
		var (
			signals []*pipeline.Signal
			places  []int
		)
		for _, role := range eyelidRoles {
			if leads.has(role) {
				places, signals = append(places, len(signals)), append(signals, f.signal[role])
			} else if m.roles[roleNames[role]] != "" {
				places = append(places, -1)
			}
		}
		if j.spectra = rhythm.NewSpectra(signals...); m.body.Population != nil {
			j.reader = m.body.Population.NewReader(j.spectra, places...)
		} else {
			j.reader = m.body.Eyelid.NewReader(j.spectra, places...)
		}
	}
	switch {
	case !leads.hasSides():
	case m.body.Saccades != nil:
		j.follower = newFollower(m.body.Saccades, f)
	case leads.central():
		j.follower = newFollower(&untrainedPulses, f)
	default:
		j.follower = newFollower(&untrainedSteps, f)
	}
	return j
}

func (j *fusion) reset() {
	if j.spectra != nil {
		j.spectra.Reset()
		j.reader.Reset()
	}
	if j.follower != nil {
		j.follower.reset()
	}
	j.eyes.Reset()
	j.known = false
}

func (j *fusion) scores() (closure, movement float64) {
	closure, movement = math.NaN(), math.NaN()
	if j.known {
		closure = j.eyes.Probability()
	}
	if j.follower != nil {
		movement = j.follower.score()
	}
	return closure, movement
}

func (j *fusion) step(now float64) verdict {
	var (
		v verdict
		g glance
	)
	if j.follower != nil {
		g, v.fault = j.follower.step(now)
		v.sound = j.follower.finder.ready()
	}
	if j.spectra != nil {
		if v = j.eyelid(now, g); !j.known || j.eyes.On() {
			return v
		}
	}
	if g.size != 0 {
		v.move, v.onset = j.follower.position.follow(g, &j.follower.Homing), g.time
	}
	return v
}

func (j *fusion) eyelid(now float64, g glance) verdict {
	var v verdict
	weigh := func(t, evidence float64) {
		j.eyes.Step(t, evidence)
		j.known, v.state, v.since = true, detect.Open, j.eyes.Onset()
		if j.eyes.On() {
			v.state = detect.Closed
		}
	}
	if j.spectra.Push(); j.front.Every(steps / rhythm.Steps) {
		j.spectra.Update()
		// The other leads help the first, but Cz alone says too little to replace it.
		if r, ok := j.reader.Read(); !j.occipital() {
			v.fault = j.spectra.Fault(0)
		} else if !ok || math.IsNaN(r.Evidence) {
			v.fault = pipeline.NoEstimate
		} else {
			weigh(now-rhythm.Span/2, r.Evidence)
		}
	}
	if v.fault != "" {
		j.eyes.Reset()
		j.known = false
	}
	if g.size != 0 && j.known {
		weigh(g.time, glanceEvidence)
	}
	return v
}

// occipital reports whether a lead at the back of the head is good.
func (j *fusion) occipital() bool {
	if j.front.signal[eeg2] == nil {
		return j.spectra.Good(0)
	}
	last := 1
	if j.front.signal[reference] != nil {
		last++
	}
	return j.spectra.Good(0) || j.spectra.Good(last)
}
