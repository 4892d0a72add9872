package pipeline

import (
	"math"
	"slices"
)

const (
	reliablyCoherent = 0.4  // the usual coherence of a lead that cannot lose it by chance
	coherenceDrop    = 0.15 // from a lesser one, which tells only if no lead shows life
	departure        = 0.9  // of log power from the usual, in most bands, that is another signal
	levelTilt        = 0.4  // of log power, within which a spectrum is white
	usualSeconds     = 30   // the memory of what is usual
)

// A cause is the ground on which a lead that looks like noise is taken to be so.
type cause uint8

const (
	incoherent cause = iota + 1 // it has lost its coherence with other leads
	changed                     // its spectrum has changed throughout
	lifeless                    // it has never been unlike noise
	whiteness                   // its spectrum is level
)

// grace is the seconds more for which a lead may look like noise from the start.
const grace = 3

// A company is what the examined leads have in common.
type company struct {
	lively, lived bool // whether any is unlike noise, and whether any ever has been
	departed      bool // whether the outlines of all have changed
	noisy         int  // how many are noise
}

// judge decides whether an examined lead is noise.
func (l *likeness) judge(all company) {
	var (
		now, paired  = outline(&l.mean), l.coherence.all >= 0
		quiet        = paired && !all.lively
		reliable     = paired && l.usualCoherence > reliablyCoherent
		drop         = l.usualCoherence - l.coherence.all
		apart, limit = l.apart(now), 2 * departure
	)
	if quiet && all.departed {
		limit = departure
	}
	// A sign of life has come, or the ground for the fault has gone.
	ended := l.lively || l.cause == lifeless && all.lived && !l.neighboured ||
		l.cause == changed && math.Abs(apart) < l.limit/surely || l.cause == whiteness && tilt(now) > 2*levelTilt
	dropped := l.neighboured && (drop > coherenceDrop || drop > coherenceDrop/2 && l.bent(now) > departure)
	switch {
	case ended:
		l.cause = 0
	case l.cause != 0, l.coherence.all > noiseCoherence/surely: // it stays as it is
	case reliable, quiet && (all.noisy >= 2 || dropped):
		l.cause = incoherent
	case apart > limit, quiet && apart < -limit: // one lead falls as far when a muscle relaxes
		l.cause, l.limit = changed, limit
	case l.lived == 0 && paired && l.count >= judged+grace && (l.neighboured || l.row != "" && !all.lived):
		l.cause = lifeless
	// Between blinks a MindWave's spectrum is level too, but its fast waves are as usual.
	case tilt(now) < levelTilt && (l.lived == 0 || now[outlines-1]-l.usual[outlines-1] > departure):
		l.cause = whiteness
	}
	if l.fault() == "" {
		l.learn(now)
	}
	latest := outline(&l.seconds[(l.count-1)%judged].power)
	l.suspect = reliable && l.coherence.latest < l.usualCoherence/2 || math.Abs(l.apart(latest)) > 2*departure
}

func (l *likeness) learn(now [outlines]float64) {
	l.learnt++
	weight := 1 / float64(min(l.learnt, usualSeconds))
	for i, v := range now {
		// An artefact moves it little.
		if change := v - l.usual[i]; l.learnt > judged {
			l.usual[i] += weight * max(-0.5, min(change, 0.5))
		} else {
			l.usual[i] += weight * change
		}
	}
	if l.lively {
		l.lived++
	}
	// The coherence of a derivation comes and goes with the rhythms.
	if l.lively && !l.derivation {
		l.usualCoherence += (max(l.coherence.steady, 0) - l.usualCoherence) / float64(min(l.lived, usualSeconds))
	}
}

// apart returns how far most of an outline lies above the usual one. Falling asleep
// tilts it, and does not do that.
func (l *likeness) apart(now [outlines]float64) float64 {
	if l.learnt == 0 {
		return 0
	}
	for i, v := range l.usual {
		now[i] -= v
	}
	slices.Sort(now[:])
	return now[outlines/2]
}

// bent returns the greatest distance of an outline's ends from the usual ones.
func (l *likeness) bent(now [outlines]float64) float64 {
	return max(math.Abs(now[0]-l.usual[0]), math.Abs(now[outlines-1]-l.usual[outlines-1]))
}
