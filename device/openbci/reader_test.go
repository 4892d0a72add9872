package openbci

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
)

const microvolts = 0.022351744455307 // a count at the default gain

func opener(s Settings) devicetest.Opener {
	return func(r io.Reader) (device.Source, error) { return NewReader(r, s) }
}

// count is the value of a channel in packet i. Some of its bytes are headers and footers.
func count(i, channel int) int { return -0x5f4000 + 0xa0*channel + i }

func packets(from, to int) []byte {
	var p []byte
	for i := from; i < to; i++ {
		p = append(p, header, byte(i))
		for c := range perPacket {
			v := count(i, c)
			p = append(p, byte(v>>16), byte(v>>8), byte(v))
		}
		p = append(p, 0, 0, 0, 0, 0, 0, footer)
	}
	return p
}

var (
	cyton = devicetest.Case{Open: opener(Settings{}), Data: packets(240, 270), Recovers: 12}
	daisy = devicetest.Case{Open: opener(Settings{Daisy: true}), Data: packets(240, 270), Recovers: 6}
)

func TestConformance(t *testing.T) {
	for name, c := range map[string]devicetest.Case{"cyton": cyton, "daisy": daisy} {
		t.Run(name, func(t *testing.T) {
			devicetest.Run(t, c)
			c.Data = packets(0, 256)
			devicetest.Steady(t, c)
		})
	}
}

func TestScale(t *testing.T) {
	got := devicetest.Decode(t, opener(Settings{Gain: 6}), packets(5, 7))
	assert.InEpsilon(t, float64(count(6, 7))*4*microvolts, got.Samples[7][1], 1e-12)
	assert.InDelta(t, 750000, got.Info.Channels[0].Max, 1e-6)
	_, err := NewReader(bytes.NewReader(cyton.Data), Settings{Gain: 5})
	assert.ErrorContains(t, err, "the gain is 5")
}

func TestDaisyPairs(t *testing.T) {
	got := devicetest.Decode(t, daisy.Open, slices.Concat(packets(0, 4), packets(7, 10)))
	assert.Equal(t, 125.0, got.Info.Channels[15].Rate)
	require.Equal(t, 4, got.Len())
	assert.InEpsilon(t, float64(count(1, 0))*microvolts, got.Samples[0][0], 1e-12)
	assert.InEpsilon(t, float64(count(2, 0))*microvolts, got.Samples[8][0], 1e-12)
	assert.Equal(t, []int{2}, devicetest.NaNs(got.Samples[7]))
	assert.Equal(t, []int{1, 2}, devicetest.NaNs(got.Samples[8]))
	assert.EqualValues(t, 2, got.Status.Lost)
}

func TestFaultsDoNotShiftTime(t *testing.T) {
	clean := packets(0, 300)
	const at = 10 * packetSize
	edit := func(i int, b byte) []byte { return slices.Replace(slices.Clone(clean), i, i+1, b) }
	for name, c := range map[string]struct {
		data []byte
		lost int
	}{
		"header":    {edit(at, 0), 1},
		"footer":    {edit(at+32, 0), 1},
		"counter":   {edit(at+1, 99), 1},
		"byte lost": {slices.Delete(slices.Clone(clean), at+9, at+10), 1},
		"noise":     {slices.Insert(slices.Clone(clean), at, devicetest.Noise(3000)...), 0},
		"repeat":    {slices.Concat(packets(0, 10), packets(9, 300)), 0},
		"long gap":  {slices.Concat(packets(0, 10), packets(210, 300)), 200},
	} {
		got := devicetest.Decode(t, cyton.Open, c.data)
		assert.Equal(t, 300, got.Len(), name)
		assert.Len(t, devicetest.NaNs(got.Samples[0]), c.lost, name)
		assert.EqualValues(t, c.lost, got.Status.Lost, name)
		assert.NotEmpty(t, got.Status.Problems, name)
	}
}

func TestAuxiliaryBytes(t *testing.T) {
	var data []byte
	for i, tail := range []string{
		"\x1f\x40\xe0\xc0\x00\x00\xc0", "\x00\x00\x00\x00\x00\x00\xc0", "abcdef\xc1",
		"\x00\x00\x00\x00\x00\x01\xc4", "\x00\x00\x00\x00\x00\x02\xc4", "\x00\x00\x00\x00\x00\x03\xc4", "\x00\x00\x00\x00\x00\x04\xc4",
		"\x07\xd0\x00\x00\x00\x05\xc4", "\x0f\xa0\x00\x00\x00\x06\xc3", "\xf0\x60\x00\x00\x00\x07\xc4", "gh\x00\x00\x09\xc4\xc6",
	} {
		data = append(append(data, packets(i, i+1)[:26]...), tail...)
	}
	for n, want := range map[int]Readings{
		3:  {Counter: 2, Acceleration: [3]float64{1, -1, 0}, User: [6]byte([]byte("abcdef"))},
		11: {Counter: 10, Acceleration: [3]float64{0.25, 0.5, -0.5}, Clock: 2.5, User: [6]byte{'g', 'h'}},
	} {
		r, err := NewReader(bytes.NewReader(data[:n*packetSize]), Settings{})
		require.NoError(t, err)
		devicetest.Read(t, r)
		assert.Equal(t, want, r.Readings())
		assert.NoError(t, r.Stop())
	}
}

func TestMatch(t *testing.T) {
	for i := range packetSize {
		assert.True(t, Match(cyton.Data[i:i+131]), "offset %d", i)
	}
	noise := devicetest.Noise(2 * maxLead)
	assert.False(t, Match(noise))
	_, err := NewReader(bytes.NewReader(noise), Settings{})
	assert.ErrorContains(t, err, "openbci: no Cyton packet")
}

func TestStart(t *testing.T) {
	const banner = "OpenBCI V3 8-16 channel\nFirmware: v3.1.2\n$$$"
	stale := packets(7, 9)
	copy(stale[2:], prompt)
	board := func(command, reply string) *devicetest.Peer {
		replies := map[string][]string{"v": {string(stale) + banner}, "b": {string(packets(0, 9))}}
		replies[command] = []string{reply}
		return &devicetest.Peer{Replies: replies}
	}
	synctest.Test(t, func(t *testing.T) {
		p := board("c", "daisy removed$$$")
		r, err := Start(p, Settings{})
		require.NoError(t, err)
		got := devicetest.Read(t, r)
		assert.Equal(t, 9, got.Len())
		assert.Zero(t, got.Status)
		require.NoError(t, r.Stop())
		assert.Equal(t, "svcbs", strings.Join(p.Commands, ""))

		_, err = Start(board("c", "no daisy to remove!$$$"), Settings{})
		require.NoError(t, err)

		p = board("C", "16$$$")
		_, err = Start(p, Settings{Daisy: true, Gain: 8})
		require.NoError(t, err)
		assert.Regexp(t, `^svCx1040110X(x.040110X){14}xI040110Xb$`, strings.Join(p.Commands, ""))

		r, err = Start(board("v", string(packets(256-streaming, 256))), Settings{})
		require.NoError(t, err, "a relay that ignores commands")
		assert.Equal(t, streaming+9, devicetest.Read(t, r).Len())

		for want, p := range map[string]*devicetest.Peer{
			"has no Daisy":           board("C", "no daisy to attach!8$$$"),
			"Communications timeout": board("v", "Failure: Communications timeout$$$"),
			"did not answer":         board("v", ""),
			"did not start":          board("b", ""),
			"sending 's'":            {Broken: true},
		} {
			_, err = Start(p, Settings{Daisy: true})
			assert.ErrorContains(t, err, want)
		}
	})
}

func TestRealCapture(t *testing.T) {
	data := devicetest.Capture(t, "openbci", "cyton_raw_packets.bin")
	assert.True(t, Match(data[1:132]))
	got := devicetest.Decode(t, cyton.Open, data)
	assert.EqualValues(t, 1637, int64(got.Len())-got.Status.Lost)
	assert.EqualValues(t, 3*packetSize, got.Status.SkippedBytes)
	for c, want := range []float64{116392.910, -175104.371, 116481.132, 116493.492, -187500.022} {
		assert.InDelta(t, want, got.Samples[c][0], 1e-3)
	}
	assert.Equal(t, got.Info.Channels[7].Min, got.Samples[7][0])
}

func FuzzCyton(f *testing.F) {
	devicetest.Fuzz(f, devicetest.Case{Match: Match, Open: cyton.Open, Data: packets(0, 4)})
}

func FuzzDaisy(f *testing.F) {
	devicetest.Fuzz(f, devicetest.Case{Match: Match, Open: daisy.Open, Data: packets(0, 5)})
}

func BenchmarkCyton(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: cyton.Open, Data: packets(0, 60*250)})
}

func BenchmarkDaisy(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: daisy.Open, Data: packets(0, 60*250)})
}
