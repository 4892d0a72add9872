// Package blocks cuts and times blocks of samples.
package blocks

import (
	"math"
	"slices"

	"github.com/vigil/vigil/device"
)

// Seconds returns the duration of the longest channel of b.
func Seconds(b *device.Block, channels []device.Channel) float64 {
	var seconds float64
	for c, x := range b.Samples {
		if ch := &channels[c]; ch.Rate > 0 && ch.Err == nil {
			seconds = max(seconds, float64(len(x))/ch.Rate)
		}
	}
	return seconds
}

// InContact returns the samples of a channel of b, or as many NaN if it had no contact.
func InContact(b *device.Block, c int) []float64 {
	if c < len(b.NoContact) && b.NoContact[c] {
		return slices.Repeat([]float64{math.NaN()}, len(b.Samples[c]))
	}
	return b.Samples[c]
}

// Cut makes dst the i-th of n equal pieces of b, whose storage it shares. The labels
// go with the first.
func Cut(dst, b *device.Block, i, n int) {
	dst.Samples, dst.NoContact, dst.Labels = dst.Samples[:0], b.NoContact, nil
	for _, x := range b.Samples {
		at := func(piece int) int64 { return (int64(len(x))*int64(piece) + int64(n) - 1) / int64(n) }
		dst.Samples = append(dst.Samples, x[at(i):at(i+1)])
	}
	if i == 0 {
		dst.Labels = b.Labels
	}
}

// A Clock tells the time of a stream from its samples.
type Clock struct {
	channel int // one with the highest rate
	rate    float64
	samples int64
}

// NewClock returns a clock at time zero.
func NewClock(channels []device.Channel) Clock {
	var k Clock
	for c, ch := range channels {
		if ch.Rate > k.rate && ch.Err == nil {
			k.channel, k.rate = c, ch.Rate
		}
	}
	return k
}

// Add advances the clock by b, and returns the seconds that this was.
func (k *Clock) Add(b *device.Block) float64 {
	if k.rate == 0 || k.channel >= len(b.Samples) {
		return 0
	}
	n := len(b.Samples[k.channel])
	k.samples += int64(n)
	return float64(n) / k.rate
}

// Now returns the seconds so far.
func (k *Clock) Now() float64 {
	if k.samples == 0 {
		return 0
	}
	return float64(k.samples) / k.rate
}
