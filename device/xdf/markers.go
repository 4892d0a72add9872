package xdf

import (
	"slices"

	"github.com/vigil/vigil/device"
)

const (
	// patience is how long a marker waits for clock offsets, in seconds of signal.
	// LabRecorder measures them every 5 s.
	patience = 10

	// maxWaiting bounds the memory of waiting markers, in bytes.
	maxWaiting = 16 << 20
)

// A marker is a label that has not yet been placed among the samples.
type marker struct {
	stream  *stream
	stamp   float64
	arrival int64 // the number of samples delivered before it was read
	name    string
}

func (m marker) size() int { return 64 + len(m.name) }

// signalStamp returns the time of m on the signal's clock.
func (r *Reader) signalStamp(m marker) float64 {
	return m.stamp + m.stream.offsets.near(m.stamp) - r.signal.offsets.near(r.time.last.stamp)
}

// release places the waiting markers that are due, or all of them.
func (r *Reader) release(b *device.Block, all bool) {
	for len(r.waiting) > 0 {
		m := r.waiting[0]
		due := float64(r.delivered-m.arrival) >= patience*r.signal.Rate && r.signalStamp(m) <= r.time.last.stamp
		if !due && !all && r.waitingSize <= maxWaiting {
			return
		}
		r.place(b, m)
		r.waiting = r.waiting[1:]
	}
}

// releaseBeforeReset places the markers that belong to the clock that is ending.
func (r *Reader) releaseBeforeReset(b *device.Block) {
	r.waiting = slices.DeleteFunc(r.waiting, func(m marker) bool {
		stamp := r.signalStamp(m)
		if stamp < r.time.anchors[0].stamp-patience || stamp > r.time.last.stamp+patience {
			return false
		}
		r.place(b, m)
		l := &b.Labels[len(b.Labels)-1]
		l.Onset = min(l.Onset, float64(r.delivered)/r.signal.Rate)
		return true
	})
}

func (r *Reader) place(b *device.Block, m marker) {
	stamp := r.signalStamp(m)
	if r.delivered == 0 && !r.anchored {
		// With no signal to go by, time counts from the first marker.
		r.time.last, r.anchored = anchor{stamp: stamp}, true
	}
	onset := r.time.seconds(stamp)
	if r.joined > 0 {
		// What was marked while the signal was away belongs at the join.
		onset = max(onset, r.joined)
	}
	b.Labels = append(b.Labels, device.Label{Onset: onset, Name: m.name})
	r.waitingSize -= m.size()
}
