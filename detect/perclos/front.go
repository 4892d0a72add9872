package perclos

import (
	"cmp"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
)

var (
	eegRole = pipeline.Occipital("eeg")
	ecdRole = pipeline.Role{Name: "ecd", Labels: []string{"ECD"}, Optional: true}
)

// paperBand is the paper's filter. Its length, on which the paper is silent, is one
// second.
var paperBand = filter.FIRSettings{Low: 4, High: 30, Taps: rhythm.Rate + 1}

// A front turns a lead into rows of features, for training and detection alike.
type front struct {
	*pipeline.Input
	spectra *rhythm.Spectra
	share   *alphaShare // in the paper's configuration
	row     [rhythm.Bands]float64
}

// newFront returns the paper's front for windows of so many seconds, or the
// default one for zero.
func newFront(channels []device.Channel, lead detect.Lead, window float64) (*front, error) {
	in, err := pipeline.NewInput(channels, []pipeline.Tap{{Lead: lead, Rate: rhythm.Rate}}, rhythm.Steps)
	if err != nil {
		return nil, err
	}
	f := &front{Input: in, spectra: rhythm.NewSpectra(in.Signals...)}
	if window > 0 {
		f.share, err = newAlphaShare(window)
	}
	return f, err
}

func (f *front) reset() {
	f.Reset()
	f.spectra.Reset()
	if f.share != nil {
		f.share.filter.Reset()
		f.share.window.Reset()
	}
}

// span returns the stretch of time that the step's features describe.
func (f *front) span() (start, end float64) {
	if f.share == nil {
		return f.Time() - rhythm.Span, f.Time()
	}
	end = f.Time() - f.share.delay
	return end - f.share.seconds, end
}

// step returns the features of the input's current step. They are nil if there
// are none to decide on, and then a fault means that the state is unknown.
func (f *front) step() (row []float64, fault string) {
	f.spectra.Push()
	f.spectra.Update()
	good, fault := f.spectra.Good(0), f.spectra.Fault(0)
	if f.share == nil {
		if !good {
			return nil, fault
		}
		return f.spectra.Features(f.row[:], 0), ""
	}

	signal := f.Signals[0]
	f.share.push(signal.Samples)
	ready, stale := signal.Ready(f.share.seconds + 2*f.share.delay)
	if !good || !ready || !f.Every(rhythm.Steps) {
		return nil, cmp.Or(fault, stale)
	}
	f.row[0] = f.share.value()
	return f.row[:1], ""
}

// An alphaShare is the paper's feature: alpha over the sum of theta, alpha and beta.
type alphaShare struct {
	seconds, delay    float64
	filter            *filter.Stream
	window            stream.Window
	spectrum          *features.Spectrum
	filtered, density []float64
}

func newAlphaShare(seconds float64) (*alphaShare, error) {
	fir, err := filter.NewFIR(rhythm.Rate, paperBand)
	if err != nil {
		return nil, err
	}
	n := int(seconds * rhythm.Rate)
	spectrum, err := features.NewSpectrum(n, rhythm.Rate, features.SpectrumSettings{Window: features.Hamming})
	if err != nil {
		return nil, err
	}
	return &alphaShare{
		seconds: seconds, delay: fir.Delay(), filter: fir.Stream(), window: stream.NewWindow(n), spectrum: spectrum,
		filtered: make([]float64, rhythm.Rate), density: make([]float64, spectrum.Bins()),
	}, nil
}

func (a *alphaShare) push(x []float64) { a.window.Push(a.filter.Process(a.filtered[:len(x)], x)...) }

func (a *alphaShare) value() float64 {
	p := a.spectrum.BandPowers(a.spectrum.Density(a.density, a.window.Samples()))
	p.Delta = 0
	return p.Relative().Alpha
}
