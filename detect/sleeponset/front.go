package sleeponset

import (
	"cmp"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/rhythm"
)

// An extractor computes the features of one EEG lead.
type extractor interface {
	// push takes the samples of a step.
	push(x []float64)
	// features stores those of the window that ended so many samples ago.
	features(dst []float64, ago int)
	// forget drops whatever came before a fault.
	forget()
}

// A layout is the shape of one configuration's rows: the features of eeg1, those of
// eeg2, and the regularity of respiration.
type layout struct {
	rate        float64 // in Hz
	window, hop int     // in samples
	perLead     int     // features
	extractor   func() (extractor, error)
	names       func() []string
}

func layoutOf(paper bool) layout {
	if paper {
		return paperLayout
	}
	return spectralLayout
}

func (l layout) width() int { return 2*l.perLead + 1 }

// input returns the input from which a column comes.
func (l layout) input(column int) int { return column / l.perLead }

// columns returns those that come from a set of inputs.
func (l layout) columns(set inputSet) []int {
	var columns []int
	for c := range l.width() {
		if set.has(l.input(c)) {
			columns = append(columns, c)
		}
	}
	return columns
}

// A front turns leads into rows of features, for training and detection alike.
type front struct {
	*pipeline.Input
	layout
	eeg     []eegLead
	breath  *breath         // nil without respiration
	quality *rhythm.Spectra // of the EEG leads, in their order
	ago     int             // samples since the last window ended

	row   []float64
	good  inputSet // the inputs whose part of row is valid
	sound inputSet // those that are good, or disturbed only for a moment
	fault string   // why the first of the other EEG leads is not
}

type eegLead struct {
	extractor
	input  int
	signal *pipeline.Signal
	spoilt float64 // when its spectrum was last an artefact
}

func newFront(channels []device.Channel, leads []detect.Lead, l layout) (*front, error) {
	// Quality is judged at the rate at which the other detectors judge it.
	taps := pipeline.Taps(leads[:resp], rhythm.Rate)
	count := len(taps)
	if l.rate != rhythm.Rate {
		taps = append(taps, pipeline.Taps(leads[:resp], l.rate)...)
	}
	first := len(taps) - count
	if leads[resp].Index >= 0 {
		taps = append(taps, pipeline.Tap{Lead: leads[resp], Slow: true})
	}
	in, err := pipeline.NewInput(channels, taps, rhythm.Steps)
	if err != nil {
		return nil, err
	}
	f := &front{Input: in, layout: l, quality: rhythm.NewSpectra(in.Signals[:count]...), row: make([]float64, l.width())}
	for input := range resp {
		if leads[input].Index < 0 {
			continue
		}
		e, err := l.extractor()
		if err != nil {
			return nil, err
		}
		f.eeg = append(f.eeg, eegLead{extractor: e, input: input, signal: in.Signals[first+len(f.eeg)]})
	}
	if leads[resp].Index >= 0 {
		f.breath = newBreath(in.Signals[len(taps)-1])
	}
	return f, nil
}

func (f *front) reset() {
	f.Reset()
	f.quality.Reset()
	for i := range f.eeg {
		f.eeg[i].forget()
		f.eeg[i].spoilt = 0
	}
	if f.breath != nil {
		f.breath.reset()
	}
	f.ago = 0
}

// span returns the stretch of time of the latest window.
func (f *front) span() (start, end float64) {
	end = f.Time() - f.eeg[0].signal.Delay - float64(f.ago)/f.rate
	return end - float64(f.window)/f.rate, end
}

// step takes the input's current step. Unless it ends a window, no input is good.
func (f *front) step() {
	f.quality.Push()
	f.quality.Update()
	f.ago += int(f.rate) / rhythm.Steps
	due := f.ago >= f.hop
	f.ago %= f.hop
	f.good, f.sound, f.fault = 0, 0, ""
	for i := range f.eeg {
		l := &f.eeg[i]
		l.push(l.signal.Samples)
		if fault := cmp.Or(l.signal.Fault, f.quality.Fault(i)); fault != "" {
			f.fault, l.spoilt = cmp.Or(f.fault, fault), f.Time()
			l.forget()
			continue
		}
		seconds := float64(f.window) / f.rate
		ready, fault := l.signal.Ready(seconds)
		if f.fault = cmp.Or(f.fault, fault); fault != "" {
			continue
		}
		f.sound |= 1 << l.input
		if due && ready && f.quality.Good(i) && f.Time()-l.spoilt >= seconds+float64(f.ago)/f.rate {
			l.features(f.row[l.input*f.perLead:][:f.perLead], f.ago)
			f.good |= 1 << l.input
		}
	}
	if f.breath != nil {
		f.breath.push(f.Every(rhythm.Steps))
		if v, ok := f.breath.regularity(); ok {
			f.row[len(f.row)-1] = v
			f.good, f.sound = f.good|1<<resp, f.sound|1<<resp
		}
	}
}

// gather stores the given columns of row in dst, and returns it.
func gather(dst, row []float64, columns []int) []float64 {
	dst = slices.Grow(dst[:0], len(columns))
	for _, c := range columns {
		dst = append(dst, row[c])
	}
	return dst
}
