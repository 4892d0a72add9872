package auto

import (
	"math"
	"time"
)

const (
	// defaultStall lets a link deliver in bursts of 2 s. It grows up to maxStall for one
	// that has shown longer bursts, until it has done without for burstMemory.
	defaultStall = 2500 * time.Millisecond
	maxStall     = 4500 * time.Millisecond
	burstMemory  = time.Minute

	// trickleStall is the patience with a device that sends too few samples.
	trickleStall = 300 * time.Millisecond

	// drift is the share by which a device's clock may be slow.
	drift = 0.03

	// maxJitter is the seconds by which a stream may lag without having lost anything.
	maxJitter = 0.5
)

// A pace measures how a stream keeps up with the clock. It counts only the time spent
// in waiting for the device, so that a slow caller is not taken for a slow link.
type pace struct {
	stall    time.Duration
	adaptive bool          // whether a longer burst may extend stall
	burst    time.Duration // the patience that one called for
	burstAt  time.Time

	// deficit is the seconds of waiting that no samples have made up for, as a
	// cumulative sum (CUSUM) that allows for drift.
	deficit float64
	lagging time.Duration // waited since the deficit was last within maxJitter
	minLag  int64         // in samples, over that time

	// surplus is the like sum of samples that came at over twice their rate.
	surplus float64

	trickling bool // whether the device keeps falling behind without going silent
	behindAt  time.Time
}

func newPace(stall time.Duration) pace {
	p := pace{stall: stall, minLag: math.MaxInt64, surplus: 2 * maxJitter}
	if stall == 0 {
		p.stall, p.adaptive = defaultStall, true
	}
	return p
}

// patience returns the deficit at which NaN begins to stand in for the samples.
func (p *pace) patience() time.Duration {
	switch {
	case p.trickling:
		return min(p.stall, trickleStall)
	case p.adaptive && time.Since(p.burstAt) < burstMemory:
		return max(p.stall, p.burst)
	}
	return p.stall
}

// left returns how much longer the device may keep the stream waiting.
func (p *pace) left() time.Duration { return p.patience() - duration(p.deficit) }

// realTime reports whether samples are coming as they are taken, and not from a
// backlog or a replay.
func (p *pace) realTime() bool { return p.surplus < maxJitter }

func (p *pace) wait(d time.Duration) {
	p.deficit += d.Seconds()
	p.surplus = max(0, p.surplus-2*d.Seconds())
	p.lagging += d
}

// fallBehind notes that patience has run out, so long after the last block.
func (p *pace) fallBehind(silence time.Duration) {
	p.trickling, p.behindAt = p.trickling || silence < p.stall/2, time.Now()
}

// bursts notes that the link has held samples back for so long, and kept them.
func (p *pace) bursts(silence time.Duration) {
	if p.trickling = false; silence > p.stall && silence < maxStall {
		p.burst, p.burstAt = min(silence+duration(maxJitter), maxStall), time.Now()
	}
}

// deliver accounts for so many seconds of samples, after which the stream lags the
// clock by so many samples. It returns how many have been missing for too long to be
// on their way.
func (p *pace) deliver(seconds float64, lag int64) (missing int64) {
	p.deficit = max(0, p.deficit-(1+drift)*seconds)
	p.trickling = p.trickling && time.Since(p.behindAt) < p.stall
	p.minLag = min(p.minLag, lag)
	if p.deficit > maxJitter {
		if p.lagging < max(p.stall, p.patience()) {
			return 0
		}
		missing = max(0, p.minLag)
	}
	p.lagging, p.minLag = 0, math.MaxInt64
	return missing
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }
