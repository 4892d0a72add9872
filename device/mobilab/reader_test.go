package mobilab

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
)

var two = Settings{Channels: []int{1, 3}}

func open(r io.Reader) (device.Source, error) { return NewReader(r, two) }

// frames returns n frames of two channels: a tone with noise, clipped.
func frames(n int, hz, counts, noise float64) []byte {
	rng := rand.New(rand.NewPCG(1, 1))
	var p []byte
	for i := range 2 * n {
		v := counts*math.Sin(2*math.Pi*hz*float64(i/2)/rate) + noise*rng.NormFloat64()
		p = binary.LittleEndian.AppendUint16(p, uint16(int16(max(math.MinInt16, min(v, math.MaxInt16)))))
	}
	return p
}

func eeg(n int) []byte { return frames(n, 10, 1500, 200) }

func TestConformance(t *testing.T) {
	devicetest.Run(t, devicetest.Case{Open: open, Data: eeg(260)})
	devicetest.Steady(t, devicetest.Case{Open: open, Data: eeg(rate)})
}

func TestFrames(t *testing.T) {
	r, err := NewReader(bytes.NewReader([]byte{1, 1, 0xfe, 0xff, 0x81, 0x80, 7}), Settings{Channels: []int{2, 8}, Scale: []float64{0.5, 2}, Digital: true})
	require.NoError(t, err)
	got := devicetest.Read(t, r)
	assert.Equal(t, [][]float64{{128.5}, {-4}, {0x8081}}, got.Samples)
	assert.Equal(t, device.Channel{Label: "Ch8", Rate: 256, Unit: "uV", Min: -65536, Max: 65534}, got.Info.Channels[1])
	assert.True(t, got.Info.Channels[2].Aux)
	assert.EqualValues(t, 1, got.Status.SkippedBytes)
	assert.NoError(t, r.Stop())
	assert.InDelta(t, 19, devicetest.Decode(t, open, []byte{0xe8, 3, 0, 0}).Samples[0][0], 1e-12)
}

func TestBadSettings(t *testing.T) {
	for _, s := range []Settings{
		{Channels: []int{0}}, {Channels: []int{9}}, {Channels: []int{2, 1}}, {Channels: []int{1, 1}},
		{Scale: []float64{1, 2}}, {Scale: []float64{0}}, {Scale: []float64{math.NaN()}}, {Scale: []float64{math.Inf(1)}}, {Digital: true},
	} {
		p := new(devicetest.Peer)
		_, err := Start(p, s)
		assert.ErrorContains(t, err, "mobilab: ", "%+v", s)
		assert.Empty(t, p.Commands)
	}
}

func TestSlipIsNoticedWithinASecond(t *testing.T) {
	for _, data := range [][]byte{eeg(4 * rate), frames(4*rate, 10, 300, 30), frames(4*rate, 50, 3000, 200)} {
		for at := 4 * rate; at < 6*rate; at += 37 {
			r, _ := open(bytes.NewReader(slices.Delete(slices.Clone(data), at, at+1)))
			got := devicetest.Read(t, r)
			require.ErrorIs(t, got.Err, ErrSlipped)
			assert.LessOrEqual(t, got.Len(), at/4+rate)
		}
	}
}

func TestWildSignalsAreNotSlips(t *testing.T) {
	for _, hz := range []float64{0.3, 10, 50, 60, 64, 127} {
		for _, counts := range []float64{0, 100, 30000, 1e5, 1e7} {
			for _, noise := range []float64{0, 3, 3000, 1e6} {
				devicetest.Decode(t, open, frames(4*rate, hz, counts, noise))
			}
		}
	}
}

// A port is a peer that can discard its input, as a serial port can.
type port struct{ *devicetest.Peer }

func (p port) ResetInputBuffer() error { p.Pending.Reset(); return nil }

func TestStart(t *testing.T) {
	running := func() *devicetest.Peer {
		return &devicetest.Peer{Replies: map[string][]string{"\x62": {"old"}, "\x63\xa0\x20": {"\x63"}, "\x61": {string(eeg(5))}}}
	}
	synctest.Test(t, func(t *testing.T) {
		p := running()
		r, err := Start(port{p}, two)
		require.NoError(t, err)
		assert.Equal(t, devicetest.Decode(t, open, eeg(5)).Samples, devicetest.Read(t, r).Samples)
		require.NoError(t, r.Stop())
		assert.Equal(t, []string{"\x62", "\x63\xa0\x20", "\x61", "\x62"}, p.Commands)

		host, far := net.Pipe()
		go func() {
			defer func() { _ = far.Close() }()
			for _, reply := range []string{"old", "\x63", string(eeg(5))} {
				_, _ = far.Read(make([]byte, 3))
				_, _ = io.WriteString(far, reply)
			}
		}()
		r, err = Start(host, two)
		require.NoError(t, err)
		assert.Equal(t, 5, devicetest.Read(t, r).Len())
	})
	_, err := Start(running(), two)
	assert.ErrorContains(t, err, "with 0x6f, not 0x63")
	_, err = Start(new(devicetest.Peer), two)
	assert.ErrorContains(t, err, "did not acknowledge")
	_, err = Start(&devicetest.Peer{Broken: true}, two)
	assert.ErrorIs(t, err, io.ErrClosedPipe)
}

func FuzzReader(f *testing.F) {
	devicetest.Fuzz(f, devicetest.Case{Open: open, Data: eeg(3)}, eeg(130)[1:])
}

func BenchmarkReader(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: open, Data: eeg(60 * rate)})
}
