package gaze

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/internal/stream"
	"github.com/vigil/vigil/internal/vec"
)

// sideRate is that in Hz at which the default configuration looks for movements.
// Resampling to it removes the hum of the mains.
const sideRate = 64

// A template is what a movement looks like. Its lengths are in samples.
type template struct {
	Pulse bool `json:"pulse,omitempty"` // otherwise a step
	Width int  `json:"width"`           // of the filter, on either side of its middle
	Hold  int  `json:"hold"`            // within which only the largest peak counts

	// Rebound is the share of a peak that comes back with the opposite sign, as it
	// does from an amplifier that passes no direct current.
	Rebound float64 `json:"rebound,omitempty"`
}

func (t template) check() error {
	if t.Width < 4 || t.Width > sideRate || t.Hold < 1 || t.Hold > sideRate || t.Rebound < 0 || t.Rebound > 1 {
		return fmt.Errorf("the model's template %+v is out of range", t)
	}
	return nil
}

// span returns the number of samples on which a peak rests.
func (t template) span() int { return 2*(t.Width+t.Hold) + 1 }

// taps returns the filter that measures the height of t at the given width.
func (t template) taps(width int) []float64 {
	taps := make([]float64, 2*width+1)
	for i := range width {
		taps[i], taps[2*width-i] = -1/float64(width), 1/float64(width)
	}
	if t.Pulse {
		// A Ricker wavelet, whose broad flanks take off the slow background.
		for i := range taps {
			u := 3.3 * float64(i-width) / float64(width)
			taps[i] = (1 - u*u) * math.Exp(-u*u/2)
		}
		floats.AddConst(-features.Mean(taps), taps)
		floats.Scale(1/floats.Dot(taps, taps), taps)
	}
	return taps
}

// A peak is an extreme of the filter's output, which may be a movement.
type peak struct {
	glance
	excess float64 // its magnitude in µV, less any rebound
	noise  float64 // in µV
}

const (
	stride       = 4 // samples between those from which drift and noise are estimated
	driftSeconds = 8
	noiseSeconds = 12
	leastStrides = 12   // from which the noise can be told
	leastNoise   = 0.05 // µV
)

// A finder filters one signal at sideRate by a template, and picks the peaks.
type finder struct {
	template
	wide, narrow   []float64
	signal, output stream.Window
	drift, noise   median
	run            int     // samples since the last gap
	earlier        float64 // the mean of the stride before this one
	echo           glance  // the peak whose rebound is largest
}

func newFinder(t template) *finder {
	f := &finder{
		template: t, wide: t.taps(t.Width), narrow: t.taps(t.Width / 2),
		signal: stream.NewWindow(2*t.Width + 1 + t.Hold), output: stream.NewWindow(2*t.Hold + 1),
		drift: newMedian(driftSeconds * sideRate / stride), noise: newMedian(noiseSeconds * sideRate / stride),
	}
	f.reset()
	return f
}

func (f *finder) reset() {
	f.run, f.echo = 0, glance{}
	f.noise.reset()
	f.drift.reset()
	// A movement in the first second must not pass for drift.
	for range sideRate / stride {
		f.drift.add(0)
	}
}

// ready reports whether the finder has seen enough since the last gap.
func (f *finder) ready() bool { return f.run >= f.span() && len(f.noise.sorted) >= leastStrides }

// push takes the sample of time t, or NaN for a gap, and returns the peak that it
// confirms, if any.
func (f *finder) push(t, v float64) (peak, bool) {
	if math.IsNaN(v) {
		f.run = 0
		return peak{}, false
	}
	f.signal.Push(v)
	x := f.signal.Samples()
	// The count is bounded, and keeps its place in the stride.
	if f.run++; f.run >= f.span()+stride {
		f.run -= stride
	}
	if f.run%stride == 0 {
		mean := features.Mean(x[len(x)-stride:])
		if f.run > stride {
			f.noise.add(math.Abs(mean - f.earlier))
		}
		f.earlier = mean
	}
	if f.run < len(f.wide) {
		return peak{}, false
	}
	y := vec.Dot(f.wide, x[f.Hold:])
	if f.run%stride == 0 {
		f.drift.add(y)
	}
	f.output.Push(y - f.drift.value())
	if !f.ready() || !peaksInMiddle(f.output.Samples()) {
		return peak{}, false
	}

	height := f.output.Samples()[f.Hold]
	sharpness := vec.Dot(f.narrow, x[f.Width-f.Width/2:][:len(f.narrow)]) / height
	g := glance{time: t - float64(f.Width+f.Hold)/sideRate, size: height, sharpness: max(0, min(sharpness, 2))}
	p := peak{glance: g, excess: math.Abs(height), noise: f.noiseLevel()}
	echo := f.echo.size * math.Exp(f.echo.time-g.time)
	if echo*height < 0 {
		p.excess -= f.Rebound * math.Abs(echo)
	}
	if math.Abs(height) > math.Abs(echo) {
		f.echo = g
	}
	return p, p.excess > 0
}

func (f *finder) noiseLevel() float64 { return max(f.noise.value(), leastNoise) }

// peaksInMiddle reports whether the middle of x is the first of its largest
// magnitudes.
func peaksInMiddle(x []float64) bool {
	mid := len(x) / 2
	top := math.Abs(x[mid])
	for i := 1; i <= mid; i++ {
		if math.Abs(x[mid-i]) >= top || math.Abs(x[mid+i]) > top {
			return false
		}
	}
	return true
}

// A median is that of the newest values of a series.
type median struct {
	ring, sorted []float64
	next         int
}

func newMedian(n int) median { return median{ring: make([]float64, n), sorted: make([]float64, 0, n)} }

func (m *median) reset() { m.sorted, m.next = m.sorted[:0], 0 }

func (m *median) add(v float64) {
	if len(m.sorted) == len(m.ring) {
		i, _ := slices.BinarySearch(m.sorted, m.ring[m.next])
		m.sorted = slices.Delete(m.sorted, i, i+1)
	}
	i, _ := slices.BinarySearch(m.sorted, v)
	m.sorted = slices.Insert(m.sorted, i, v)
	m.ring[m.next], m.next = v, (m.next+1)%len(m.ring)
}

// value is the upper of the two middle values if their number is even.
func (m *median) value() float64 { return m.sorted[len(m.sorted)/2] }
