package main

import (
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/internal/evidence"
)

// simulated makes a session on the simulator, which alone has lids that stay shut while
// alpha fades.
func simulated(r chance) *session {
	const firstPerson = 1 << 20 // far from those that tests and examples use
	nap := []sim.Phase{
		{Duration: r.between(20, 90)},
		{Duration: r.between(4, 60), Eyelid: sim.Held, Closure: 1},
		{Duration: r.between(30, 300), Eyelid: sim.Held, Closure: 1, Faded: r.happens(0.6)},
		{Duration: 60},
	}
	script := pick(r, sim.Drive(), sim.Drive(), sim.Closures(12, r.Uint64()), sim.Calibration(), sim.Levels(40), nap, nap)
	s := sim.Settings{Person: sim.NewPerson(firstPerson + r.Uint64N(firstPerson)), Rate: rate, Dropouts: sim.Off, Channels: pick(r, [][]string{
		{"O2", "O1", "Fp1", "Fp2"}, {"O2", "O1", "Fp1", "Fp2", "P8", "P7", "Cz", "C4", "C3"}, {"O2", "Fp1"}, {"O2", "O1"}, {"Fp1"},
	}...)}
	if r.happens(0.15) {
		s.Person.Alpha = 2
	}
	run := func(script []sim.Phase) *clip {
		s.Seed, s.Script = r.Uint64(), script
		recording := must(sim.Record(s))
		recording.Labels = slices.DeleteFunc(recording.Labels, func(l device.Label) bool {
			return !slices.Contains([]detect.Kind{detect.Open, detect.Closed, detect.Blink, detect.Sleep, detect.DeepSleep}, detect.Kind(l.Name))
		})
		c := newClip(recording)
		for _, l := range recording.Labels {
			switch {
			case l.Name == string(detect.Blink):
				c.edges = append(c.edges, trueEdge{l.Onset + l.Duration/5, s.Person.Blink, 0.1, evidence.BlinkEdge})
			case stateOf[detect.Kind(l.Name)] == asleep:
				c.label(l.Onset, l.End(), asleep)
			case l.Onset > 0 && l.Name == string(detect.Closed):
				c.edges = append(c.edges, trueEdge{l.Onset + 0.1, s.Person.Blink, 0.3, evidence.StepEdge})
			case l.Onset > 0:
				c.edges = append(c.edges, trueEdge{l.Onset + 0.1, -s.Person.Blink, 0.3, evidence.StepEdge})
			}
		}
		return c
	}
	// Without the lids, alpha that has faded is no different from open eyes, and would teach only doubt.
	for i := range script {
		script[i].Faded = script[i].Faded && slices.Contains(s.Channels, "Fp1")
	}
	var before *clip
	if r.happens(0.35) {
		before = run(sim.Calibration())
	}
	made := record(run(script), before, forAll)
	made.blinkless = true
	return made
}
