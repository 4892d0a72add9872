// Package frames makes a source of a table of samples at one rate whose labels are known
// from the start, which is what BrainVision and EEGLAB files come to.
package frames

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/problem"
)

// Limits that the formats share.
const (
	MaxChannels = 4096
	MaxRate     = 1e6
	MinRate     = 1e-3
	MaxLabels   = 1 << 20
)

// blockSize is about the most samples in a block, over all channels.
const blockSize = 1 << 16

// A Decoder appends up to n samples to every channel of dst, the same number to each. It
// may return an error along with them, which is io.EOF at the end.
type Decoder func(dst [][]float64, n int) error

// A Source does all that [device.Source] asks, given a decoder.
type Source struct {
	Info     device.Info
	Decode   Decoder
	Scales   []float64 // for each channel; nil for 1
	Labels   []device.Label
	Claimed  int64 // the samples of a channel, by the header; zero if it does not say
	Problems problem.Log
	Name     string // begins each error

	done, lost int64
	err        error
}

// Status is as in [device.Source].
func (s *Source) Status() device.Status {
	return device.Status{Lost: s.lost, Problems: s.Problems.List()}
}

// Read is as in [device.Source]. The labels come with the first block.
func (s *Source) Read(b *device.Block) error {
	b.Reset(len(s.Info.Channels))
	b.Labels, s.Labels = append(b.Labels, s.Labels...), nil
	for s.err == nil && len(b.Samples[0]) == 0 {
		err := s.Decode(b.Samples, max(1, blockSize/len(b.Samples)))
		s.scale(b.Samples)
		s.done += int64(len(b.Samples[0]))
		if errors.Is(err, io.EOF) {
			if s.err = io.EOF; s.Claimed > 0 && s.done != s.Claimed {
				s.Problems.Addf("the header counts %d samples, but the data hold %d", s.Claimed, s.done)
			}
		} else if err != nil {
			s.err = fmt.Errorf("%s: after %d samples: %w", s.Name, s.done, err)
		}
	}
	if len(b.Samples[0]) > 0 || len(b.Labels) > 0 {
		return nil
	}
	return s.err
}

// scale brings samples to their unit, and counts the instants at which all are lost.
func (s *Source) scale(samples [][]float64) {
	for c, x := range samples {
		k := 1.0
		if s.Scales != nil {
			k = s.Scales[c]
		}
		for i, v := range x {
			if x[i] = k * v; math.IsInf(x[i], 0) {
				x[i] = math.NaN()
			}
		}
	}
	for i := range samples[0] {
		c := 0
		for c < len(samples) && math.IsNaN(samples[c][i]) {
			c++
		}
		if c == len(samples) {
			s.lost++
		}
	}
}
