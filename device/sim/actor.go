package sim

import (
	"math"

	"github.com/vigil/vigil/device"
)

const (
	closedFrom = 0.8 // the least closure that counts as closed
	settle     = 0.5 // seconds without a blink round each other movement
	microsleep = 7.5 // seconds from which a spontaneous closure loses its alpha
)

// A pose is a stretch of time in which the person keeps one aim.
type pose struct {
	start, end float64
	level      Level
	gaze       Gaze
	faded      bool
	closure    float64 // that alpha follows, which a blink leaves alone
	lid        float64 // that the eyelids move to
	travel     float64 // seconds that they take
	size       float64 // of this movement's potential, about 1
	blink      float64 // length of the blink that begins here, if one does
}

func (p pose) closed() bool { return p.closure >= closedFrom }
func (p pose) alpha() bool  { return p.closed() && !p.faded }

// An actor turns a script into poses, and labels them. It counts in seconds and
// knows nothing of samples.
type actor struct {
	random
	script   []Phase // those not yet begun
	phase    Phase
	phaseEnd float64
	pose     pose   // the present one
	planned  []pose // those that follow it, last first

	nextBlink, nextClosure float64
	eyesSince, levelSince  float64
	alphaSince             float64
}

// advance takes up the next pose, and appends the labels that this completes.
func (a *actor) advance(labels []device.Label) []device.Label {
	if len(a.planned) == 0 {
		a.plan()
	}
	before, last := a.pose, len(a.planned)-1
	a.pose, a.planned = a.planned[last], a.planned[:last]
	p, now := a.pose, a.pose.start

	if before.blink > 0 {
		labels = append(labels, device.Label{Onset: before.start, Duration: before.blink, Name: "blink"})
	}
	if p.closed() != before.closed() {
		labels = endSpan(labels, &a.eyesSince, now, eyesName(before))
	}
	if p.level != before.level {
		labels = endSpan(labels, &a.levelSince, now, before.level.String())
	}
	if !before.alpha() {
		a.alphaSince = now
	} else if !p.alpha() {
		name := "alpha-blocked"
		if p.closed() {
			name = "sleep-onset"
		}
		labels = append(endSpan(labels, &a.alphaSince, now, "alpha"), device.Label{Onset: now, Name: name})
	}
	if p.gaze != before.gaze {
		labels = append(labels, device.Label{Onset: now, Name: gazeName(before.gaze, p.gaze)})
	}
	return labels
}

// done reports whether the present pose is the last.
func (a *actor) done() bool {
	return len(a.script) == 0 && len(a.planned) == 0 && a.pose.end >= a.phaseEnd
}

// finish appends the spans that last to the end of the script.
func (a *actor) finish(labels []device.Label) []device.Label {
	labels = endSpan(labels, &a.eyesSince, a.phaseEnd, eyesName(a.pose))
	labels = endSpan(labels, &a.levelSince, a.phaseEnd, a.pose.level.String())
	if a.pose.alpha() {
		labels = endSpan(labels, &a.alphaSince, a.phaseEnd, "alpha")
	}
	return labels
}

func endSpan(labels []device.Label, since *float64, now float64, name string) []device.Label {
	if now > *since {
		labels = append(labels, device.Label{Onset: *since, Duration: now - *since, Name: name})
	}
	*since = now
	return labels
}

func eyesName(p pose) string {
	if p.closed() {
		return "closed"
	}
	return "open"
}

func gazeName(from, to Gaze) string {
	switch {
	case to == Left:
		return "center-to-left"
	case to == Right:
		return "center-to-right"
	case from == Left:
		return "left-to-center"
	}
	return "right-to-center"
}

// plan lays out a rest and the blink or closure that ends it, or else the rest
// of the phase. A blink or closure that would outlast the phase is put off.
func (a *actor) plan() {
	now := a.pose.end
	if now >= a.phaseEnd {
		a.beginPhase(now)
	}
	t := &levels[a.phase.Level]
	rest := pose{
		start: now, end: a.phaseEnd, level: a.phase.Level, gaze: a.phase.Gaze,
		faded: a.phase.Faded || a.phase.Level >= Sleep, closure: a.phase.Closure,
		travel: a.uniform(0.18, 0.32), size: a.logNormal(0.15),
	}
	if a.phase.Eyelid == Spontaneous {
		rest.closure = t.droop
	}
	rest.lid = rest.closure
	if a.pose.blink > 0 {
		rest.travel, rest.size = a.pose.blink-(a.pose.end-a.pose.start), a.pose.size
	}
	if rest.closed() || a.phase.Eyelid == Steady || a.phase.Level >= Sleep {
		a.planned = append(a.planned, rest)
		return
	}

	if earliest := now + rest.travel + settle; a.nextBlink < earliest {
		a.nextBlink = earliest + a.uniform(0, 3)
	}
	if a.phase.Eyelid == Spontaneous && t.gap.hi > 0 && a.nextClosure < a.nextBlink+2*settle {
		rest.end = a.planClosure(rest, t)
	}
	if len(a.planned) == 0 {
		rest.end = a.planBlink(rest, t)
	}
	a.planned = append(a.planned, rest)
}

func (a *actor) beginPhase(now float64) {
	before := a.phase
	a.phase, a.script = a.script[0], a.script[1:]
	a.phaseEnd = now + a.phase.Duration
	if now == 0 || a.phase.Level != before.Level {
		a.nextClosure = now + a.during(levels[a.phase.Level].gap)/2
	}
}

// planClosure plans a closure if it fits, and returns when the rest ends.
func (a *actor) planClosure(rest pose, t *traits) float64 {
	p, length := rest, a.during(t.closure)
	p.start = max(a.nextClosure, rest.start+2*settle)
	p.end = p.start + length
	if p.end+settle > a.phaseEnd {
		return rest.end
	}
	a.nextClosure = p.end + a.during(t.gap)
	p.closure, p.lid, p.travel, p.size = 1, 1, a.uniform(0.2, 0.4), a.logNormal(0.15)
	if length >= microsleep {
		asleep := p
		p.end = p.start + length*a.uniform(0.45, 0.7)
		asleep.start, asleep.faded = p.end, true
		a.planned = append(a.planned, asleep)
	}
	a.planned = append(a.planned, p)
	return p.start
}

// planBlink plans the closing half of a blink if it fits, and returns when the
// rest ends. The next rest reopens the eyes.
func (a *actor) planBlink(rest pose, t *traits) float64 {
	p := rest
	p.start, p.blink = a.nextBlink, t.blink*a.uniform(0.8, 1.2)
	if p.start+p.blink+settle > a.phaseEnd {
		return rest.end
	}
	a.nextBlink += 1.2 - 2.8*math.Log(1-a.uniform(0, 1))
	p.end, p.travel = p.start+0.38*p.blink, 0.33*p.blink
	p.lid, p.size = 1, a.logNormal(0.2)
	a.planned = append(a.planned, p)
	return p.start
}

// mishaps is a series of spans that come at random and never overlap.
type mishaps struct {
	random
	name       string
	gap        float64 // mean, in seconds
	length     span
	start, end float64 // of the present or next one
	size       float64 // about 1
}

func newMishaps(r random, name string, perMinute float64, length span) mishaps {
	m := mishaps{random: r, name: name, length: length, start: math.Inf(1), end: math.Inf(1)}
	if perMinute != Off {
		m.gap, m.end = 60/perMinute-(length.lo+length.hi)/2, 0
		m.draw()
	}
	return m
}

func (m *mishaps) draw() {
	m.start = m.end - m.gap*math.Log(1-m.uniform(0, 1))
	m.end = m.start + m.during(m.length)
	m.size = m.logNormal(0.4)
}

// A mishap is the part of one span that falls within a block.
type mishap struct {
	lo, hi           int // samples of the block
	start, end, size float64
}

// within appends the spans that touch a block to dst, and those that end in it
// to labels.
func (m *mishaps) within(dst []mishap, labels []device.Label, c clock) ([]mishap, []device.Label) {
	for m.start < c.end {
		dst = append(dst, mishap{c.index(m.start), c.index(m.end), m.start, m.end, m.size})
		if m.end > c.end && !c.last {
			break
		}
		labels = append(labels, device.Label{Onset: m.start, Duration: min(m.end, c.end) - m.start, Name: m.name})
		m.draw()
	}
	return dst, labels
}
