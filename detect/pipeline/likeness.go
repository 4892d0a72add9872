package pipeline

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/stream"
)

// A lead is judged on its last few seconds, each of which gives one spectrum.
const (
	likenessRate = 128
	judged       = 6     // seconds
	lowBin, bins = 2, 29 // in Hz
)

// Limits that Gaussian noise with a smooth spectrum passes in under 1 of 1,000 windows. To
// end a fault they must be passed by a quarter more, which noise all but never does.
const (
	noiseCoherence = 0.25 // with another lead
	noisePeak      = 0.95 // of log power over a smooth curve
	noiseUnrest    = 2.45 // of log power from second to second, in standard errors
	surely         = 1.25
)

const (
	reliablyCoherent = 0.4  // the usual coherence of a lead that cannot lose it by chance
	coherenceDrop    = 0.15 // from a lesser one, which tells only if no lead shows life
	departure        = 0.9  // of log power from the usual, in most bands, that is another signal
	levelTilt        = 0.4  // of log power, within which a spectrum is white
	usualSeconds     = 30   // the memory of what is usual

	// hugeEEG is the most µV RMS from 4 to 30 Hz that can last. Few leads pass 100.
	hugeEEG = 250

	// heartbeat is how many times the usual energy from 12 to 30 Hz comes in one eighth of
	// nearly every second, if a lead shows the heart and little else.
	heartbeat = 40
)

// A likeness judges whether one lead is like EEG.
//
// Seconds of real EEG often look like noise, so that is not enough for a fault. The lead
// must also have no coherence with any other, and have either lost the coherence that it
// used to have, changed its spectrum, or never shown a sign of life.
type likeness struct {
	signal *Signal // at likenessRate
	window stream.Window
	qrs    *filter.Stream

	row         string // of electrodes, if its label tells
	derivation  bool   // whether it is between two electrodes
	neighboured bool   // whether another lead is in that row, and so ought to be coherent with it

	fresh   bool              // whether the last second could be judged
	phases  [2 * bins]float64 // of that second, as points on the unit circle
	seconds [judged]second
	count   int

	coherence coherence // the greatest with another lead

	mean   [bins]float64 // of the seconds' powers
	lively bool          // whether they are unlike noise
	lived  int           // seconds in which they have been

	learnt         int               // seconds without a fault
	usual          [outlines]float64 // its outline in those
	usualCoherence float64

	huge     uint8 // a bit for each of the last seconds, set if it was far too large
	tooLarge bool
	heart    bool
	cause    cause   // of its being noise, or zero
	limit    float64 // by which it had changed, if that is the cause
	suspect  bool
}

// A cause is the ground on which a lead that looks like noise is taken to be so.
type cause uint8

const (
	incoherent cause = iota + 1 // it has lost its coherence with other leads
	changed                     // its spectrum has changed throughout
	lifeless                    // it has never been unlike noise
	whiteness                   // likewise, and its spectrum is level
)

// grace is the seconds more for which a lead may look like noise from the start.
const grace = 3

// A second is the measures of one.
type second struct {
	power [bins]float64 // in µV²
	spike float64       // its greatest eighth over its median one, from 12 to 30 Hz
}

func newLikeness(s *Signal) *likeness {
	band, _ := filter.BandPass(2, 12, 30, likenessRate) // these are valid
	return &likeness{signal: s, window: stream.NewWindow(likenessRate + 1), qrs: band.Stream()}
}

func (l *likeness) reset() {
	l.window.Reset()
	*l = likeness{signal: l.signal, window: l.window, qrs: l.qrs, row: l.row, derivation: l.derivation, neighboured: l.neighboured}
}

// ready reports whether there is news to judge the lead by.
func (l *likeness) ready() bool { return l.fresh && l.count >= judged }

// measure takes the last second, if it was clean. A quiet lead shares the wrong unit of the rest.
func (l *likeness) measure(t *transform, mostTooLarge bool) {
	if l.fresh = l.signal.clean() >= 1; !l.fresh {
		l.size(l.signal.quality.reason == TooLarge)
		return
	}
	s, x := &l.seconds[l.count%judged], l.window.Samples()
	l.count++
	t.spectrum(s.power[:], l.phases[:], x)
	limit := float64(hugeEEG)
	if l.tooLarge || mostTooLarge {
		limit /= 2.5
	}
	l.size(floats.Sum(s.power[4-lowBin:]) > limit*limit)

	var eighths [8]float64
	l.qrs.Reset()
	for i, v := range l.qrs.Process(t.re[:], x[1:]) {
		eighths[i*len(eighths)/likenessRate] += v * v
	}
	slices.Sort(eighths[:])
	s.spike = eighths[len(eighths)-1] / (eighths[len(eighths)/2-1] + 1e-9)
}

// size records whether a second was far too large. Nearly all must be for a fault, which the
// first that is not ends.
func (l *likeness) size(huge bool) {
	if l.huge <<= 1; huge {
		l.huge++
	}
	l.tooLarge = huge && (l.tooLarge || bits.OnesCount8(l.huge%(1<<judged)) >= judged-1)
}

// examine looks for the heart, and for signs of life.
func (l *likeness) examine() {
	var spikes [judged]float64
	clear(l.mean[:])
	for i := range l.seconds {
		floats.AddScaled(l.mean[:], 1.0/judged, l.seconds[i].power[:])
		spikes[i] = l.seconds[i].spike
	}
	slices.Sort(spikes[:])
	l.heart = spikes[1] > heartbeat
	margin := 1.0
	if l.cause != 0 {
		margin = surely
	}
	l.lively = l.coherence.all > margin*noiseCoherence || peak(&l.mean) > margin*noisePeak || l.unrest() > margin*noiseUnrest
}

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
	switch {
	case l.cause == lifeless && all.lived && !l.neighboured:
		l.cause = 0
	case l.lively, l.cause == changed && math.Abs(apart) < l.limit/surely, l.cause == whiteness && tilt(now) > 2*levelTilt:
		l.cause = 0
	case l.cause != 0, l.coherence.all > noiseCoherence/surely:
	case reliable, quiet && (all.noisy >= 2 || l.neighboured && (drop > coherenceDrop || drop > coherenceDrop/2 && l.bent(now) > departure)):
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

// fault returns the reason why the lead is not EEG, or "".
func (l *likeness) fault() string {
	switch {
	case l.tooLarge:
		return TooLarge
	case l.heart:
		return Heartbeat
	case l.cause != 0:
		return Noise
	}
	return ""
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
		now[i] = now[i] - v
	}
	slices.Sort(now[:])
	return now[outlines/2]
}

// bent returns the greatest distance of an outline's ends from the usual ones.
func (l *likeness) bent(now [outlines]float64) float64 {
	return max(math.Abs(now[0]-l.usual[0]), math.Abs(now[outlines-1]-l.usual[outlines-1]))
}

// unrest returns how far the power of slow or of fast waves varies from second to second,
// in the standard errors of steady noise.
func (l *likeness) unrest() (most float64) {
	for _, band := range [...][2]int{{0, 8}, {8, bins}} {
		var levels [judged]float64
		for i := range l.seconds {
			sum := 1e-12
			for k := band[0]; k < band[1]; k++ {
				sum += l.seconds[i].power[k] * whitening[k]
			}
			levels[i] = math.Log(sum)
		}
		most = max(most, features.StdDev(levels[:])*math.Sqrt(float64(band[1]-band[0])))
	}
	return most
}
