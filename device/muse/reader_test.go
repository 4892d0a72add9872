package muse

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
)

func open(r io.Reader) (device.Source, error) { return NewReader(r, Settings{}) }

func count(sequence, channel, i int) int { return (sequence*perPacket + i + 1000*channel) & 0xfff }

func record(sequence, channel int) []byte {
	p := append([]byte(prefix), byte(idFirstEEG+channel), byte(sequence>>8), byte(sequence))
	for i := 0; i < perPacket; i += 2 {
		a, b := count(sequence, channel, i), count(sequence, channel, i+1)
		p = append(p, byte(a>>4), byte(a<<4|b>>8), byte(b))
	}
	return p
}

// records sends the channels in the order that a headband does.
func records(from, to int) []byte {
	var p []byte
	for s := from; s < to; s++ {
		p = append(p, slices.Concat(record(s, 3), record(s, 2), record(s, 0), record(s, 1))...)
	}
	return p
}

func TestConformance(t *testing.T) {
	devicetest.Run(t, devicetest.Case{Open: open, Data: records(65532, 65542), Slack: perPacket, Recovers: 2 * perPacket})
	devicetest.Steady(t, devicetest.Case{Open: open, Data: records(0, 20)})
}

func TestSamples(t *testing.T) {
	got := devicetest.Decode(t, func(r io.Reader) (device.Source, error) { return NewReader(r, Settings{Aux: true}) },
		slices.Concat(record(0, 4), record(1, 4), records(0, 2)))
	require.Equal(t, 2*perPacket, got.Len())
	for c, x := range got.Samples {
		for i, v := range x {
			assert.Equal(t, float64(count(0, c, i)-2048)*0.48828125, v)
		}
	}
	assert.Zero(t, got.Status)
}

func TestLoss(t *testing.T) {
	var oneSilent []byte
	for s := range 30 {
		oneSilent = slices.Concat(oneSilent, record(s, 0), record(s, 1), record(s, 3))
	}
	for name, c := range map[string]struct {
		data               []byte
		packets, lost, nan int // nan is for TP9
	}{
		"one packet":     {slices.Concat(records(0, 2), record(2, 0), record(2, 1), record(2, 3), records(3, 5)), 5, 1, 0},
		"short gap":      {slices.Concat(records(0, 2), records(12, 14)), 14, 10, 10},
		"long gap":       {slices.Concat(records(0, 2), records(1000, 1002)), 1002, 998, 998},
		"absurd gap":     {slices.Concat(records(0, 2), records(30000, 30002)), 5, 1, 1},
		"restart":        {slices.Concat(records(500, 502), records(0, 2)), 5, 1, 1},
		"stray sequence": {slices.Concat(records(0, 2), record(700, 1), records(2, 4)), 4, 0, 0},
		"stray first":    {slices.Concat(record(700, 1), records(0, 4)), 4, 0, 0},
		"repeat":         {slices.Concat(records(0, 2), records(1, 4)), 4, 0, 0},
		"noise":          {slices.Concat(records(0, 2), devicetest.Noise(999), records(2, 4)), 4, 0, 0},
		"silent channel": {oneSilent, 30, 30, 0},
		"no EEG":         {record(0, idTelemetry-idFirstEEG), 0, 0, 0},
	} {
		got := devicetest.Decode(t, open, c.data)
		assert.Equal(t, c.packets*perPacket, got.Len(), name)
		assert.EqualValues(t, c.lost*perPacket, got.Status.Lost, name)
		assert.Len(t, devicetest.NaNs(got.Samples[0]), c.nan*perPacket, name)
		assert.NotEmpty(t, got.Status.Problems, name)
	}
}

func TestReadings(t *testing.T) {
	var data []byte
	for uuid, value := range map[string][]byte{
		"273e000b-4c4d-454d-96be-f03bac821358": {0, 1, 0xa1, 0},
		"273E000A":                             {14: 0x40, 16: 0xe0, 19: 0},
		"273e0009":                             {19: 1},
		"273e0001":                             []byte("\x04{ok}"),
		"273e0013":                             nil,
	} {
		var err error
		data, err = AppendRecord(data, uuid, value)
		require.NoError(t, err)
	}
	r, err := NewReader(bytes.NewReader(data), Settings{})
	require.NoError(t, err)
	assert.EqualValues(t, 1, devicetest.Read(t, r).Status.UnknownPackets)
	assert.Equal(t, Readings{Battery: 80.5, Acceleration: [3]float64{1, -0.5, 0}, Rotation: [3]float64{2: 0.0074768}}, r.Readings())
	assert.NoError(t, r.Stop())

	for uuid, size := range map[string]int{"2a19": 20, "": 20, "273e0003": 19, "273e000b": 21} {
		_, err := AppendRecord(nil, uuid, make([]byte, size))
		assert.Error(t, err, uuid)
	}
}

func TestMatch(t *testing.T) {
	for i := range recordSize {
		assert.True(t, Match(records(0, 1)[i:i+51]), "offset %d", i)
	}
	noise := devicetest.Noise(2 * maxLead)
	assert.False(t, Match(noise))
	assert.False(t, Match(nil))
	_, err := open(bytes.NewReader(noise))
	assert.ErrorContains(t, err, "muse: no record")
}

func TestStart(t *testing.T) {
	p := &devicetest.Peer{Replies: map[string][]string{"\x02d\n": {string(records(0, 130))}}}
	r, err := Start(p, Settings{})
	require.NoError(t, err)
	assert.Equal(t, 130*perPacket, devicetest.Read(t, r).Len())
	require.NoError(t, r.Stop())
	assert.Equal(t, []string{"\x02h\n", "\x04p21\n", "\x02d\n", "\x02k\n", "\x02h\n"}, p.Commands)
	_, err = Start(&devicetest.Peer{Broken: true}, Settings{Aux: true})
	assert.ErrorIs(t, err, io.ErrClosedPipe)
}

func FuzzReader(f *testing.F) {
	devicetest.Fuzz(f, devicetest.Case{Match: Match, Open: open, Data: records(0, 2)})
}

func BenchmarkReader(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: open, Data: records(0, maxGap)})
}
