package filter

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/vec"
)

const maxTaps = 1 << 20

// An FIR is a filter of finite impulse response and linear phase: it delays
// every frequency by the same time.
type FIR struct {
	taps []float64 // symmetric
	rate float64
}

// FIRSettings are the settings of [NewFIR]. At least one edge must be given.
type FIRSettings struct {
	// Low and High are the edges of the pass band, where the gain is one half.
	// A Low of zero makes a low-pass filter, a High of zero a high-pass one.
	Low, High float64

	// Taps is the length, at most 2²⁰, and odd for a high-pass filter. With the
	// Hamming window the gain falls over about 3.3·rate/Taps Hz. The default is
	// the odd length for which that is a quarter of the edge's frequency, or
	// 2 Hz if more, as far as the band and its distance from 0 Hz and from half
	// the rate allow.
	Taps int

	// Window tapers its argument in place and returns it, as the functions of
	// gonum's dsp/window do. It must be symmetric. The default is Hamming's.
	Window func([]float64) []float64
}

// NewFIR designs a windowed-sinc filter with a gain of one in the middle of its
// pass band, or at the end of the spectrum if the band reaches it. It is SciPy's
// firwin.
func NewFIR(rate float64, s FIRSettings) (*FIR, error) {
	edges := slices.DeleteFunc([]float64{s.Low, s.High}, func(f float64) bool { return f == 0 })
	if err := checkFrequencies(rate, edges...); err != nil {
		return nil, err
	}
	if len(edges) == 0 || s.High != 0 && s.Low >= s.High {
		return nil, emptyBand(s.Low, s.High)
	}
	n := s.Taps
	if n == 0 {
		n = defaultTaps(edges, rate)
	}
	if n < 1 || n > maxTaps {
		return nil, fmt.Errorf("filter: an FIR has from 1 to %d taps, not %d", maxTaps, n)
	}
	low, high, unity := s.Low, s.High, (s.Low+s.High)/2
	switch {
	case low == 0:
		unity = 0
	case high == 0 && n%2 == 0:
		return nil, fmt.Errorf("filter: a high-pass FIR needs an odd number of taps, not %d", n)
	case high == 0:
		high, unity = rate/2, rate/2
	}

	f := &FIR{taps: make([]float64, n), rate: rate}
	for i := range f.taps {
		t := (float64(i) - float64(n-1)/2) / rate
		f.taps[i] = high*sinc(2*high*t) - low*sinc(2*low*t)
	}
	if s.Window == nil {
		s.Window = window.Hamming
	}
	if n > 1 {
		s.Window(f.taps)
	}
	gain := cmplx.Abs(f.Response(unity))
	if !(gain > 1e-12*high) || math.IsInf(gain, 0) {
		return nil, fmt.Errorf("filter: the window leaves %d taps with no usable gain at %g Hz", n, unity)
	}
	floats.Scale(1/gain, f.taps)
	return f, nil
}

func defaultTaps(edges []float64, rate float64) int {
	width := math.Inf(1)
	for _, f := range edges {
		width = min(width, max(f/4, 2), f, rate/2-f)
	}
	if len(edges) == 2 {
		width = min(width, edges[1]-edges[0])
	}
	return int(min(math.Ceil(3.3*rate/width), math.MaxInt32)) | 1
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// Taps returns a copy of the impulse response.
func (f *FIR) Taps() []float64 { return slices.Clone(f.taps) }

// Delay returns the seconds by which a stream delays its signal: (taps-1)/2
// samples.
func (f *FIR) Delay() float64 { return float64(len(f.taps)-1) / 2 / f.rate }

// Response returns the complex gain at freq.
func (f *FIR) Response(freq float64) complex128 {
	var h complex128
	w := unitDelay(freq, f.rate)
	for _, t := range slices.Backward(f.taps) {
		h = h*w + complex(t, 0)
	}
	return h
}

// Stream returns a new stream through f.
func (f *FIR) Stream() *Stream {
	return newStream(&convolver{taps: f.taps, past: newHistory(len(f.taps) - 1)}, f.rate)
}

// ZeroPhase filters src forwards and then backwards, as [IIR.ZeroPhase] does and
// with the same rules for dst. It is SciPy's filtfilt, which extends each end by
// three times the number of taps.
func (f *FIR) ZeroPhase(dst, src []float64) []float64 {
	return zeroPhase(dst, src, f.Stream(), 3*len(f.taps))
}

// A convolver is the kernel of an FIR.
type convolver struct {
	taps []float64
	past history
}

func (c *convolver) settle(x float64) { c.past.fill(x) }

func (c *convolver) run(dst, src []float64) {
	for len(src) > 0 {
		x, n := c.past.push(src)
		vec.FIR(dst[:n], x, c.taps)
		dst, src = dst[n:], src[n:]
	}
}

// A history keeps the latest samples of a signal in one piece. It has room to
// spare, so that they seldom have to be moved.
type history struct {
	buf  []float64
	keep int
}

func newHistory(keep int) history {
	return history{buf: make([]float64, keep, keep+max(keep, 512)), keep: keep}
}

// fill makes x the value of every kept sample.
func (h *history) fill(x float64) {
	h.buf = h.buf[:h.keep]
	for i := range h.buf {
		h.buf[i] = x
	}
}

// push adds the first n samples of src, as many as fit and at least one. It
// returns them in x, after the kept samples that came before.
func (h *history) push(src []float64) (x []float64, n int) {
	if len(h.buf) == cap(h.buf) {
		h.buf = h.buf[:copy(h.buf, h.buf[len(h.buf)-h.keep:])]
	}
	n = min(len(src), cap(h.buf)-len(h.buf))
	h.buf = append(h.buf, src[:n]...)
	return h.buf[len(h.buf)-n-h.keep:], n
}
