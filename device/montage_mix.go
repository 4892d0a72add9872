package device

import (
	"fmt"
	"math"
	"slices"
)

const (
	// clippedRun is the number of equal samples at a converter's limit that mean clipping.
	// A file's limits are often just its extremes, which single samples reach.
	clippedRun = 3

	// An electrode is flat after flatSeconds of equal samples, and no fewer than flatRun.
	flatSeconds = 0.5
	flatRun     = 16
)

// A mixer computes the channels of a montage.
type mixer struct {
	channels     []Channel // of the result
	inputs       []mixerInput
	subtractions []subtraction
}

// A mixerInput is a channel of the source, with the state of its checks.
type mixerInput struct {
	Channel
	used      bool
	last      float64
	run       int // of samples equal to last
	noContact bool

	// The present block, with NaN where it clips and, for active, also where it is flat.
	// A flat reference is no fault: files often hold the recording reference as zeros.
	reference, active []float64
}

// A subtraction takes the mean of some inputs from others.
type subtraction struct {
	reference   []int
	differences []difference
	mean        []float64
}

// A difference is an input, less a reference, and the channel that it becomes.
type difference struct{ active, output int }

// subtract adds a subtraction, and describes its outputs.
func (mix *mixer) subtract(reference []int, differences ...difference) error {
	used := slices.Clone(reference)
	for _, d := range differences {
		used = append(used, d.active)
	}
	first := mix.inputs[differences[0].active]
	for _, c := range used {
		switch in := &mix.inputs[c]; {
		case in.Err != nil:
			return fmt.Errorf("channel %.40q: %w", in.Label, in.Err)
		case in.Rate != first.Rate || in.Unit != first.Unit:
			return fmt.Errorf("%.40q is in %.16q at %g Hz, and %.40q in %.16q at %g Hz", first.Label, first.Unit, first.Rate, in.Label, in.Unit, in.Rate)
		default:
			in.used = true
		}
	}
	for _, d := range differences {
		// A difference does not clip at any one value, so its limits are unknown.
		mix.channels[d.output] = Channel{Label: mix.channels[d.output].Label, Rate: first.Rate, Unit: first.Unit}
	}
	mix.subtractions = append(mix.subtractions, subtraction{reference: reference, differences: differences})
	return nil
}

// take copies and checks what is needed of a block of the source, and widens the block
// to the montage's channels.
func (mix *mixer) take(b *Block) {
	for c := range mix.inputs {
		if in := &mix.inputs[c]; in.used {
			in.check(b.Samples[c])
			in.noContact = c < len(b.NoContact) && b.NoContact[c]
		}
	}
	flagged := len(b.NoContact)
	b.Samples, b.NoContact = resize(b.Samples, len(mix.channels)), resize(b.NoContact, len(mix.channels))
	clear(b.NoContact[min(flagged, len(b.NoContact)):])
}

// give overwrites the computed channels of the block that was taken.
func (mix *mixer) give(b *Block) {
	for i := range mix.subtractions {
		s := &mix.subtractions[i]
		noContact := s.average(mix.inputs)
		for _, d := range s.differences {
			in := &mix.inputs[d.active]
			x := append(b.Samples[d.output][:0], in.active...)
			for j := range x {
				if j >= len(s.mean) {
					x[j] = math.NaN()
				} else if x[j] -= s.mean[j]; math.IsInf(x[j], 0) {
					x[j] = math.NaN()
				}
			}
			b.Samples[d.output], b.NoContact[d.output] = x, noContact || in.noContact
		}
	}
}

// check takes the next samples.
func (in *mixerInput) check(samples []float64) {
	in.reference, in.active = append(in.reference[:0], samples...), append(in.active[:0], samples...)
	margin, flat := 1e-6*(in.Max-in.Min), max(flatRun, flatSeconds*in.Rate)
	for i, x := range samples {
		if x != in.last {
			in.last, in.run = x, 0
		}
		in.run = min(in.run, math.MaxInt-1) + 1
		if in.run >= clippedRun && (math.Abs(x-in.Min) < margin || math.Abs(x-in.Max) < margin) {
			in.reference[i], in.active[i] = math.NaN(), math.NaN()
		} else if float64(in.run) >= flat {
			in.active[i] = math.NaN()
		}
	}
}

// average computes the mean of the reference, and reports whether any of it is without contact.
func (s *subtraction) average(inputs []mixerInput) (noContact bool) {
	s.mean = resize(s.mean, len(inputs[s.reference[0]].reference))
	clear(s.mean)
	for _, c := range s.reference {
		x := inputs[c].reference
		s.mean = s.mean[:min(len(s.mean), len(x))]
		for i := range s.mean {
			s.mean[i] += x[i]
		}
		noContact = noContact || inputs[c].noContact
	}
	for i := range s.mean {
		s.mean[i] /= float64(len(s.reference))
	}
	return noContact
}

// A montaged is a source as seen through a montage.
type montaged struct {
	Source
	info Info
	mix  *mixer
}

func (m *montaged) Info() Info { return m.info }

func (m *montaged) Read(b *Block) error {
	if err := m.Source.Read(b); err != nil {
		return err
	}
	m.mix.take(b)
	m.mix.give(b)
	return nil
}
