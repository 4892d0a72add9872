package alphawave

import (
	"math"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
	"github.com/vigil/vigil/wavelet"
)

const (
	// rate is that in Hz at which the wavelets see their leads.
	rate = 100

	// steps is the number of steps a second, which suits both the paper's ten
	// values a second and the four of the spectra.
	steps = 20

	// memory is the seconds of VEOG that are kept, to look back at an end of alpha.
	memory = 10
)

// A front turns leads into what is measured at each step, for training and
// detection alike.
type front struct {
	*pipeline.Input
	spectra *rhythm.Spectra
	updated bool // whether the spectra are of this step

	// The paper's configuration has the energy of the alpha band in µV².
	morlet   *wavelet.BandEnergy
	o2       *pipeline.Signal
	energy   float64
	measured bool // whether the energy is of this step

	veog    *pipeline.Signal // or nil
	history stream.Window
}

// newFront returns a front for leads of EEG, all with a channel, and a lead of
// VEOG that may have none.
func newFront(channels []device.Channel, scalp []detect.Lead, eog detect.Lead, paper bool) (*front, error) {
	taps := pipeline.Taps(scalp, rhythm.Rate)
	if paper {
		taps = append(taps, pipeline.Tap{Lead: scalp[0], Rate: rate})
	}
	if eog.Index >= 0 {
		taps = append(taps, pipeline.Tap{Lead: eog, Rate: rate})
	}
	in, err := pipeline.NewInput(channels, taps, steps)
	if err != nil {
		return nil, err
	}
	f := &front{Input: in, spectra: rhythm.NewSpectra(in.Signals[:len(scalp)]...)}
	if eog.Index >= 0 {
		f.veog, f.history = in.Signals[len(taps)-1], stream.NewWindow(memory*rate)
	}
	if paper {
		f.o2 = in.Signals[len(scalp)]
		f.morlet, err = wavelet.NewBandEnergy(wavelet.BandEnergySettings{Rate: rate})
	}
	return f, err
}

func (f *front) reset() {
	f.Reset()
	f.spectra.Reset()
	f.history.Reset()
	if f.morlet != nil {
		f.morlet.Reset()
	}
}

// step takes the samples of the input's current step.
func (f *front) step() {
	f.spectra.Push()
	if f.updated = f.Every(steps / rhythm.Steps); f.updated {
		f.spectra.Update()
	}
	if f.veog != nil {
		f.history.Push(f.veog.Samples...)
	}
	if f.measured = false; f.morlet != nil {
		for _, v := range f.o2.Samples {
			if energy, ok := f.morlet.Push(v); ok && !math.IsNaN(energy) {
				f.energy, f.measured = energy, true
			}
		}
	}
}

// energySpan returns the seconds of signal behind the energy.
func (f *front) energySpan() float64 { return float64(f.morlet.Span()) / rate }

// energyDate returns the middle of the second over which the energy is averaged.
func (f *front) energyDate() float64 { return f.Time() - f.o2.Delay - f.morlet.Delay()/rate }

// veogDate returns the time up to which the VEOG is known.
func (f *front) veogDate() float64 { return f.Time() - f.veog.Delay }

// veogBefore returns n samples of VEOG that end at the given time, or nil unless
// they are at hand and all has been clean since they began.
func (f *front) veogBefore(end float64, n int) []float64 {
	x := f.history.Samples()
	skip := int(math.Round((f.veogDate() - end) * rate))
	if skip < 0 || skip+n > len(x) || f.veog.Fault != "" || float64(skip+n)/rate > f.veog.Clean {
		return nil
	}
	return x[len(x)-skip-n:][:n]
}
