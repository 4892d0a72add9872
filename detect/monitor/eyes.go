package monitor

import (
	"cmp"
	"math"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
)

// eyes gathers the evidence on the eyes and reports their state.
type eyes struct {
	trust   trust
	spectra *rhythm.Spectra
	reader  rhythm.Reader    // nil if no lead suits one
	tracker *rhythm.Tracker  // the reader, if it is calibrated
	slowing []rhythm.Slowing // for each lead of the spectra
	rear    int              // how many of those, the first, are occipital
	lids    lids

	fusion    fusion
	moved     detect.Event // the last closing or opening
	blinkedAt float64      // the last clear blink, if it came after that
	decidedAt float64
	state     stream.State
	reason    string // why that is unknown
	fade      fade
}

func (e *eyes) reset() {
	e.spectra.Reset()
	if e.reader != nil {
		e.reader.Reset()
	}
	clear(e.slowing)
	e.lids.reset()
	e.fusion.reset()
	e.moved, e.blinkedAt, e.decidedAt = detect.Event{}, math.Inf(-1), 0
	e.state, e.reason, e.fade = stream.State{}, "", fade{}
}

func (e *eyes) known() bool { return e.state.Kind() == detect.Open || e.state.Kind() == detect.Closed }

// confident reports whether the eyes are closed beyond much doubt. Some people have
// strong alpha with open eyes, which only their blinks betray.
func (e *eyes) confident(now float64) bool {
	return e.fusion.probability() >= 0.85 && now-e.blinkedAt > 5
}

// step decides on the state, after the spectra and the lids have taken their step.
func (e *eyes) step(dst []detect.Event, now float64, level detect.Kind) []detect.Event {
	var (
		reading rhythm.Reading
		read    bool
	)
	if e.reader != nil {
		reading, read = e.reader.Read()
	}
	if !read && !e.lids.known() {
		return e.lose(dst, now)
	}

	f, dated := &e.fusion, now-rhythm.Span/2
	seen := evidence{alpha: reading.Evidence, sleep: e.sleep(level)}
	if e.lids.known() {
		f.advance(e.trust.change, e.trust.unseen)
		e.watch(&seen, read)
		if len(e.lids.movements) > 0 {
			dated, f.against = e.lids.movements[0].Onset, 0
		}
		dst = append(dst, e.lids.movements...)
	} else {
		e.lookAway()
		f.advance(e.trust.change, 1)
	}
	// The spectra still hold the time before the lids moved, and alpha is slow to rise.
	if since := now - e.moved.Onset; e.moved.Kind == detect.Closing && since < rhythm.Span+1 && seen.alpha < 0 ||
		e.moved.Kind == detect.Opening && since < rhythm.Span+0.25 && seen.alpha > 0 {
		seen.alpha *= 1 - e.trust.belief(e.moved)
	}
	if now-e.blinkedAt < 10 {
		seen.sleep = min(seen.sleep, 0) // however slow the EEG, one who blinks is awake
	}
	f.weigh(dated, seen)
	e.learn(read, level)

	kind := detect.Open
	if f.closed {
		kind = detect.Closed
	}
	e.reason, e.decidedAt = "", now
	dst = e.state.Set(dst, stream.Valued(now, f.onset, kind, f.confidence()))
	if !read || e.trust.noAlpha {
		return dst
	}
	return e.fade.step(dst, now, f, reading.Closure)
}

// watch takes what the good frontal leads show. Read is whether the spectrum has
// anything to say.
func (e *eyes) watch(seen *evidence, read bool) {
	// A faint closing matters only if alpha follows.
	e.fusion.closing(e.trust.belief(detect.Event{Kind: detect.Closing, Value: e.lids.faint}), 0)
	for _, m := range e.lids.movements {
		switch m.Kind {
		case detect.Closing:
			e.fusion.closing(e.trust.belief(m), e.trust.silent)
			e.moved, e.blinkedAt = m, math.Inf(-1)
		case detect.Opening:
			e.fusion.doubt(clarity(m))
			e.fusion.opening(e.trust.belief(m))
			e.moved, e.blinkedAt = m, math.Inf(-1)
		case detect.Blink:
			// Closed lids flutter too, so a blink is not proof.
			e.fusion.doubt(clarity(m) * clarity(m))
			seen.closed += math.Log(1 - 0.9*clarity(m))
			if clarity(m) > 0.8 {
				e.blinkedAt = m.Time
			}
		}
	}
	const alone = 0.3 // the evidence in a step of the lids' state, when there is no other
	switch closed := e.lids.state.Kind == detect.Closed; {
	case closed && read:
		seen.closed += e.trust.lidsClosed * e.lids.state.Value
	case closed:
		seen.closed += alone
	case read:
		seen.unseen -= e.trust.lidsOpen * clarity(e.lids.state)
	default:
		// Lids that sink slowly into sleep are not seen to.
		seen.closed, seen.sleep = seen.closed-alone, seen.sleep+alone
	}
	seen.alpha *= e.trust.spectrum
}

// lookAway allows for an opening while no frontal lead is good.
func (e *eyes) lookAway() { e.fusion.doubt(e.trust.change) }

// sleep returns the evidence for it: that of the level, and the slowing of the
// occipital leads or, if none of them is good, of the others.
func (e *eyes) sleep(level detect.Kind) float64 {
	var sum, n [2]float64
	for i := range e.slowing {
		if e.spectra.Good(i) {
			group := min(i/max(e.rear, 1), 1)
			sum[group] += e.slowing[i].Evidence(e.spectra, i)
			n[group]++
		}
	}
	slowing := sum[1] / max(n[1], 1)
	if n[0] > 0 {
		slowing = sum[0] / n[0]
	}
	switch level {
	case detect.ExtremelyDrowsy:
		return slowing + 0.3
	case detect.Sleep, detect.DeepSleep:
		return max(slowing, 0.5)
	}
	return slowing
}

// learn follows the wearer's levels, through the steps whose state is clear.
func (e *eyes) learn(read bool, level detect.Kind) {
	if e.fusion.faded() {
		return
	}
	if read && e.tracker != nil && e.fusion.probability() > 0.9 {
		e.tracker.Follow()
	}
	for i := range e.slowing {
		if e.spectra.Good(i) && !sleeponset.Asleep(level) {
			e.slowing[i].Learn()
		}
	}
}

// lose makes the state unknown, unless a lead is only starting, or disturbed for a
// moment.
func (e *eyes) lose(dst []detect.Event, now float64) []detect.Event {
	e.lookAway()
	reason, hope := e.lids.state.Reason, e.lids.detector != nil && e.lids.state.Kind == ""
	for i := range e.slowing {
		fault := e.spectra.Fault(i)
		reason, hope = cmp.Or(reason, fault), hope || fault == "" && !e.spectra.Good(i)
	}
	const patience = 1.5
	if e.reason == "" && (reason == "" || hope && now-e.decidedAt <= patience) {
		return dst
	}
	e.reason, e.fade = cmp.Or(e.reason, reason), fade{}
	e.fusion.resume()
	return e.state.Unknown(dst, now, e.reason)
}
