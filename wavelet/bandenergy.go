package wavelet

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/vigil/vigil/internal/vec"
)

// BandEnergySettings describe a BandEnergy. Rate must be given.
type BandEnergySettings struct {
	// Rate is the sampling rate in Hz.
	Rate float64

	// Low and High bound the band in Hz, above zero and below half the rate.
	// If both are zero it is the alpha band, 8 to 12 Hz.
	Low, High float64

	// Bandwidth and Center are B and C of the Morlet wavelet, by default 1.5
	// and 1. A greater B·C² sharpens the band's edges and lengthens the delay.
	Bandwidth, Center float64

	// Step is the time between values in seconds, by default 0.1. It is rounded
	// to a whole number of samples, and at least one.
	Step float64

	// Window is the time over which each value is averaged, by default 1 s. It
	// is rounded to a whole number of steps, and at least one.
	Window float64
}

const (
	// streamDeviations is where a stream cuts its wavelets, in standard
	// deviations of the envelope. It leaves out 1.5e-8 of their energy.
	streamDeviations = 4

	maxStreamTaps = 1 << 24 // in all the wavelets of a stream
	maxStreamSpan = 1 << 24 // samples in its step or window
)

// A BandEnergy follows the energy in one band of a stream: the integral over
// frequency of |W|², for the complex Morlet transform W, averaged over a
// sliding window. It is scaled to be a power, in the squared units of the
// signal, whatever the rate: white noise gives its spectral density times the
// width of the band, and a tone of amplitude A well inside a wide band gives
// about A²/2. The edges of the band are soft. With the default settings a tone
// at 10 Hz gives 0.87 of that, and one at 5 or 20 Hz under 0.01.
//
// The wavelets are cut at four standard deviations, and corrected to ignore an
// offset. A value uses only the last Span samples, and is NaN until that many
// have come or while one of them is not finite. The values do not depend on how
// the stream is cut into blocks. A BandEnergy is not safe for concurrent use.
type BandEnergy struct {
	kernels [][]float64 // the real and imaginary parts of each wavelet, weighted
	width   int         // of the longest kernel
	step    int
	probes  []int // the counts of samples within a step at which W is found

	history []float64 // ends with the latest samples, at least width of them
	count   int       // samples so far in this step
	probe   int       // the index of the next probe
	sum     float64   // over this step's probes so far
	steps   []float64 // the sums of the steps in the window, oldest first
	span    int
	good    int // finite samples in a row, up to span
}

// NewBandEnergy returns a BandEnergy at the start of its stream.
func NewBandEnergy(s BandEnergySettings) (*BandEnergy, error) {
	s, err := s.resolve()
	if err != nil {
		return nil, err
	}
	m, err := newMother(Morlet, s.Bandwidth, s.Center)
	if err != nil {
		return nil, err
	}
	e := &BandEnergy{step: max(1, int(math.Round(s.Step*s.Rate)))}
	e.steps = make([]float64, max(1, int(math.Round(s.Window*s.Rate/float64(e.step)))))
	if e.kernels, err = bandKernels(m, s.Low/s.Rate, s.High/s.Rate); err != nil {
		return nil, err
	}
	for _, k := range e.kernels {
		e.width = max(e.width, len(k))
	}
	// |W|² is as smooth as the wavelet's envelope, so it need not be found at
	// every sample, but once in each standard deviation of the shortest.
	gap := max(1, int(m.deviation(m.center*s.Rate/s.High)))
	e.probes = make([]int, (e.step+gap-1)/gap)
	for i := range e.probes {
		e.probes[i] = int(int64(i+1) * int64(e.step) / int64(len(e.probes)))
	}
	e.span = e.width + len(e.steps)*e.step - e.probes[0]
	e.history = make([]float64, e.width, 4*e.width)
	return e, nil
}

// resolve checks s and fills in its defaults, apart from the wavelet's.
func (s BandEnergySettings) resolve() (_ BandEnergySettings, err error) {
	if s.Rate, err = setting("Rate", s.Rate, 0); err != nil {
		return s, err
	}
	if s.Low == 0 && s.High == 0 {
		s.Low, s.High = 8, 12
	}
	if ok := 0 < s.Low && s.Low < s.High && s.High < s.Rate/2; !ok {
		return s, fmt.Errorf("wavelet: band is %v to %v Hz, want 0 < Low < High < %v", s.Low, s.High, s.Rate/2)
	}
	if s.Step, err = setting("Step", s.Step, 0.1); err != nil {
		return s, err
	}
	if s.Window, err = setting("Window", s.Window, 1); err != nil {
		return s, err
	}
	if longest := max(s.Step, s.Window); longest*s.Rate > maxStreamSpan {
		return s, fmt.Errorf("wavelet: a Step or Window of %v s is more than %d samples", longest, maxStreamSpan)
	}
	return s, nil
}

// bandKernels returns filters whose squared outputs add up to the power between
// two frequencies in cycles per sample. All wavelets are equally wide in the
// logarithm of frequency, so it integrates over that, by Gauss's rule.
func bandKernels(m mother, low, high float64) ([][]float64, error) {
	relativeWidth := 1 / (2 * math.Pi * m.deviation(m.center))
	count := 2 + math.Ceil(1.6*math.Log(high/low)/relativeWidth)
	if taps := count * 2 * (streamDeviations*m.deviation(m.center/low) + 1); !(taps <= maxStreamTaps) {
		return nil, fmt.Errorf("wavelet: the band's wavelets would have %.3g taps, and the limit is %d", taps, maxStreamTaps)
	}
	logs, weights := make([]float64, int(count)), make([]float64, int(count))
	quad.Legendre{}.FixedLocations(logs, weights, math.Log(low), math.Log(high))

	var kernels [][]float64
	for i, logFrequency := range logs {
		frequency := math.Exp(logFrequency)
		scale := m.center / frequency
		reach := int(math.Ceil(streamDeviations * m.deviation(scale)))
		var re, im, envelope []float64
		for t := -reach; t <= reach; t++ {
			v := m.at(t, scale)
			re, im, envelope = append(re, real(v)), append(im, imag(v)), append(envelope, cmplx.Abs(v))
		}
		// The imaginary part is odd, and so already blind to an offset.
		floats.AddScaled(re, -floats.Sum(re)/floats.Sum(envelope), envelope)
		// The wavelet's energy is 1/√(2πB), and it sees half of a real signal's.
		gain := math.Sqrt(2 * math.Sqrt(2*math.Pi*m.bandwidth) * weights[i] * frequency)
		floats.Scale(gain, re)
		floats.Scale(gain, im)
		kernels = append(kernels, re, im)
	}
	return kernels, nil
}

// Step returns the number of samples between values. Value i, counted from
// zero, comes with the sample that brings their number to (i+1)·Step.
func (e *BandEnergy) Step() int { return e.step }

// Span returns the number of samples on which a value depends: the window and
// the length of the longest wavelet.
func (e *BandEnergy) Span() int { return e.span }

// Delay returns the number of samples by which the middle of a value's window
// lies before the latest sample. It is half the Span: about 0.9 s with the
// default settings.
func (e *BandEnergy) Delay() float64 { return float64(e.span-1) / 2 }

// Reset returns e to the start of a stream.
func (e *BandEnergy) Reset() {
	// What the buffers hold has left them by the time that good reaches span.
	e.count, e.probe, e.sum, e.good = 0, 0, 0, 0
}

// Push takes one sample. If that ends a step, it returns a value and true.
func (e *BandEnergy) Push(x float64) (energy float64, ok bool) {
	if len(e.history) == cap(e.history) {
		e.history = append(e.history[:0], e.history[len(e.history)-e.width:]...)
	}
	e.history = append(e.history, x)
	e.good = min(e.good+1, e.span)
	if !finite(x) {
		e.good = 0
	}
	if e.count++; e.count < e.probes[e.probe] {
		return 0, false
	}
	return e.measure()
}

// Append takes a block of samples, and appends to dst a value for each step
// that ends within it. It allocates only if dst lacks the room.
func (e *BandEnergy) Append(dst, x []float64) []float64 {
	for _, v := range x {
		if energy, ok := e.Push(v); ok {
			dst = append(dst, energy)
		}
	}
	return dst
}

// measure finds the power at a probe, and at the last of a step its value.
func (e *BandEnergy) measure() (energy float64, ok bool) {
	recent := e.history[len(e.history)-e.width:]
	for _, k := range e.kernels {
		w := vec.Dot(k, recent[(e.width-len(k))/2:][:len(k)])
		e.sum += w * w
	}
	if e.probe++; e.probe < len(e.probes) {
		return 0, false
	}
	copy(e.steps, e.steps[1:])
	e.steps[len(e.steps)-1] = e.sum
	e.count, e.probe, e.sum = 0, 0, 0
	if e.good < e.span {
		return math.NaN(), true
	}
	// The window is summed afresh, so that a huge artefact leaves no trace.
	for _, v := range e.steps {
		energy += v
	}
	return energy / float64(len(e.steps)*len(e.probes)), true
}
