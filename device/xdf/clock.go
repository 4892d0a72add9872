package xdf

import (
	"cmp"
	"math"
	"slices"
)

const (
	minReset   = 0.5  // seconds; the least step back that is not jitter
	maxGap     = 3600 // seconds
	maxFill    = 1 << 28
	maxAnchors = 1 << 13
)

// offsets holds the latest measurements of what must be added to a stream's
// stamps to give the recorder's time.
type offsets struct {
	ring [16]struct{ at, value float64 }
	n    int64
}

func (o *offsets) add(at, value float64) {
	slot := &o.ring[o.n%int64(len(o.ring))]
	slot.at, slot.value = at, value
	o.n++
}

// near returns the offset measured closest to a stamp, which after a reset is one
// of the right clock. It is zero if there is none.
func (o *offsets) near(stamp float64) float64 {
	value, least := 0.0, math.Inf(1)
	for _, m := range o.ring[:min(o.n, int64(len(o.ring)))] {
		if d := math.Abs(m.at - stamp); d < least {
			value, least = m.value, d
		}
	}
	return value
}

// An anchor is a sample's stamp and its number, lost samples included.
type anchor struct{ stamp, index float64 }

// A timeline relates the signal's stamps to its samples since the last reset.
type timeline struct {
	rate    float64
	anchors []anchor // in rising order
	spacing float64  // the least time between them, in seconds
	last    anchor
}

func (t *timeline) started() bool { return len(t.anchors) > 0 }

func (t *timeline) restart() { t.anchors, t.spacing = t.anchors[:0], 0 }

// add notes a sample. When the anchors are too many, every other one goes.
func (t *timeline) add(a anchor) {
	t.last = a
	t.spacing = cmp.Or(t.spacing, 0.1)
	if t.started() && a.stamp < t.anchors[len(t.anchors)-1].stamp+t.spacing {
		return
	}
	if len(t.anchors) == maxAnchors {
		for i := range maxAnchors / 2 {
			t.anchors[i] = t.anchors[2*i]
		}
		t.anchors, t.spacing = t.anchors[:maxAnchors/2], 2*t.spacing
	}
	t.anchors = append(t.anchors, a)
}

// seconds returns the time, as counted in samples, that belongs to a stamp. It
// interpolates between anchors, and goes by the nominal rate beyond them.
func (t *timeline) seconds(stamp float64) float64 {
	i, _ := slices.BinarySearchFunc(t.anchors, stamp, func(a anchor, s float64) int { return cmp.Compare(a.stamp, s) })
	after := t.last
	if i < len(t.anchors) {
		after = t.anchors[i]
	}
	if i == 0 || stamp >= after.stamp {
		return after.index/t.rate + (stamp - after.stamp)
	}
	before := t.anchors[i-1]
	share := (stamp - before.stamp) / (after.stamp - before.stamp)
	return (before.index + share*(after.index-before.index)) / t.rate
}
