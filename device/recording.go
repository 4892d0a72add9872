package device

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"
)

// MaxRecording is the most samples, over all channels, that [ReadAll] holds in
// memory: 2 GiB, or a day of twelve channels at 256 Hz. Streaming has no limit.
const MaxRecording = 1 << 28

// A Recording is a whole stream in memory, as training needs it.
type Recording struct {
	Name     string // for messages
	Channels []Channel
	Samples  [][]float64 // a slice for each channel
	Labels   []Label
	Problems []string  // as in [Status]
	Start    time.Time // of the first sample; zero if unknown
}

// ReadAll reads src to its end. Samples taken without contact become NaN, and
// labels are sorted by onset. With an error it returns what came before it.
func ReadAll(src Source) (*Recording, error) {
	channels := src.Info().Channels
	r := &Recording{Channels: slices.Clone(channels), Samples: make([][]float64, len(channels)), Start: src.Info().Start}
	err := r.fill(src)
	slices.SortStableFunc(r.Labels, func(a, b Label) int { return cmp.Compare(a.Onset, b.Onset) })
	r.Problems = src.Status().Problems
	return r, err
}

func (r *Recording) fill(src Source) error {
	var b Block
	claimed := src.Info().Duration
	for total := 0; ; {
		if err := src.Read(&b); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		for _, x := range b.Samples {
			total += len(x)
		}
		if total > MaxRecording {
			return fmt.Errorf("device: the recording has more than %d samples, too many to hold in memory", MaxRecording)
		}
		for c, x := range b.Samples {
			if c < len(b.NoContact) && b.NoContact[c] {
				for i := range x {
					x[i] = math.NaN()
				}
			}
			expected := claimed * r.Channels[c].Rate
			if n := float64(len(r.Samples[c]) + len(x)); n > expected+0.5 && total > MaxRecording/16 {
				// Small steps would leave garbage of twice the limit.
				expected = n * min(4, MaxRecording/float64(total))
			}
			r.Samples[c] = append(reserve(r.Samples[c], len(x), expected), x...)
		}
		r.Labels = append(r.Labels, b.Labels...)
	}
}

// reserve makes room in x for n more samples. It reaches the claimed length in few
// steps, each at most 16 times what has been read, so that a true claim saves
// copying and a false one costs little.
func reserve(x []float64, n int, claimed float64) []float64 {
	need := float64(len(x) + n)
	if len(x)+n <= cap(x) || !(need <= claimed+0.5 && claimed <= MaxRecording) {
		return x
	}
	for claimed > 16*need {
		claimed /= 16
	}
	return append(make([]float64, 0, int(claimed)+1), x...)
}

// Duration returns the length in seconds of the longest channel.
func (r *Recording) Duration() float64 {
	var d float64
	for c, x := range r.Samples {
		if c < len(r.Channels) && r.Channels[c].Rate > 0 {
			d = max(d, float64(len(x))/r.Channels[c].Rate)
		}
	}
	return d
}

// Slice returns the part of r from start up to end, in seconds. It shares the
// samples of r. Labels are cut to fit, and count from start.
func (r *Recording) Slice(start, end float64) *Recording {
	start = max(start, 0)
	end = max(start, end)
	part := &Recording{Name: r.Name, Channels: r.Channels, Samples: make([][]float64, len(r.Channels))}
	if !r.Start.IsZero() {
		part.Start = r.Start.Add(time.Duration(min(start, r.Duration()) * float64(time.Second)))
	}
	for c := range part.Samples {
		part.Samples[c] = r.between(c, start, end)
	}
	for _, l := range r.Labels {
		if l.Onset < end && (l.Onset >= start || l.End() > start) {
			onset := max(l.Onset, start)
			part.Labels = append(part.Labels, Label{Onset: onset - start, Duration: min(l.End(), end) - onset, Name: l.Name})
		}
	}
	return part
}

// between returns the samples of channel c taken from start up to end.
func (r *Recording) between(c int, start, end float64) []float64 {
	if c >= len(r.Samples) {
		return nil
	}
	x := r.Samples[c]
	index := func(t float64) int {
		// The allowance keeps rounding from passing a sample taken exactly at t.
		if i := math.Ceil(t*r.Channels[c].Rate - 1e-6); i > 0 {
			return int(min(i, float64(len(x))))
		}
		return 0
	}
	hi := index(end)
	return x[min(index(start), hi):hi:hi]
}

// Source returns a source that replays r in blocks of one second. The labels
// come with the first block.
func (r *Recording) Source() Source { return &replay{rec: r} }

type replay struct {
	rec    *Recording
	second float64
}

func (p *replay) Info() Info {
	return Info{Format: "memory", Start: p.rec.Start, Channels: p.rec.Channels}
}

func (p *replay) Status() Status { return Status{Problems: p.rec.Problems} }

func (p *replay) Read(b *Block) error {
	b.Reset(len(p.rec.Channels))
	if p.second == 0 {
		b.Labels = append(b.Labels, p.rec.Labels...)
	}
	size := len(b.Labels)
	for end := p.rec.Duration(); p.second < end || p.second == 0; {
		for c := range b.Samples {
			b.Samples[c] = append(b.Samples[c], p.rec.between(c, p.second, p.second+1)...)
			size += len(b.Samples[c])
		}
		p.second++
		if size > 0 {
			return nil
		}
	}
	return io.EOF
}
