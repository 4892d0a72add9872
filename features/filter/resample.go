package filter

import (
	"fmt"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/vec"
)

const (
	maxRatio   = 10000
	halfWidth  = 12  // of the kernel, in samples at the lower rate
	kaiserBeta = 7.4 // the best rejection for that width and a band of 0.4 to 0.6
	maxPhases  = 256 // rows of the table for each sample at the lower rate
)

// A Resampler changes the rate of a signal by any ratio, with a sinc kernel under
// a Kaiser window.
//
// Up to 0.4 of the lower rate, the gain is within 0.05% of one, and whatever
// could alias into that band is 70 dB down. At 0 Hz the gain is one for every
// output, so an offset leaves no ripple. Equal rates give a copy of the input.
type Resampler struct {
	to       float64
	num, den int64     // input samples for each output, as a fraction
	delay    int       // in output samples
	width    int       // taps in a row of the table
	phases   int64     // the table has a row for each of 0/phases ... phases/phases
	table    []float64 // the weights for an output that far past the newest input
	bridge   int
}

// NewResampler returns a resampler between two rates, which need not be whole
// numbers and may differ by a factor of up to 10,000.
func NewResampler(from, to float64) (*Resampler, error) {
	for _, rate := range []float64{from, to} {
		if err := checkFrequencies(rate); err != nil {
			return nil, err
		}
	}
	step := from / to
	if step > maxRatio || step < 1.0/maxRatio {
		return nil, fmt.Errorf("filter: rates of %g and %g Hz differ by a factor of more than %d", from, to, maxRatio)
	}
	r := &Resampler{to: to, bridge: bridgeLength(from)}
	r.num, r.den = fraction(step)
	if r.num == r.den {
		r.width, r.phases, r.table = 1, 1, []float64{1, 1}
		return r, nil
	}
	stretch := max(step, 1)
	r.delay = int(math.Ceil(halfWidth*stretch/step - 1e-9))
	half := float64(r.delay) * step
	r.width = (int(math.Ceil(2*half)) + 3) &^ 3 // whole vectors
	r.phases = min(r.den, int64(math.Ceil(maxPhases/stretch)))
	r.table = make([]float64, int(r.phases+1)*r.width)
	for p := range r.phases + 1 {
		row := r.row(p)
		for i := range row {
			t := float64(r.width-1-i) + float64(p)/float64(r.phases) - half
			if u := t / half; math.Abs(u) < 1 {
				row[i] = sinc(t/stretch) * besselI0(kaiserBeta*math.Sqrt(1-u*u))
			}
		}
		floats.Scale(1/floats.Sum(row), row)
	}
	return r, nil
}

// fraction returns the first convergent of the continued fraction of x that is
// within a part in 10¹⁴ of it. Counting in whole numbers keeps the outputs from
// drifting, and finds the few phases of rates such as 250 and 128 Hz.
func fraction(x float64) (num, den int64) {
	num, den = 1, 0
	var num0, den0 int64 = 0, 1
	for rest := x; den == 0 || math.Abs(float64(num)/float64(den)-x) > 1e-14*x; {
		whole := math.Floor(rest)
		num, num0 = int64(whole)*num+num0, num
		den, den0 = int64(whole)*den+den0, den
		rest = 1 / (rest - whole)
	}
	return num, den
}

// besselI0 sums the series of the modified Bessel function of order zero.
func besselI0(x float64) float64 {
	sum := 1.0
	for k, term := 1.0, 1.0; term > 1e-17*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

func (r *Resampler) row(p int64) []float64 { return r.table[int(p)*r.width:][:r.width] }

// Delay returns the seconds by which a stream delays its signal: 12 samples at
// the lower rate, rounded up to a whole number of output samples, or none if the
// rates are equal.
func (r *Resampler) Delay() float64 { return float64(r.delay) / r.to }

// Len returns the number of outputs that the first n inputs give: n·to/from,
// rounded up. No later block of n inputs gives more.
func (r *Resampler) Len(n int) int {
	hi, lo := bits.Mul64(uint64(max(n, 0)), uint64(r.den))
	if hi >= uint64(r.num) {
		return math.MaxInt
	}
	count, rest := bits.Div64(hi, lo, uint64(r.num))
	return int(min(count, math.MaxInt-1) + min(rest, 1))
}

// Apply resamples a whole signal without delay, so that dst[k] is its value at
// k/to seconds. The first and last samples are held beyond the ends. The result
// is stored in dst, which is allocated if nil. Apply panics if dst has another
// length than r.Len(len(src)).
func (r *Resampler) Apply(dst, src []float64) []float64 {
	n := r.Len(len(src))
	if dst == nil {
		dst = make([]float64, n)
	}
	if len(dst) != n {
		panic("filter: dst does not have the resampled length")
	}
	if n == 0 {
		return dst
	}
	s := r.Stream()
	out := s.Append(make([]float64, 0, n+r.delay+r.Len(1)), src)
	for len(out) < n+r.delay {
		out = s.Append(out, src[len(src)-1:])
	}
	copy(dst, out[r.delay:])
	return dst
}

// Stream returns a new stream through r.
func (r *Resampler) Stream() *ResampleStream {
	s := &ResampleStream{r: r, past: newHistory(r.width - 1), lost: make([]bool, r.width)}
	s.Reset()
	return s
}

// A ResampleStream passes one signal through a [Resampler], a block at a time.
//
// Output k is the value of the signal at k/to - Delay seconds, and is given as
// soon as the last input at or before k/to seconds has come. Gaps are delayed
// with the signal: an output is NaN if the input nearest to that time was lost,
// or any input that has no nearer output.
type ResampleStream struct {
	r     *Resampler
	past  history
	wait  int   // inputs to come before the next output
	phase int64 // how far past its newest input that output lies, in 1/den

	// The rest is touched only near a gap.
	lost  []bool // a ring that marks the lost samples under the kernel
	head  int    // the place of the newest in lost
	dirty int    // inputs to come before lost is all false
	gap   int    // lost samples in a row; negative before the first sample
	last  [1]float64
}

// Reset returns s to its state before the first sample.
func (s *ResampleStream) Reset() { s.wait, s.phase, s.gap, s.dirty = 1, 0, -1, 1 }

// Append resamples the next block of the signal, appends the outputs to dst,
// which must not overlap src, and returns the extended slice. It allocates only
// if dst lacks room for them; see [Resampler.Len].
func (s *ResampleStream) Append(dst, src []float64) []float64 {
	for len(src) > 0 {
		n := 0
		if s.dirty == 0 {
			n = vec.Bounded(src[:min(len(src), cap(s.past.buf))], maxSample)
		}
		if n > 0 {
			dst, n = s.feed(dst, src[:n])
			s.last[0] = src[n-1]
		} else {
			s.mend(src[0])
			dst, n = s.feed(dst, s.last[:])
		}
		src = src[n:]
	}
	return dst
}

// mend notes whether x is lost, and leaves in s.last the sample to use for it.
func (s *ResampleStream) mend(x float64) {
	lost := !(math.Abs(x) <= maxSample)
	if s.gap < 0 {
		for i := range s.lost {
			s.lost[i] = lost
		}
		s.gap, s.last[0] = math.MaxInt32, 0
		s.past.fill(0)
	}
	s.head = (s.head + 1) % len(s.lost)
	s.lost[s.head] = lost
	if lost {
		s.gap, s.dirty = min(s.gap, math.MaxInt32-1)+1, len(s.lost)
		return
	}
	// Samples from before the gap stay for as long as outputs still need them.
	if s.gap > max(s.r.bridge, len(s.lost)) {
		s.past.fill(x)
	}
	s.gap, s.last[0] = 0, x
	s.dirty--
}

// feed takes the first n samples of good and appends the outputs that they
// complete.
func (s *ResampleStream) feed(dst, good []float64) (_ []float64, n int) {
	r := s.r
	x, n := s.past.push(good)
	if r.num == r.den && s.dirty == 0 {
		return append(dst, x...), n
	}
	whole, part := int(r.num/r.den), r.num%r.den
	for s.wait <= n {
		under := x[s.wait-1:][:r.width]
		switch {
		case s.dirty > 0 && s.inGap():
			dst = append(dst, math.NaN())
		case r.phases == r.den:
			dst = append(dst, vec.Dot(under, r.row(s.phase)))
		default:
			at := float64(s.phase) / float64(r.den) * float64(r.phases)
			p := min(int64(at), r.phases-1)
			a, b := vec.Dot(under, r.row(p)), vec.Dot(under, r.row(p+1))
			dst = append(dst, a+(at-float64(p))*(b-a))
		}
		s.wait += whole
		if s.phase += part; s.phase >= r.den {
			s.phase -= r.den
			s.wait++
		}
	}
	s.wait -= n
	return dst, n
}

// inGap reports whether the next output stands for a lost input.
func (s *ResampleStream) inGap() bool {
	step := float64(s.r.num) / float64(s.r.den)
	age := float64(s.r.delay)*step - float64(s.phase)/float64(s.r.den)
	reach := max(step, 1)/2 + 1e-9
	for i := int(math.Ceil(age - reach)); float64(i) <= age+reach; i++ {
		if s.lost[(s.head-i+len(s.lost))%len(s.lost)] {
			return true
		}
	}
	return false
}
