package thinkgear

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
)

func open(r io.Reader) (device.Source, error) { return NewReader(r) }

func unhex(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

func packet(payload ...byte) []byte {
	sum := byte(0xff)
	for _, b := range payload {
		sum -= b
	}
	return slices.Concat([]byte{sync, sync, byte(len(payload))}, payload, []byte{sum})
}

// raws returns n raw packets, which count from zero in steps of three.
func raws(n int) []byte {
	var p []byte
	for i := range n {
		p = append(p, packet(codeRaw, 2, byte(3*i>>8), byte(3*i))...)
	}
	return p
}

func summary(poor byte) []byte {
	return packet(slices.Concat([]byte{codePoorSignal, poor, codeBands, 24}, make([]byte, 24), []byte{4, 50, 5, 60})...)
}

var packets = devicetest.Case{Open: open, Data: slices.Concat(raws(30), summary(200), raws(40)), Recovers: 30}

func TestConformance(t *testing.T) { devicetest.Run(t, packets) }

func TestNoAllocation(t *testing.T) {
	second := slices.Concat(raws(rate), summary(0))
	devicetest.Steady(t, devicetest.Case{Open: open, Data: second})
	noisy := slices.Concat(raws(200), devicetest.Noise(99), raws(200), summary(0))
	devicetest.Steady(t, devicetest.Case{Open: open, Data: noisy})
}

func TestEveryCode(t *testing.T) {
	floats := []byte{codeFloatBands, 32}
	for i := range 8 {
		floats = binary.BigEndian.AppendUint32(floats, math.Float32bits(float32(i)+0.5))
	}
	for name, c := range map[string]struct {
		data []byte
		want Readings
	}{
		"summary": {
			unhex("AAAA20 0200 8318 001ED7 002912 0008FB 006B02 00250B 003421 001D13 001A4C 0457 054D FA"),
			Readings{Attention: 87, Meditation: 77, Bands: [8]float64{7895, 10514, 2299, 27394, 9483, 13345, 7443, 6732}},
		},
		"floats": {packet(floats...), Readings{Bands: [8]float64{0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5}}},
		"others": {
			packet(1, 126, 2, 26, 3, 72, 6, 130, 7, 0, 0x16, 99, 0x86, 2, 3, 0x20),
			Readings{Battery: 126, PoorSignal: 26, HeartRate: 72, Raw8: 130, Markers: 1, Blinks: 1, BlinkStrength: 99, RRInterval: 0.8},
		},
		"dongle":      {packet(0xd0, 2, 0x12, 0x34), Readings{Connected: true, Headset: 0x1234}},
		"long dongle": {packet(0xd0, 3, 0x12, 0x34, 0), Readings{Connected: true, Headset: 0x1234}},
		"standby":     {unhex("AAAA03D401002A AAAA03D4010129 AAAA02D3002C"), Readings{}},
	} {
		r, err := NewReader(bytes.NewReader(c.data))
		require.NoError(t, err, name)
		assert.Zero(t, devicetest.Read(t, r).Status.UnknownPackets, name)
		assert.Equal(t, c.want, r.Readings(), name)
	}
}

func TestUnknownRowsArePassedOver(t *testing.T) {
	got := devicetest.Decode(t, open, slices.Concat(
		unhex("AAAA02BA0441 AAAA02BC043F"), // from a MindWave Mobile+: rows that overrun
		packet(extension, extension, codeRaw, 2, 9, 9, 0x90, 1, 0, codeRaw, 2, 0xff, 0xfe),
		packet(extension), packet(codeRaw), packet(codeRaw, 1, 5), packet(codePoorSignal),
	))
	assert.Equal(t, []float64{-2 * scale}, got.Samples[0])
	assert.EqualValues(t, 7, got.Status.UnknownPackets)
	assert.Zero(t, got.Status.SkippedBytes)
}

func TestFindsSync(t *testing.T) {
	const sixteen = "AAAA0480020010 6D"
	for name, c := range map[string]struct {
		data         string
		count        float64
		skipped, bad int64
	}{
		"stray byte":        {"13" + sixteen, 16, 1, 0},
		"third sync":        {"AA" + sixteen, 16, 1, 0},
		"wrong checksum":    {"AAAA0480020010 6E" + sixteen, 16, 8, 1},
		"sample like sync":  {"AAAA048002AAAA 29", -21846, 0, 0},
		"false start":       {"AAAA05" + sixteen, 16, 3, 1},
		"false long start":  {"AAAAA9" + sixteen, 16, 3, 0},
		"impossible length": {"AAAAAB" + sixteen, 16, 3, 0},
	} {
		t.Run(name, func(t *testing.T) {
			got := devicetest.Decode(t, open, unhex(c.data))
			assert.Equal(t, []float64{c.count * 0.2197265625}, got.Samples[0])
			assert.Equal(t, c.skipped, got.Status.SkippedBytes)
			assert.Equal(t, c.bad, got.Status.BadPackets)
			devicetest.Run(t, devicetest.Case{Open: open, Data: unhex(c.data)})
		})
	}
}

func TestDamageDoesNotShiftTime(t *testing.T) {
	clean := slices.Concat(summary(0), raws(rate), summary(0), raws(rate), summary(0))
	const at = 36 + 8*100
	for i := range 8 {
		data := slices.Clone(clean)
		data[at+i] ^= 0x21
		got := devicetest.Decode(t, open, data)
		assert.Equal(t, 2*rate, got.Len())
		assert.Equal(t, []int{100}, devicetest.NaNs(got.Samples[0]), "byte %d of the packet", i)
	}
	for name, c := range map[string]struct {
		data []byte
		lost int64
	}{
		"noise added":      {slices.Insert(slices.Clone(clean), at, devicetest.Noise(500)...), 0},
		"packets dropped":  {slices.Delete(slices.Clone(clean), at, at+8*300), 300},
		"summary lost too": {slices.Delete(slices.Clone(clean), 36+8*500, 72+8*520), 20},
	} {
		got := devicetest.Decode(t, open, c.data)
		assert.Equal(t, 2*rate, got.Len(), name)
		assert.Equal(t, c.lost, got.Status.Lost, name)
		assert.NotEmpty(t, got.Status.Problems, name)
	}
}

func TestContact(t *testing.T) {
	got := devicetest.Decode(t, open, slices.Concat(raws(1), packet(2, 200), raws(2), packet(2, 26), raws(1)))
	assert.Equal(t, []bool{false, true, true, false}, got.NoContact[0])
}

func TestMissingRawDataIsReported(t *testing.T) {
	for n := 1; n <= 3; n++ {
		r, err := NewReader(bytes.NewReader(bytes.Repeat(summary(0), n)))
		require.NoError(t, err)
		got := devicetest.Read(t, r)
		assert.Zero(t, r.Readings().Samples)
		assert.Len(t, devicetest.NaNs(got.Samples[0]), (n-1)*rate)
		require.Len(t, got.Status.Problems, 1)
		assert.Contains(t, got.Status.Problems[0], "raw data is missing")
	}
	slow := devicetest.Decode(t, open, slices.Concat(summary(0), raws(30), summary(0)))
	assert.EqualValues(t, rate-30, slow.Status.Lost)
}

func TestOtherInputIsRefused(t *testing.T) {
	for _, data := range [][]byte{nil, []byte("1,2,3\n"), devicetest.Noise(4096), make([]byte, 2*maxLead)} {
		assert.False(t, Match(data))
		_, err := NewReader(bytes.NewReader(data))
		assert.ErrorContains(t, err, "thinkgear: no valid packet")
	}
}

func TestMatchFromAnyOffset(t *testing.T) {
	for i := range len(packets.Data) - 80 {
		assert.True(t, Match(packets.Data[i:i+80]), "offset %d", i)
	}
	assert.True(t, Match(raws(1)))
}

func TestRealCapture(t *testing.T) {
	data := devicetest.Capture(t, "thinkgear", "baseline.bytes")
	assert.True(t, Match(data[3:32]))
	got := devicetest.Decode(t, open, data)
	x := got.Samples[0]
	require.Len(t, x, 165093)
	assert.InDeltaSlice(t, []float64{133.594, 128.540, 107.446}, x[:3], 1e-3)
	var sum float64
	for _, v := range x {
		sum += v / scale
	}
	assert.Equal(t, 11942641.0, sum)
	assert.Equal(t, rate, slices.Index(got.NoContact[0], true))
	assert.Equal(t, 6918-rate, slices.Index(got.NoContact[0][rate:], false))
	require.Len(t, got.Status.Problems, 1)
	assert.Contains(t, got.Status.Problems[0], "short of 512 samples by 250")
	got.Status.Problems = nil
	assert.Zero(t, got.Status)

	r, err := NewReader(bytes.NewReader(data[:4096+36]))
	require.NoError(t, err)
	devicetest.Read(t, r)
	assert.Equal(t, 80, r.Readings().PoorSignal)
	assert.Equal(t, 120713.0, r.Readings().Bands[0])
}

func FuzzReader(f *testing.F) {
	devicetest.Fuzz(f, devicetest.Case{Match: Match, Open: func(r io.Reader) (device.Source, error) {
		return StartDongle(struct {
			io.Reader
			io.Writer
		}{r, io.Discard}, 0)
	}, Data: slices.Concat(packet(0xd4, 1, 0), packet(0xd0, 2, 1, 2), raws(3), summary(0), raws(2), summary(200))})
}

func BenchmarkPackets(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: open, Data: bytes.Repeat(slices.Concat(raws(rate), summary(0)), 60)})
}
