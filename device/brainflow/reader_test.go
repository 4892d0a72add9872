package brainflow

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/datagram"
	"github.com/vigil/vigil/device/internal/devicetest"
)

// A sender makes the samples of a board. Row r of sample i holds 1000r + i.
type sender struct {
	rows  int
	rate  float64
	count func(i int) int
	burst int // samples that share a stamp
}

var (
	cyton = sender{24, 250, func(i int) int { return i % 256 }, 1}
	muse2 = sender{8, 256, func(i int) int { return (65500 + i/12) % 65536 }, 12}
)

func (s sender) samples(n int) (all [][]float64) {
	for i := range n {
		row := make([]float64, s.rows)
		for r := range s.rows - 2 {
			row[r] = float64(1000*r + i)
		}
		row[0], row[s.rows-2] = float64(s.count(i)), 1.7e9+float64((i/s.burst+1)*s.burst)/s.rate
		all = append(all, row)
	}
	return all
}

func encode(order binary.ByteOrder, samples [][]float64) (data []byte) {
	for batch := range slices.Chunk(samples, 3) {
		p, _ := binary.Append(nil, order, slices.Concat(batch...))
		data = datagram.Append(data, p)
	}
	return data
}

func opener(board string) devicetest.Opener {
	return func(r io.Reader) (device.Source, error) { return NewReader(r, Settings{Board: board}) }
}

func decode(t *testing.T, board string, samples [][]float64) *devicetest.Result {
	t.Helper()
	return devicetest.Decode(t, opener(board), encode(binary.LittleEndian, samples))
}

func session() devicetest.Case {
	samples := muse2.samples(27)
	samples[4][7] = 1
	return devicetest.Case{Open: opener("muse2"), Data: encode(binary.LittleEndian, samples)}
}

func TestConforms(t *testing.T) { devicetest.Run(t, session()) }
func FuzzReader(f *testing.F)   { devicetest.Fuzz(f, session()) }

func TestSteady(t *testing.T) {
	// The stamps must not step back within the test.
	devicetest.Steady(t, devicetest.Case{Open: opener("cyton"), Data: encode(binary.LittleEndian, cyton.samples(20000))})
}

func BenchmarkMinute(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: opener("cyton"), Data: encode(binary.LittleEndian, cyton.samples(60*250))})
}

func TestSamplesAndMarkers(t *testing.T) {
	samples := cyton.samples(6)
	samples[5][23], samples[2][1] = 2.5, math.Inf(1)
	clear(samples[3][1:9])
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		data := encode(order, samples)
		r := devicetest.Decode(t, opener("cyton"), append(data, data[len(data)/2:]...))
		require.Len(t, r.Samples, 8)
		assert.Equal(t, device.Channel{Label: "Ch8", Rate: 250, Unit: "uV"}, r.Info.Channels[7])
		assert.Equal(t, []float64{8004, 8005}, r.Samples[7][4:], "the repeated datagram is dropped")
		assert.Equal(t, []int{2, 3}, devicetest.NaNs(r.Samples[0]))
		assert.Equal(t, []device.Label{{Onset: 0.02, Name: "2.5"}}, r.Labels)
	}
}

func TestLoss(t *testing.T) {
	bursty := cyton
	bursty.burst = 125
	for board, s := range map[string]sender{
		"cyton":             cyton,
		"0":                 bursty,
		"CYTON_DAISY_BOARD": {32, 125, func(i int) int { return 2 * i % 256 }, 1},
		"ganglion":          {15, 200, func(i int) int { return 101 + i/2%100 }, 2},
		"Muse 2":            muse2,
		"brainbit-bled":     {8, 250, func(int) int { return 0 }, 1},
	} {
		for _, lost := range []int{0, 12, 264, 600} {
			r := decode(t, board, slices.Delete(s.samples(4000), 1500, 1500+lost))
			assert.EqualValues(t, lost, r.Status.Lost, board)
			assert.Len(t, r.Status.Problems, min(lost, 1), board)
			if assert.Len(t, r.Samples[0], 4000, board) {
				assert.Equal(t, []float64{2499, 3100}, []float64{r.Samples[0][1499], r.Samples[0][2100]}, board)
			}
		}
	}
}

func TestWrongRateIsReported(t *testing.T) {
	r := decode(t, "synthetic", sender{32, 500, cyton.count, 1}.samples(3000))
	assert.Contains(t, r.Status.Problems[0], "not the 250 Hz by which time is counted")
	src, err := NewReader(bytes.NewReader(encode(binary.LittleEndian, cyton.samples(3))), Settings{Board: "cyton", Rate: 500})
	require.NoError(t, err)
	assert.Equal(t, 500.0, src.Info().Channels[0].Rate)
}

func TestEveryBoard(t *testing.T) {
	for _, b := range boards {
		for _, name := range append([]string{strconv.Itoa(b.ids[0])}, b.names...) {
			r := decode(t, name, sender{b.rows, b.rate, func(int) int { return 0 }, 1}.samples(1))
			assert.Len(t, r.Samples, len(b.labels), name)
			assert.Equal(t, []float64{float64(1000 * b.first)}, r.Samples[0], name)
		}
	}
}

func TestRefusals(t *testing.T) {
	// Three samples of a Muse are as long as one of a Cyton, and end alike.
	data := encode(binary.LittleEndian, muse2.samples(3))
	for want, s := range map[string]Settings{
		"the samples have 8 rows, not the 24 of cyton; that fits muse2, muse-s": {Board: "cyton"},
		"does not name its board; give its ID or one of cyton, daisy":           {},
		`there is no board "99"`: {Board: "99"},
		"the rate is -1 Hz":      {Board: "muse2", Rate: -1},
	} {
		_, err := NewReader(bytes.NewReader(data), s)
		assert.ErrorContains(t, err, want)
	}
	_, err := opener("cyton")(bytes.NewReader(datagram.Append(nil, devicetest.Noise(576))))
	assert.ErrorContains(t, err, "a datagram of 576 bytes is not BrainFlow's")
}
