// Package pace ties a source to the wall clock: it holds back one that runs ahead,
// and notices one that stops.
package pace

import (
	"context"
	"math"
	"time"

	"github.com/vigil/vigil/device"
)

const (
	// tick is the wall time in seconds that a paced block should last.
	tick = 0.05

	// maxLag is how far behind a replay may fall and still catch up.
	maxLag = time.Second
)

type replay struct {
	device.Source
	ctx   context.Context
	speed float64
	due   time.Time // when the last piece was

	whole        device.Block
	next, pieces int64
	gap          time.Duration // between its pieces
}

// Replay returns a source that delivers src in small blocks, at speed times real
// time. The speed must be above zero. When ctx ends, so does a pending Read.
func Replay(ctx context.Context, src device.Source, speed float64) device.Source {
	return &replay{Source: src, ctx: ctx, speed: speed}
}

func (r *replay) Read(b *device.Block) error {
	if r.next == r.pieces {
		if err := r.refill(); err != nil {
			return err
		}
	}
	if time.Since(r.due) > maxLag {
		r.due = time.Now()
	}
	r.due = r.due.Add(r.gap)
	if wait := time.Until(r.due); wait > 0 {
		select {
		case <-time.After(wait):
		case <-r.ctx.Done():
			return r.ctx.Err()
		}
	}

	b.Reset(len(r.whole.Samples))
	for c, x := range r.whole.Samples {
		cut := func(piece int64) int64 { return (int64(len(x))*piece + r.pieces - 1) / r.pieces }
		b.Samples[c] = append(b.Samples[c], x[cut(r.next):cut(r.next+1)]...)
	}
	copy(b.NoContact, r.whole.NoContact)
	if r.next == 0 {
		b.Labels = append(b.Labels, r.whole.Labels...)
	}
	r.next++
	return nil
}

// refill reads a block and decides how to cut it.
func (r *replay) refill() error {
	if err := r.Source.Read(&r.whole); err != nil {
		return err
	}
	var samples, rate float64
	for c, x := range r.whole.Samples {
		if ch := r.Info().Channels[c]; ch.Rate > rate && ch.Err == nil {
			samples, rate = float64(len(x)), ch.Rate
		}
	}
	r.next, r.pieces, r.gap = 0, 1, 0
	if samples > 0 {
		seconds := samples / rate / r.speed
		pieces := max(1, min(math.Ceil(seconds/tick), samples))
		r.pieces, r.gap = int64(pieces), time.Duration(seconds/pieces*float64(time.Second))
	}
	return nil
}
