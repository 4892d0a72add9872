package perclos

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/features/ica"
	"github.com/vigil/vigil/internal/rhythm"
)

const stepSamples = rhythm.Rate / rhythm.Steps

var (
	forehead = []string{"Fp1", "Fp2", "Fpz", "AF3", "AF4", "AF7", "AF8"}

	// scalp are the other leads that help to tell the blinks from the EEG.
	scalp = []string{"F7", "F3", "Fz", "F4", "F8", "FC5", "FC6", "T7", "C3", "Cz", "C4", "T8", "P7", "P3", "Pz", "P4", "P8", "O1", "Oz", "O2"}
)

// A track is the whole of one lead, resampled and with no delay.
type track struct {
	lead            detect.Lead
	name            string
	ranked, frontal bool
	samples         []float64

	// At each step: whether the signal is free of faults, and of artefacts too.
	sound, good []bool
}

// A head is the tracks of a recording. The models read the first.
type head []*track

// newHead reads the given lead and the ranked ones of r and, if asked, those that
// the removal of blinks needs.
func newHead(ctx context.Context, r *device.Recording, lead detect.Lead, ranked []string, blinks bool) (head, error) {
	h := head{{lead: lead, name: lead.Label, ranked: true}}
	for _, label := range ranked {
		if t := h.find(r.Channels, label); t != nil {
			t.name, t.ranked = label, true
		}
	}
	// The polarity of a VEOG may differ from the forehead's, so they are not mixed.
	for _, labels := range [][]string{forehead, {"VEOG"}} {
		if !blinks || slices.ContainsFunc(h, isFrontal) {
			break
		}
		for _, label := range labels {
			if t := h.find(r.Channels, label); t != nil {
				t.frontal = true
			}
		}
	}
	if slices.ContainsFunc(h, isFrontal) {
		for _, label := range scalp {
			h.find(r.Channels, label)
		}
	}
	return h, h.read(ctx, r)
}

func isFrontal(t *track) bool { return t.frontal }

// find returns the track of a channel, which it adds if need be, or nil if there is
// no such channel of EEG.
func (h *head) find(channels []device.Channel, label string) *track {
	c := device.Find(channels, label)
	if c < 0 || channels[c].Err != nil || channels[c].Rate < pipeline.MinRate {
		return nil
	}
	if i := slices.IndexFunc(*h, func(t *track) bool { return t.lead.Index == c }); i >= 0 {
		return (*h)[i]
	}
	t := &track{lead: detect.Lead{Role: eegRole.Name, Label: channels[c].Label, Index: c}}
	*h = append(*h, t)
	return t
}

func (h head) read(ctx context.Context, r *device.Recording) error {
	taps := make([]pipeline.Tap, len(h))
	for i, t := range h {
		taps[i] = pipeline.Tap{Lead: t.lead, Rate: rhythm.Rate}
	}
	in, err := pipeline.NewInput(r.Channels, taps, rhythm.Steps)
	if err != nil {
		return err
	}
	spectra := rhythm.NewSpectra(in.Signals...)
	err = in.Replay(r, func() error {
		spectra.Push()
		spectra.Update()
		for i, t := range h {
			s := in.Signals[i]
			t.samples = append(t.samples, s.Samples...)
			t.sound, t.good = append(t.sound, s.Clean >= 1), append(t.good, spectra.Good(i))
		}
		return ctx.Err()
	})
	for i, t := range h {
		t.samples = advance(t.samples, in.Signals[i].Delay, len(t.good)*stepSamples)
	}
	return err
}

// advance undoes a delay in place, and returns n samples. The last stands for those
// that have not come through.
func advance(x []float64, seconds float64, n int) []float64 {
	if len(x) == 0 {
		return make([]float64, n)
	}
	last := x[len(x)-1]
	x = slices.Delete(x, 0, min(int(math.Round(seconds*rhythm.Rate)), len(x)))
	for len(x) < n {
		x = append(x, last)
	}
	return x[:n]
}

const (
	// One lead that is often at fault would spoil all that it is mixed with.
	leastSoundShare = 0.9

	// The blink settles in a few iterations, and the other components do not matter.
	icaIterations = 40
	mostICARows   = 30000
)

// removeBlinks subtracts the independent component that holds the blinks, and
// reports whether there was one.
func (h head) removeBlinks(ctx context.Context) (bool, error) {
	mixed := slices.DeleteFunc(slices.Clone(h), func(t *track) bool {
		return float64(count(t.sound)) < leastSoundShare*float64(len(t.sound))
	})
	var frontal []int
	for i, t := range mixed {
		if t.frontal {
			frontal = append(frontal, i)
		}
	}
	if len(frontal) == 0 || len(frontal) == len(mixed) || !slices.Contains(mixed, h[0]) {
		return false, nil
	}
	sound := slices.Clone(mixed[0].sound)
	for _, t := range mixed {
		and(sound, t.sound)
	}
	model, err := mixed.unmix(ctx, sound, frontal)
	if errors.Is(err, ica.ErrNoBlink) {
		return false, nil
	} else if err != nil {
		return false, fmt.Errorf("removing blinks: %w", err)
	}

	sample := make([]float64, len(mixed))
	for n := range h[0].samples {
		for i, t := range mixed {
			sample[i] = t.samples[n]
		}
		for i, v := range model.Clean(sample, sample) {
			mixed[i].samples[n] = v
		}
	}
	for _, t := range mixed {
		and(t.good, sound)
	}
	return true, nil
}

// unmix returns a model that removes the blinks, fitted to the sound steps.
func (h head) unmix(ctx context.Context, sound []bool, frontal []int) (*ica.Model, error) {
	var rows []int
	for n := 0; n < len(h[0].samples); n += 1 + len(h[0].samples)/mostICARows {
		if sound[n/stepSamples] {
			rows = append(rows, n)
		}
	}
	if len(rows) < 20*len(h)*len(h) {
		return nil, ica.ErrNoBlink
	}
	highPass, err := filter.HighPass(2, 1, rhythm.Rate) // drift would take up components
	if err != nil {
		return nil, err
	}
	x, filtered := mat.NewDense(len(rows), len(h), nil), make([]float64, len(h[0].samples))
	for i, t := range h {
		highPass.ZeroPhase(filtered, t.samples)
		for row, n := range rows {
			x.Set(row, i, filtered[n])
		}
	}
	model, err := ica.Fit(ctx, x, ica.Settings{MaxIterations: icaIterations})
	if err != nil {
		return nil, err
	}
	blink, err := model.Blink(frontal...)
	if err != nil {
		return nil, err
	}
	return model.Without(blink)
}

func count(flags []bool) (n int) {
	for _, set := range flags {
		if set {
			n++
		}
	}
	return n
}

// and clears each of dst that is not set in flags.
func and(dst, flags []bool) {
	for i, set := range flags {
		dst[i] = dst[i] && set
	}
}
