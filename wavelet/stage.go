package wavelet

import "github.com/vigil/vigil/internal/vec"

// A stage splits a signal into two half-bands, and merges them again:
//
//	lo[i] = Σ DecLow[k] · x[2i + shift - k]
//
// and likewise hi, where shift is 1, or taps/2 under Periodization.
type stage struct {
	mode        Mode
	taps, shift int

	// The filters, with their taps in the order that vec wants.
	decLow, decHigh []float64
	recLow, recHigh []float64

	ends    []float64 // a short signal, or the ends of a long one, with margins
	wrapped []float64 // the inputs and output of merge under Periodization
}

// newStage returns a stage that lacks the storage of wrapped.
func newStage(f FilterBank, mode Mode) stage {
	taps := len(f.DecLow)
	s := stage{
		mode: mode, taps: taps, shift: 1,
		decLow: reversed(f.DecLow), decHigh: reversed(f.DecHigh),
		recLow: reversedPairs(f.RecLow), recHigh: reversedPairs(f.RecHigh),
	}
	s.ends = make([]float64, s.short()+2*taps)
	if mode == Periodization {
		s.shift = taps / 2
	}
	return s
}

// wrappedLen returns the length that wrapped needs for signals of up to n samples.
func (s *stage) wrappedLen(n int) int {
	if s.mode != Periodization {
		return 0
	}
	return 2*n + 3*s.taps + 4
}

func reversedPairs(x []float64) []float64 {
	x = reversed(x)
	for i := 1; i < len(x); i += 2 {
		x[i-1], x[i] = x[i], x[i-1]
	}
	return x
}

// halfLen returns the length of each half-band of n samples.
func halfLen(n, taps int, mode Mode) int {
	if mode == Periodization {
		return (n + 1) / 2
	}
	return (n + taps - 1) / 2
}

// short is the length up to which copying a whole signal, to give it margins,
// costs less than treating its ends apart.
func (s *stage) short() int { return 256 + 4*s.taps }

// split writes the half-bands of x to lo and hi.
func (s *stage) split(lo, hi, x []float64) {
	margin := s.taps - 1
	switch {
	case s.taps == 2 && len(x)%2 == 0: // no filter reaches beyond the ends
		vec.Analyze(lo, hi, x, s.decLow, s.decHigh)
	case len(x) <= s.short():
		e := s.mode.extended(s.ends, x, margin)
		vec.Analyze(lo, hi, e[s.shift:], s.decLow, s.decHigh)
	default:
		// Cutting an even number of samples from the middle changes neither
		// the margins nor the phase of the decimation.
		keep := 2 * s.taps
		cut := (len(x) - 2*keep) &^ 1
		e := s.ends[:len(x)-cut+2*margin]
		copy(e[margin:], x[:keep])
		copy(e[margin+keep:], x[keep+cut:])
		s.mode.extend(e, margin)

		head, tail := s.taps/2, len(lo)-s.taps/2
		vec.Analyze(lo[:head], hi[:head], e[s.shift:], s.decLow, s.decHigh)
		vec.Analyze(lo[head:tail], hi[head:tail], x[2*head+s.shift-margin:], s.decLow, s.decHigh)
		vec.Analyze(lo[tail:], hi[tail:], e[2*tail+s.shift-cut:], s.decLow, s.decHigh)
	}
}

// merge writes to dst the signal whose half-bands are lo and hi.
func (s *stage) merge(dst, lo, hi []float64) {
	if s.mode != Periodization {
		vec.Synthesize(dst, lo, hi, s.recLow, s.recHigh)
		return
	}
	margin := s.taps / 2
	lo = Periodic.extended(s.wrapped, lo, margin)
	hi = Periodic.extended(s.wrapped[len(lo):], hi, margin)
	out := s.wrapped[2*len(lo):][:margin+1+len(dst)]
	vec.Synthesize(out, lo, hi, s.recLow, s.recHigh)
	copy(dst, out[margin+1:])
}
