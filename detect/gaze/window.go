package gaze

import (
	"cmp"
	"math"

	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/stream"
)

// emptyVariance is that in µV² below which a band holds no EEG.
const emptyVariance = 0.01

// A band is the filtered past of one derivation.
type band struct {
	derivation
	filter *filter.Stream
	past   stream.Window
	buf    []float64
	ahead  int // samples that resampling has given before their step
}

func newBand(d derivation, f *filter.IIR) *band {
	return &band{derivation: d, filter: f.Stream(), past: stream.NewWindow(extent + shiftStep), buf: make([]float64, 0, paperRate)}
}

func (b *band) reset() {
	b.filter.Reset()
	b.past.Reset()
	b.ahead = 0
}

func (b *band) push(now float64) {
	if b.clean() < min(now, 1.0/steps) {
		b.filter.Reset() // so that the end of a fault does not ring
	}
	x := b.samples(b.buf)
	b.past.Push(b.filter.Process(x, x)...)
	b.ahead += len(x) - paperRate/steps
}

// view returns the samples over which a window may move.
func (b *band) view() []float64 {
	return b.past.Samples()[shiftStep-max(0, min(b.ahead, shiftStep)):][:extent]
}

// state reports whether the view can be trusted and, if not, any fault.
func (b *band) state() (ok bool, fault string) {
	fault = b.fault()
	return fault == "" && b.clean() >= extent/paperRate, fault
}

// alphaState is state for a band of alpha, of which any EEG or EOG has a little.
func (b *band) alphaState() (ok bool, fault string) {
	ok, fault = b.state()
	if ok && features.Variance(b.view()[extent-maxShift:]) < emptyVariance {
		return false, pipeline.NoEEG
	}
	return ok, fault
}

// A window is the paper's, where it came to rest.
type window struct {
	start float64   // in seconds
	alpha []float64 // nil without a good eyelid lead

	// sides holds the left lead and then the right. It is nil if they are not good,
	// or if their peak is only the flank of one in a neighbouring window.
	sides        []float64
	peak, height float64 // its time and size
	rise         float64 // right less left at the peak
}

// A shiftingWindower makes the paper's windows.
type shiftingWindower struct {
	*preprocessor
	alpha, left, right *band // left is nil for one HEOG channel
	probe              *band // alpha between the sides, which shows whether they hold EEG
	bands              []*band
	threshold          float64 // the paper's threshold_alpha
	alphaDelay, delay  float64
	row                [2 * size]float64
}

func newShiftingWindower(f *preprocessor, threshold float64) (*shiftingWindower, error) {
	alpha, errAlpha := filter.BandPass(order, alphaLow, alphaHigh, paperRate)
	low, errLow := filter.LowPass(order, deltaHigh, paperRate)
	high, errHigh := filter.HighPass(1, coupling, paperRate)
	if err := cmp.Or(errAlpha, errLow, errHigh); err != nil {
		return nil, err
	}
	delta, err := filter.Chain(high, low)
	if err != nil {
		return nil, err
	}
	s := &shiftingWindower{preprocessor: f, threshold: threshold, alphaDelay: alpha.Delay(10), delay: low.Delay(1)}
	add := func(role int, minus *pipeline.Signal, design *filter.IIR) *band {
		if f.signal[role] == nil {
			return nil
		}
		s.bands = append(s.bands, newBand(derivation{f.signal[role], minus}, design))
		return s.bands[len(s.bands)-1]
	}
	cz := f.signal[reference]
	s.alpha, s.left, s.right = add(eeg, cz, alpha), add(left, cz, delta), cmp.Or(add(right, cz, delta), add(heog, nil, delta))
	if s.right != nil {
		s.probe = newBand(f.sides(), alpha)
		s.bands = append(s.bands, s.probe)
	}
	return s, nil
}

func (s *shiftingWindower) reset() {
	for _, b := range s.bands {
		b.reset()
	}
}

// step returns a window twice a second. Its slices are valid until the next step.
func (s *shiftingWindower) step() (w window, due bool) {
	for _, b := range s.bands {
		b.push(s.Time())
	}
	if !s.Every(steps * size / paperRate) {
		return w, false
	}
	var (
		origin = s.Time() - extent/paperRate - s.bands[0].plus.Delay
		start  = maxShift
		alpha  []float64
	)
	if s.alpha != nil {
		if ok, _ := s.alpha.alphaState(); ok {
			alpha = s.alpha.view()
			start = s.pastChange(alpha)
		}
	}
	if ok, _ := s.sidesState(); ok {
		l, r := s.sides()
		peak := tallest(l, r, maxShift, maxShift+size)
		if start == maxShift {
			start = peak - size/2
		}
		if tallest(l, r, peak-maxShift, peak+maxShift) == peak {
			w.sides = append(append(s.row[:0], l[start:][:size]...), r[start:][:size]...)
			if s.left == nil {
				for i := range size {
					w.sides[i] *= -1
				}
			}
			w.peak, w.height = origin+float64(peak)/paperRate-s.delay, math.Abs(l[peak])+math.Abs(r[peak])
			w.rise = r[peak]
			if s.left != nil {
				w.rise -= l[peak]
			}
		}
	}
	if alpha != nil {
		w.alpha = alpha[start:][:size]
	}
	w.start = origin + float64(start)/paperRate - s.alphaDelay
	return w, true
}

// pastChange returns the start of the window, shifted for as long as its two ends
// differ in alpha.
func (s *shiftingWindower) pastChange(alpha []float64) int {
	start := maxShift
	for ; start < 2*maxShift; start += shiftStep {
		first, last := features.MeanAbs(alpha[start:][:shiftStep]), features.MeanAbs(alpha[start+size-shiftStep:][:shiftStep])
		if math.Abs(first-last) <= s.threshold {
			break
		}
	}
	return start
}

func (s *shiftingWindower) sides() (l, r []float64) {
	return cmp.Or(s.left, s.right).view(), s.right.view()
}

func (s *shiftingWindower) sidesState() (ok bool, fault string) {
	if s.right == nil {
		return false, ""
	}
	ok, fault = s.probe.alphaState()
	if !ok {
		return false, fault
	}
	return s.right.state() // for the reference
}

// tallest returns the first index from lo up to hi at which |a| + |b| is greatest.
func tallest(a, b []float64, lo, hi int) int {
	best, top := lo, -1.0
	for i := lo; i < hi; i++ {
		if v := math.Abs(a[i]) + math.Abs(b[i]); v > top {
			best, top = i, v
		}
	}
	return best
}
