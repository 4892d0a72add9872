package filter

import (
	"fmt"

	"github.com/vigil/vigil/internal/vec"
)

// A Bank passes several channels through one [IIR]. Each channel gets, to the bit,
// what a [Stream] of its own would give, but four at a time share the processor's
// vector lanes.
type Bank struct {
	streams  []*Stream
	cascades []*cascade // their kernels
	lanes    *vec.BiquadBank
}

// Bank returns new streams through f for a number of channels, from 1 to 65,536.
func (f *IIR) Bank(channels int) (*Bank, error) {
	if channels < 1 || channels > 1<<16 {
		return nil, fmt.Errorf("filter: a bank has from 1 to 65536 channels, not %d", channels)
	}
	b := &Bank{lanes: vec.NewBiquadBank(f.sections)}
	for range channels {
		c := f.cascade()
		b.streams, b.cascades = append(b.streams, newStream(c, f.rate)), append(b.cascades, c)
	}
	return b, nil
}

// Reset returns every channel to its state before the first sample.
func (b *Bank) Reset() {
	for _, s := range b.streams {
		s.Reset()
	}
}

// Process filters the next block, in which src[i] holds the samples of channel i.
// The result is stored in dst, which is allocated if nil and may be src itself.
// Process panics unless both have a slice for each channel, all of one length.
func (b *Bank) Process(dst, src [][]float64) [][]float64 {
	if dst == nil {
		for _, x := range src {
			dst = append(dst, make([]float64, len(x)))
		}
	}
	if len(dst) != len(b.streams) || len(src) != len(b.streams) {
		panic("filter: a block has the wrong number of channels")
	}
	for i := range src {
		if len(src[i]) != len(src[0]) || len(dst[i]) != len(src[0]) {
			panic("filter: the channels of a block have different lengths")
		}
	}
	i := 0
	for ; i+vec.BiquadLanes <= len(src); i += vec.BiquadLanes {
		for at := 0; at < len(src[0]); {
			at += b.step(dst, src, i, at)
		}
	}
	for ; i < len(src); i++ {
		b.streams[i].Process(dst[i], src[i])
	}
	return dst
}

// step filters the four channels from first on, starting at sample at and going
// no further than the next flush. It returns the number of samples taken.
func (b *Bank) step(dst, src [][]float64, first, at int) int {
	streams, cascades := b.streams[first:][:vec.BiquadLanes], b.cascades[first:][:vec.BiquadLanes]
	n := len(src[0]) - at
	for _, c := range cascades {
		n = min(n, flushEvery-c.age)
	}
	var in, out [vec.BiquadLanes][]float64
	var sections [vec.BiquadLanes][]vec.Biquad
	good := true
	for i, c := range cascades {
		in[i], out[i], sections[i] = src[first+i][at:at+n], dst[first+i][at:at+n], c.sections
		good = good && vec.Bounded(in[i], maxSample) == n
	}
	if !good {
		for i, s := range streams {
			s.Process(out[i], in[i])
		}
		return n
	}
	for i, s := range streams {
		s.admit(in[i])
	}
	b.lanes.Cascade(&out, &in, &sections)
	for _, c := range cascades {
		c.advance(n)
	}
	return n
}
