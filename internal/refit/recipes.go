package main

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/evidence"
)

// A recipe makes one session.
type recipe func(r chance) *session

// recipes returns those of all the training sessions.
func recipes(sets []*set) []recipe {
	var all []recipe
	for _, s := range sets {
		for _, t := range s.trials {
			if s.study == "" {
				break
			}
			for _, made := range t.recipes(s.name) {
				all = append(all, func(r chance) *session {
					session := made(r)
					session.set, session.person = s, t.person
					return session
				})
			}
		}
	}
	const simulations = 180
	return append(all, slices.Repeat([]recipe{simulated}, simulations)...)
}

// recipes returns those that one trial of the named set gives.
func (t trial) recipes(set string) []recipe {
	test := newClip(t.test)
	times := func(n int, r recipe) []recipe { return slices.Repeat([]recipe{r}, n) }
	plain := func(u use) []recipe { return times(1, func(chance) *session { return record(test, nil, u) }) }
	switch set {
	case "awake-muse":
		return slices.Concat(plain(forAll), times(1, excerpt(test, 300, forAll, nil)), times(1, excerpt(test, 200, forSpectrum, withClosures)))
	case "awake-daytime":
		// Each recording begins with a technician's checks, among them a spell of closed eyes.
		const checks = 240
		test.label(0, test.seconds(), open)
		test = test.slice(checks*steps, len(test.states))
		return slices.Concat(plain(forAll), times(12, excerpt(test, 600, forAll, nil)), times(20, excerpt(test, 400, forAll, withClosures)))
	case "drives":
		labelDozes(test, t.test.Labels)
		return plain(forAll)
	case "sleep":
		return slices.Concat(plain(forAll), times(50, excerpt(test, 200, forAll, spread)))
	case "wake-and-deep":
		return slices.Concat(plain(forAll), times(1, excerpt(test, 900, forAll, spread)))
	}
	clips := []*clip{test}
	for _, r := range t.calibration {
		clips = slices.Insert(clips, 0, newClip(r))
	}
	material := [2]*clip{gather(open, clips...), gather(closed, clips...)}
	n := map[string]int{"eyes-rest": 11, "eyes-rest-muse": 5, "eyes-clinic": 20}[set]
	return slices.Concat(plain(forAll), times(n, spliced(material)), times(n*2/3, drill(material[1])))
}

// spliced returns a recipe for a person who was recorded in both states.
func spliced(material [2]*clip) recipe {
	return func(r chance) *session {
		var (
			c, m       = new(clip), material
			calibrated = r.happens(0.4)
			plan       = newSchedule(r, r.between(100, 300))
		)
		if calibrated {
			const first = 29 * steps
			c = calibrationSchedule(r).act(r, [2]*clip{m[0].slice(0, first), m[1].slice(0, first)})
			m = [2]*clip{m[0].slice(first, len(m[0].states)), m[1].slice(first, len(m[1].states))}
		}
		start, speed := len(c.states), r.scale(0.9, 1.11)
		c.join(plan.act(r, m))
		retime(c, speed)
		start = int(float64(start) / speed)
		lids, weaker := lidOptions{steps: r.happens(0.5)}, pick(r, 1, 1, 1, r.between(0.55, 1))
		remontage(r, c)
		if lids.steps && c.showsLids() && r.happens(0.04) {
			weaker = r.between(0.3, 0.6) // one whose closures only the lids show
		}
		fades := lids.steps && c.showsLids() && r.happens(0.08)
		varyAlpha(r, c, weaker, fades)
		if r.happens(0.3) {
			lids.blinks = func(s state) bool { return s == open }
		}
		addLids(r, c, lids)
		if r.happens(0.7) {
			disturb(r, c)
		}
		if calibrated && r.happens(0.3) {
			worsen(r, c, start)
		}
		amplify(r, c)
		if !c.showsLids() && r.happens(0.12) {
			clipToSign(c)
		}
		u := forAll
		if fades || weaker < 0.55 {
			u &^= forSpectrum // which has nothing to go by
		}
		if !calibrated {
			return record(c, nil, u)
		}
		return record(c.slice(start, len(c.states)), c.slice(0, start), u)
	}
}

// drill returns a recipe for signal that has no blinks but those that are added.
func drill(shut *clip) recipe {
	return func(r chance) *session {
		c := schedule{0, 120 * steps}.act(r, [2]*clip{shut, shut})
		c.label(0, c.seconds(), open)
		for t := r.between(3, 9); t < c.seconds(); t += r.between(9, 20) {
			c.label(t, t+r.scale(0.8, 7), closed)
		}
		sites, paired, rear := c.sites(), r.happens(0.6), r.happens(0.6)
		c.keep(func(i int) bool {
			return sites[i].Region == evidence.Occipital && rear || sites[i].Ocular != 0 && (paired || !slices.ContainsFunc(sites[:i], func(s evidence.Site) bool { return s.Ocular != 0 }))
		})
		quieter := min(1, r.scale(3, 20)/amplitude(c.x[0]))
		for _, x := range c.x { // open eyes have less alpha
			floats.AddScaled(x, -r.between(0, 0.8), alphaBand.Stream().Process(nil, x))
			floats.Scale(quieter, x)
		}
		addLids(r, c, lidOptions{steps: true, blinks: func(s state) bool { return s == open }})
		disturb(r, c)
		amplify(r, c)
		s := record(c, nil, forLids)
		for i := range s.frames {
			s.frames[i].Rows = nil
		}
		s.blinkless = true
		return s
	}
}

// excerpt returns a recipe for so many seconds of a clip, changed by change if that is
// not nil, and then through another amplifier.
func excerpt(whole *clip, seconds int, u use, change func(chance, *clip)) recipe {
	return func(r chance) *session {
		n := min(seconds*steps, len(whole.states))
		start := r.IntN(len(whole.states) - n + 1)
		c := whole.slice(start, start+n)
		retime(c, r.scale(0.93, 1.07))
		if change != nil {
			change(r, c)
		}
		if r.happens(0.4) && !c.sleeps() { // a sleeper lies still
			disturb(r, c)
		}
		amplify(r, c)
		return record(c, nil, u)
	}
}

func withClosures(r chance, c *clip) { addClosures(r, c, newSchedule(r, c.seconds())) }

// labelDozes labels as closed the three seconds with most alpha before each of a driver's
// reports. A report says that there was a doze in that span, and not when.
func labelDozes(c *clip, labels []device.Label) {
	power := make([]float64, len(c.states))
	for _, x := range c.x {
		for i, v := range must(filter.BandPass(2, 8, 12, rate)).ZeroPhase(nil, x) {
			power[i/stepSize] += v * v
		}
	}
	const length = 3 * steps
	for _, l := range labels {
		best, most := -1, 0.0
		for i := int(l.Onset * steps); l.Name == "doze" && i+length <= min(int(l.End()*steps), len(power)); i++ {
			var sum float64
			for _, p := range power[i : i+length] {
				sum += p
			}
			if sum > most {
				best, most = i, sum
			}
		}
		if best >= 0 {
			c.label(float64(best)/steps, float64(best+length)/steps, closed)
		}
	}
}
