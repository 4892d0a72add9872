package eyelid

import (
	"math"

	"github.com/vigil/vigil/detect"
)

// Heights at which a movement is as likely as not. The largest that applies counts.
const (
	leastBlink        = 20   // µV
	blinkOverNoise    = 2.5  // times the noise
	newBlinkOverNoise = 4    // the same, before the wearer's blinks are known
	blinkOfBlink      = 0.38 // of the usual blink

	leastClosing        = 80 // µV as restored, without a calibration
	closingOverNoise    = 4
	newClosingOverNoise = 8
	closingOfBlink      = 0.75 // most glances are smaller than that
	closingOfClosing    = 0.6  // of the calibrated one

	openingOfClosing = 0.4 // of the closing that it undoes

	blinkRetreat = 0.43 // the share of its rise that a blink has undone soon after its peak
)

// The least width of a blink at half its height, in seconds. Electrode pops are narrower. An amplifier
// whose coupling is over tightCoupling, in 1/s, differentiates a blink and leaves only its first half.
const (
	narrowestBlink      = 0.08
	narrowestTightBlink = 0.065
	tightCoupling       = 5
)

// faintFrom is the least confidence of a closing that [Options.Faint] reports.
const faintFrom = 0.05

// above is a soft test of whether x exceeds a positive limit: one half at the limit,
// and 0.73 at e^softness times it.
func above(x, limit, softness float64) float64 {
	if x <= 0 {
		return 0
	}
	return 1 / (1 + math.Pow(limit/x, 1/softness))
}

// A reading interprets strokes and pulses on the assumption of one polarity.
type reading struct {
	eyes
	known  wearer
	blinks sample // their heights

	closing      stroke   // the one that closed the eyes
	faint        movement // a closing too doubtful to accept, found at this sample
	blinkEnd     float64  // until when strokes belong to the last blink
	longBlinkEnd float64  // until when pulses do, if that was found as a stroke
	sunk, sunkAt float64  // how far the level last fell with open eyes, and when
}

// blink returns the height of the usual blink, or zero if none has been seen.
func (r *reading) blink() float64 { return r.blinks.quantile(0.5) }

// least returns the height at which a stroke like s is as likely a closing as not.
func (r *reading) least(s stroke, noise float64) float64 {
	// A tight coupling lets less of a closing through.
	blink, floor := r.blink(), leastClosing*min(1, s.height/s.restored)
	switch {
	case r.known.Closure > 0:
		// Blinks vary by half of themselves. Beyond that, the gain has changed.
		gain := 1.0
		if was := r.known.Blink; min(blink, was) > 0 && max(blink, was) > 1.6*min(blink, was) {
			gain = blink / was
		}
		return max(closingOfClosing*gain*r.known.Closure, closingOverNoise*noise)
	case blink > 0:
		// The floor is for a usual gain. What stands far out of the noise needs none.
		return max(min(floor, newClosingOverNoise*noise), closingOfBlink*blink, closingOverNoise*noise)
	}
	return max(floor, newClosingOverNoise*noise)
}

// rebound returns how much of a rise at time t may be the return from a downward glance
// or from the undershoot of a blink.
func (r *reading) rebound(t float64) float64 { return r.sunk * math.Exp((r.sunkAt-t)/2) }

// sink notes that the level fell at time t with the eyes already open.
func (r *reading) sink(depth, t, noise float64) {
	if depth > max(r.rebound(t), 3*noise) {
		r.sunk, r.sunkAt = depth, t
	}
}

// stroke judges one that was fastest at time t.
func (r *reading) stroke(s stroke, t, noise float64) movement {
	m := movement{kind: detect.Opening, onset: t - s.lead, height: s.height}
	switch least := r.least(s, noise); {
	case s.rising:
		m.kind = detect.Closing
		shut := above(s.height-r.rebound(t), least, 0.15) * above(s.speed, 0.3*least, 0.15) * above(s.width, 0.25, 0.15)
		// A blink may carry the gaze up with it, but it falls back sharply from its peak.
		shut *= 1 - above(s.retreat, max(blinkRetreat*s.restored, 5*noise), 0.1)
		m.confidence = shut * above(s.held(), s.restored/3, 0.2)
		if m.confidence < 0.5 && shut >= 0.5 && s.width < seconds(ahead) && !r.closed && t > r.blinkEnd {
			// The lids stayed down too long for a pulse, and are up again too soon for a closing.
			m.kind, m.confidence, m.length = detect.Blink, shut, s.lead+s.width+seconds(reach)
			r.blinkEnd, r.longBlinkEnd = m.end()+0.1, m.end()
			return r.accept(m)
		}
	case t < r.blinkEnd:
	case r.closed:
		m.confidence = r.reopening(s, t, min(r.closing.height, 2*least), noise)
	default:
		m.confidence = above(s.height, least, 0.15) * above(s.held(), s.restored/2, 0.2)
		r.sink(min(s.held(), s.height), t, noise)
	}
	if m.confidence < 0.5 || r.repeats(m) {
		if s.rising && !r.closed && m.confidence >= faintFrom && m.confidence < 0.5 {
			r.faint = m
		}
		return movement{}
	}
	if s.rising && !r.closed {
		r.closing = s
	}
	return r.accept(m)
}

// reopening returns the confidence that a falling stroke ends a closure of some depth.
func (r *reading) reopening(s stroke, t, depth, noise float64) float64 {
	large := above(s.height, max(openingOfClosing*depth, 3*noise), 0.15)
	if t > r.since+1.2 {
		return large * above(s.held(), 0.35*depth, 0.2)
	}
	// A closing overshoots and sinks back, so an early opening must be quick and whole.
	left := s.after - r.closing.before
	returned := 1 - above(left, 0.2*r.closing.restored, 0.2)
	// The levels are only as right as the coupling. A fall that mirrors the closing needs none.
	mirrored := above(min(s.height/r.closing.height, s.restored/r.closing.restored), 0.55, 0.1)
	return large * above(s.speed, depth/4, 0.15) * max(returned, mirrored)
}

// asBlink returns the blink that a pulse at time t is, if it is one.
func (r *reading) asBlink(p pulse, t, noise float64) movement {
	m := movement{kind: detect.Blink, onset: t - p.lead, height: p.height(), length: p.length}
	narrowest := narrowestBlink
	if p.coupling > tightCoupling {
		narrowest = narrowestTightBlink
	}
	m.confidence = above(m.height, r.leastPulse(t, noise), 0.12) * above(p.width, narrowest, 0.08) *
		above(p.fall, 0.35*p.rise, 0.1) * above(p.rise, 0.3*p.fall, 0.1)
	// The return from a deflection the other way has a peak too, but not above the level of rest.
	m.confidence *= above(p.proud, m.height/3, 0.1)
	if m.confidence < 0.5 || r.last.kind == detect.Closing && t < r.last.onset+0.7 || t < r.longBlinkEnd || m.repeatsBlink(r.last) {
		return movement{}
	}
	return m
}

// pulse judges one that peaked at time t.
func (r *reading) pulse(p pulse, t, noise float64) movement {
	m := r.asBlink(p, t, noise)
	if m.kind == "" {
		return m
	}
	if usual := r.blink(); !r.closed && m.height < blinkOfBlink*usual {
		r.blinks = sampleOf(usual, 1) // it was out of date
	}
	r.blinkEnd = m.onset + p.length + 0.1
	if r.closed && -p.net > 0.2*r.closing.height {
		// Many people squeeze their lids just before they open them.
		m.kind = detect.Opening
		return r.accept(m)
	}
	if m.height > 4*noise {
		r.blinks.add(p.rise)
	}
	if !r.closed {
		r.sink(-p.net, t, noise)
	}
	return r.accept(m)
}

// leastPulse returns the height at which a pulse is as likely a blink as not.
func (r *reading) leastPulse(t, noise float64) float64 {
	blink := r.blink()
	least := blinkOfBlink * blink
	switch {
	case r.closed:
		// The lids twitch when shut, so only a full blink shows that they are not.
		least = max(4*noise, blink/2, 0.35*r.closing.height)
	case blink == 0:
		least = newBlinkOverNoise * noise
	case t > r.blinkEnd+20, r.blinks.n < 3:
		// The usual blink may be out of date, or one large artefact, and must not hide all others for ever.
		least = min(least, 8*noise)
	}
	return max(least, leastBlink, blinkOverNoise*noise)
}
