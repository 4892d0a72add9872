package filter

import (
	"math"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

const (
	maxSample = 1e150 // larger samples could overflow the state, and count as lost
	maxBridge = 0.1   // seconds of lost samples after which a stream starts again
	badLength = "filter: dst and src have different lengths"
)

// A kernel is the arithmetic and state of a filter. It never sees a lost sample.
type kernel interface {
	// settle sets the state that an endless input of x leads to.
	settle(x float64)
	// run filters src into dst, which may be src itself.
	run(dst, src []float64)
}

// A Stream passes one signal through an [IIR] or an [FIR], a block at a time.
// The package comment tells how it starts and how it treats lost samples.
type Stream struct {
	kernel kernel
	bridge int     // the longest gap that is bridged, in samples
	left   int     // lost samples that may yet be bridged; negative before a start
	last   float64 // the last good sample
}

func newStream(k kernel, rate float64) *Stream {
	return &Stream{kernel: k, bridge: bridgeLength(rate), left: -1}
}

func bridgeLength(rate float64) int { return int(min(maxBridge*rate, math.MaxInt32)) }

// Reset returns s to its state before the first sample.
func (s *Stream) Reset() { s.left = -1 }

// Process filters the next block of the signal. The result is stored in dst,
// which is allocated if nil and may be src itself. Process panics if dst has
// another length than src.
func (s *Stream) Process(dst, src []float64) []float64 {
	dst = destination(dst, src)
	for i := 0; i < len(src); {
		n := vec.Bounded(src[i:], maxSample)
		if n == 0 {
			if s.left = max(s.left-1, -1); s.left >= 0 {
				dst[i] = s.last
				s.kernel.run(dst[i:i+1], dst[i:i+1])
			}
			dst[i] = math.NaN()
			i++
			continue
		}
		s.admit(src[i : i+n])
		s.kernel.run(dst[i:i+n], src[i:i+n])
		i += n
	}
	return dst
}

// admit prepares for a run of good samples.
func (s *Stream) admit(good []float64) {
	if s.left < 0 {
		s.kernel.settle(good[0])
	}
	s.left, s.last = s.bridge, good[len(good)-1]
}

func destination(dst, src []float64) []float64 {
	if dst == nil {
		return make([]float64, len(src))
	}
	if len(dst) != len(src) {
		panic(badLength)
	}
	return dst
}

// zeroPhase runs s both ways over each stretch of good samples, extended at each
// end by up to pad samples.
func zeroPhase(dst, src []float64, s *Stream, pad int) []float64 {
	dst = destination(dst, src)
	var buf []float64
	for i := 0; i < len(src); {
		n := vec.Bounded(src[i:], maxSample)
		if n == 0 {
			dst[i] = math.NaN()
			i++
			continue
		}
		x, p := src[i:i+n], min(pad, n-1)
		buf = slices.Grow(buf[:0], n+2*p)[:n+2*p]
		copy(buf[p:], x)
		for j := 1; j <= p; j++ {
			buf[p-j] = 2*x[0] - x[j]
			buf[p+n-1+j] = 2*x[n-1] - x[n-1-j]
		}
		for range 2 {
			s.kernel.settle(buf[0])
			s.kernel.run(buf, buf)
			slices.Reverse(buf)
		}
		i += copy(dst[i:i+n], buf[p:])
	}
	return dst
}
