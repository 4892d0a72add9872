package evidence

import (
	"cmp"
	"slices"

	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/internal/rhythm"
)

// A Frame is the features of one step.
type Frame struct {
	Time float64
	Rows []Row // of the leads that are good

	// Alpha is the log power of its peak on the rearmost leads, or NaN if they are not good
	// or are on the forehead.
	Alpha float64

	Usual bool // whether the step counts toward what is usual for the wearer

	Watched bool // whether an ocular lead is good
	Edges   []Edge

	// The usual size in µV of a change of the ocular signal over 0.1 s, and over 0.5 s.
	Slope, Sway float64

	Wearer Wearer
}

// maxEdges is the most edges that are read in a step.
const maxEdges = 3

// A Front turns signals into frames.
type Front struct {
	sites     []Site
	rearmost  Region
	spectra   *rhythm.Spectra
	derived   []derivation
	baselines []baseline // of the leads, and then of those derived
	faults    []string   // of the leads
	edges     edgeFinder
	wearer    *wearerReader // nil without calibration

	frame Frame
	mixer mixer
}

// NewFront returns a front for signals at [rhythm.Rate], in an input of [Steps] steps a
// second.
func NewFront(signals []*pipeline.Signal, sites []Site) *Front {
	f := &Front{
		sites: sites, spectra: rhythm.NewSpectra(signals...), derived: derive(sites),
		faults: make([]string, len(signals)), edges: newEdgeFinder(signals, sites),
	}
	f.rearmost = rearmost(sites)
	f.baselines = make([]baseline, len(sites)+len(f.derived))
	f.frame = Frame{Rows: make([]Row, 0, len(f.baselines)), Edges: make([]Edge, 0, maxEdges)}
	f.mixer = newMixer(f.spectra.Bins(0))
	return f
}

// Reset forgets the stream.
func (f *Front) Reset() {
	f.spectra.Reset()
	clear(f.baselines)
	clear(f.faults)
	for i := range f.derived {
		f.derived[i].reset()
	}
	f.edges.reset()
	if f.wearer != nil {
		f.wearer.reset()
	}
}

// Step returns the frame of the input's step that ends at the given time. It is valid
// until the next call. During a long closure only one step in 32 is taken as usual, or closed
// eyes would come to be so.
func (f *Front) Step(now float64, longClosure bool) *Frame {
	f.spectra.Push()
	f.spectra.Update()
	fr := &f.frame
	fr.Time, fr.Rows, fr.Usual = now, fr.Rows[:0], !longClosure || int64(now*Steps)%32 == 0
	for i, s := range f.sites {
		f.faults[i] = f.spectra.Fault(i)
		f.add(&f.baselines[i], s.Region, f.spectra.Bins(i), f.spectra.Good(i))
	}
	fr.Alpha = f.alpha()
	var bridged bool
	for i := range f.derived {
		d := &f.derived[i]
		good, joined := f.mixer.mix(d, f.spectra)
		f.add(&f.baselines[len(f.sites)+i], d.region, f.mixer.out, good)
		bridged = bridged || joined
	}
	fr.Edges, fr.Watched = f.edges.step(fr.Edges[:0], now, func(i int) bool { return f.faults[i] == "" })
	fr.Slope, fr.Sway = f.edges.slope, f.edges.sway
	if fr.Wearer = (Wearer{}); f.wearer != nil {
		fr.Wearer = f.wearer.read(bridged)
	}
	return fr
}

// Replay returns the frames of a whole recording, through the input whose signals f reads.
func (f *Front) Replay(in *pipeline.Input, r *device.Recording) []Frame {
	frames := make([]Frame, 0, int(r.Duration()*Steps))
	f.Reset()
	_ = in.Replay(r, func() error { // which gives no error
		frame := *f.Step(in.Time(), false)
		frame.Rows, frame.Edges = slices.Clone(frame.Rows), slices.Clone(frame.Edges)
		frames = append(frames, frame)
		return nil
	})
	return frames
}

// add gives the frame a row for a lead if it is good.
func (f *Front) add(b *baseline, region Region, spectrum []float64, good bool) {
	if !good {
		b.run = 0
		return
	}
	rows := f.frame.Rows[:len(f.frame.Rows)+1]
	b.add(&rows[len(rows)-1], region, spectrum, f.frame.Usual)
	f.frame.Rows = rows
}

func (f *Front) alpha() float64 {
	var sum, n float64
	for i, s := range f.sites {
		if s.Region == f.rearmost && s.Region != Frontal && f.spectra.Good(i) {
			sum, n = sum+f.baselines[i].peak(), n+1
		}
	}
	return sum / n
}

// Fault returns why the i-th signal is unusable, or "".
func (f *Front) Fault(i int) string { return f.faults[i] }

// Trouble returns the first fault of any signal, and whether some signal that is not
// good has none, as it is only starting or disturbed for a moment.
func (f *Front) Trouble() (fault string, passing bool) {
	for _, own := range f.faults {
		fault, passing = cmp.Or(fault, own), passing || own == ""
	}
	return fault, passing
}

// Powers returns the band powers of the first good signal, or NaNs.
func (f *Front) Powers() features.BandPowers { return f.spectra.FirstPowers() }
