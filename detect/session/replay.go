package session

import (
	"context"
	"math"
	"time"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/blocks"
)

const (
	// replayBlock is the wall time in seconds that a paced block should last.
	replayBlock = 0.05

	// maxLag is how far behind a replay may fall and still catch up.
	maxLag = time.Second
)

type replay struct {
	device.Source
	ctx   context.Context
	speed float64
	due   time.Time // when the last piece was

	whole, piece device.Block
	next, pieces int
	gap          time.Duration // between its pieces
}

// Replay returns a source that delivers src in small blocks, at speed times real
// time. A speed that is not above zero gives src itself. When ctx ends, so does a
// pending Read.
func Replay(ctx context.Context, src device.Source, speed float64) device.Source {
	if !(speed > 0) {
		return src
	}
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

	blocks.Cut(&r.piece, &r.whole, r.next, r.pieces)
	b.Reset(len(r.piece.Samples))
	for c, x := range r.piece.Samples {
		b.Samples[c] = append(b.Samples[c], x...)
	}
	copy(b.NoContact, r.piece.NoContact)
	b.Labels = append(b.Labels, r.piece.Labels...)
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
		pieces := max(1, min(math.Ceil(seconds/replayBlock), samples))
		r.pieces, r.gap = int(pieces), time.Duration(seconds/pieces*float64(time.Second))
	}
	return nil
}
