package auto

import (
	"math"
	"time"

	"github.com/vigil/vigil/device"
)

const (
	// tick is the time between blocks of NaN, and the lead over the clock that
	// is put down to jitter.
	tick = 100 * time.Millisecond

	// maxFill is the most sampling instants in a block of NaN.
	maxFill = 1024
)

// A mark ties a position in the stream to the clock.
type mark struct {
	at       time.Time
	position int64
}

// A timeline keeps the samples of many connections in step with the clock. While
// samples flow at their rate, they alone measure time; the clock measures what is missing.
// Positions count sampling instants at the highest rate.
type timeline struct {
	channels []device.Channel
	lead     int // a channel with the highest rate
	rate     float64
	pace     pace

	sent    []int64 // samples delivered, for each channel
	lost    int64
	last    mark  // the end of the last block from the device
	onTime  mark  // the end of the last that kept up with the clock
	stalled bool  // whether NaN is following the clock
	owed    int64 // NaN to be delivered before anything else

	// After an outage, samples that NaN stood in for may yet come, from a buffer
	// along the way. They show by running ahead of the clock, and are dropped.
	recovering bool          // whether no sample has been delivered since
	before     mark          // where the outage began
	outage     time.Duration // its length
	spare      int64         // the most that may be dropped
	until      time.Time     // when dropping ends
	drop       int64         // from the start of the block admitted
	earliest   int64         // the position before which a new connection has nothing; else -1

	garbled bool // whether the block admitted holds next to nothing but NaN

	received int64   // from the present connection, to place its labels
	shift    float64 // seconds to add to them
}

func newTimeline(channels []device.Channel, stall time.Duration) timeline {
	start := mark{at: time.Now()}
	t := timeline{channels: channels, pace: newPace(stall), sent: make([]int64, len(channels)), last: start, onTime: start, earliest: -1}
	for c, ch := range channels {
		if ch.Rate > t.rate && ch.Err == nil {
			t.lead, t.rate = c, ch.Rate
		}
	}
	return t
}

func (t *timeline) position() int64 { return t.sent[t.lead] }

func (t *timeline) seconds() float64 { return float64(t.position()) / t.rate }

// due returns the position that the clock gives for a time, counting from m.
func (t *timeline) due(m mark, at time.Time) int64 {
	return m.position + int64(math.Round(at.Sub(m.at).Seconds()*t.rate))
}

// share returns the number of samples that channel c has at a position.
func (t *timeline) share(c int, position int64) int64 {
	return int64(math.Round(float64(position) * (t.channels[c].Rate / t.rate)))
}

// left returns the time until NaN is next due.
func (t *timeline) left() time.Duration {
	if !t.stalled {
		return t.pace.left()
	}
	filled := float64(t.position()-t.onTime.position) / t.rate
	return time.Until(t.onTime.at.Add(duration(filled) + max(tick, duration(1/t.rate))))
}

// catchUp owes NaN up to the present.
func (t *timeline) catchUp() {
	if !t.stalled {
		t.pace.fallBehind(time.Since(t.last.at))
	}
	t.stalled, t.owed = true, max(0, t.due(t.onTime, time.Now())-t.position())
}

// fill puts some of the NaN that is owed in b.
func (t *timeline) fill(b *device.Block) {
	n := min(t.owed, maxFill)
	end := t.position() + n
	for c := range b.Samples {
		for ; t.sent[c] < t.share(c, end); t.sent[c]++ {
			b.Samples[c] = append(b.Samples[c], math.NaN())
		}
	}
	t.owed, t.lost = t.owed-n, t.lost+n
}

// reconnect prepares for the first block of a connection begun at the given time.
func (t *timeline) reconnect(dialled time.Time) {
	t.earliest, t.received = max(0, t.due(t.onTime, dialled)), 0
}

// admit places a block that was read at the given time: it decides how much NaN
// comes before it, and how much of it comes too late. It returns the length of
// the outage that the block ends, if any.
func (t *timeline) admit(b *device.Block, at time.Time) (outage time.Duration) {
	n := int64(len(b.Samples[t.lead]))
	if t.stalled {
		outage = at.Sub(t.last.at)
		t.stalled, t.recovering, t.before, t.until = false, true, t.onTime, at.Add(t.pace.stall)
		t.outage, t.pace.deficit = outage, 0
		t.spare = max(0, t.position()-max(t.last.position, t.earliest))
	}
	ahead := t.position() + n - t.due(t.before, at)
	jitter := tick.Seconds() * t.rate
	if t.drop > 0 {
		jitter = 0 // A backlog has shown itself, and this may be the last of it.
	}
	t.drop = 0
	switch {
	case t.spare > 0 && at.Before(t.until) && float64(ahead) > jitter:
		t.drop = min(t.spare, n)
		t.spare -= t.drop
		t.pace.bursts(t.outage)
		t.recovering = t.recovering && t.drop == n && t.spare > 0
	case t.recovering:
		t.owed = max(0, -ahead, t.earliest-t.position())
		t.recovering = false
		if t.earliest < 0 {
			t.spare += t.owed
		}
	}
	// Random bytes can pass for any number of lost samples, and must not outrun the clock.
	if t.garbled = t.mostlyLost(b); t.garbled && t.pace.realTime() {
		t.drop = max(t.drop, min(n, t.position()+t.owed+n-t.due(t.onTime, at.Add(tick))))
	}
	t.earliest = -1
	t.shift = float64(t.position()+t.owed-t.drop-t.received) / t.rate
	t.received += n
	return outage
}

// copy puts in dst what is kept of the block admitted, and reports whether that is
// anything.
func (t *timeline) copy(dst, src *device.Block) bool {
	end := t.position() + int64(len(src.Samples[t.lead])) - t.drop
	size := len(src.Labels)
	for c, x := range src.Samples {
		if t.drop > 0 {
			keep := max(0, min(t.share(c, end)-t.sent[c], int64(len(x))))
			x = x[len(x)-int(keep):]
		}
		dst.Samples[c] = append(dst.Samples[c], x...)
		t.sent[c] += int64(len(x))
		size += len(x)
	}
	copy(dst.NoContact, src.NoContact)
	for _, l := range src.Labels {
		l.Onset += t.shift
		dst.Labels = append(dst.Labels, l)
	}
	t.countLost(dst)
	// The silence is timed from now, not from when the block was read, since the
	// next one has not been asked for until now.
	t.last = mark{time.Now(), end}
	t.keepUp(len(dst.Samples[t.lead]))
	return size > 0
}

// keepUp accounts for n samples from the device, and owes NaN for those that it has
// left out without going silent.
func (t *timeline) keepUp(n int) {
	seconds, lag := float64(n)/t.rate, t.due(t.onTime, t.last.at)-t.position()
	if !t.garbled {
		t.pace.surplus += seconds
	}
	switch t.owed = t.pace.deliver(seconds, lag); {
	case t.owed > 0:
		t.pace.deficit = min(t.pace.deficit, float64(lag-t.owed)/t.rate)
		t.before, t.spare, t.until = t.onTime, t.owed, t.last.at.Add(2*t.pace.stall)
	case t.pace.deficit == 0 && !t.garbled && !t.pace.trickling:
		t.onTime = t.last
	}
}

// mostlyLost reports whether b has samples, and every signal has lost most of them.
func (t *timeline) mostlyLost(b *device.Block) bool {
	some := false
	for c, x := range b.Samples {
		if t.channels[c].Aux || len(x) == 0 {
			continue
		}
		lost := 0
		for _, v := range x {
			if math.IsNaN(v) {
				lost++
			}
		}
		if 2*lost <= len(x) {
			return false
		}
		some = true
	}
	return some
}

// countLost counts the instants at which a channel of the highest rate is NaN.
func (t *timeline) countLost(b *device.Block) {
	for i := range b.Samples[t.lead] {
		for c, x := range b.Samples {
			if ch := &t.channels[c]; ch.Rate == t.rate && ch.Err == nil && !ch.Aux && i < len(x) && math.IsNaN(x[i]) {
				t.lost++
				break
			}
		}
	}
}
