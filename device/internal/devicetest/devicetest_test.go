package devicetest

import (
	"fmt"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vigil/vigil/device"
)

// A toy reads a sample from each byte, and then lets fault spoil the outcome.
type toy struct {
	r     io.Reader
	err   error
	lost  int64
	fault func(*toy, *device.Block, error) error
}

func (s *toy) Info() device.Info {
	return device.Info{Format: "toy", Channels: []device.Channel{{Label: "x", Rate: 1}}}
}

func (s *toy) Status() device.Status { return device.Status{Lost: s.lost} }

func (s *toy) Read(b *device.Block) error {
	b.Reset(1)
	var buf [8]byte
	for s.err == nil && len(b.Samples[0]) == 0 {
		var n int
		n, s.err = s.r.Read(buf[:])
		for _, v := range buf[:n] {
			b.Samples[0] = append(b.Samples[0], float64(v))
		}
	}
	if len(b.Samples[0]) > 0 {
		return s.fault(s, b, nil)
	}
	return s.fault(s, b, s.err)
}

func toyCase(fault func(*toy, *device.Block, error) error) Case {
	return Case{
		Open:     func(r io.Reader) (device.Source, error) { return &toy{r: r, fault: fault}, nil },
		Data:     []byte("a sample for each byte"),
		Recovers: 5,
	}
}

func TestSoundDecoderPasses(t *testing.T) {
	Run(t, toyCase(func(_ *toy, _ *device.Block, err error) error { return err }))
}

func TestFaultsAreCaught(t *testing.T) {
	for want, fault := range map[string]func(*toy, *device.Block, error) error{
		"holds 0 samples": func(*toy, *device.Block, error) error { return nil },
		"has 2 channels":  func(_ *toy, b *device.Block, err error) error { b.Reset(2); return err },
		"counted as lost": func(s *toy, _ *device.Block, err error) error { s.lost = 1; return err },
		"status changed":  func(s *toy, _ *device.Block, err error) error { s.lost++; return err },
		"holds +Inf": func(_ *toy, b *device.Block, err error) error {
			b.Samples[0] = append(b.Samples[0], math.Inf(1))
			return err
		},
		"wraps io.EOF": func(_ *toy, _ *device.Block, err error) error {
			if err != nil {
				return fmt.Errorf("toy: %w", err)
			}
			return nil
		},
		"contact of channel 0 differs": func(_ *toy, b *device.Block, err error) error {
			b.NoContact[0] = len(b.Samples[0]) > 1
			return err
		},
	} {
		c := toyCase(fault)
		assert.ErrorContains(t, c.anyPieces(c.Data, 1), want)
	}
}
