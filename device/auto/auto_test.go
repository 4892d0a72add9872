package auto_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/edf"
	"github.com/vigil/vigil/device/internal/devicetest"
)

func opener(s auto.Settings) devicetest.Opener {
	return func(r io.Reader) (device.Source, error) { return auto.NewReader(r, s) }
}

func repeat(n int, part func(i int) []byte) (data []byte) {
	for i := range n {
		data = append(data, part(i)...)
	}
	return data
}

// edfFile returns two seconds of one channel, with the given annotations.
func edfFile(t testing.TB, labels ...device.Label) []byte {
	name := filepath.Join(t.TempDir(), "a.edf")
	w, err := edf.Create(name, device.Info{Channels: []device.Channel{{Label: "O2", Rate: 4, Unit: device.Microvolts}}})
	require.NoError(t, err)
	require.NoError(t, w.Write(&device.Block{Samples: [][]float64{{1, 2, 3, 4, 5, 6, 7, 8}}, Labels: labels}))
	require.NoError(t, w.Close())
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	return data
}

func xdfFile() []byte {
	chunk := func(tag byte, content string) []byte {
		return append([]byte{1, byte(6 + len(content)), tag, 0, 1, 0, 0, 0}, content...)
	}
	return slices.Concat([]byte("XDF:"),
		chunk(2, "<info><name>a</name><channel_count>1</channel_count><nominal_srate>10</nominal_srate><channel_format>int8</channel_format></info>"),
		chunk(3, "\x01\x02\x00\x05\x00\x06"))
}

// samples returns some content in each format that can be recognised.
func samples(t testing.TB) map[string][]byte {
	return map[string][]byte{
		"edf":  edfFile(t),
		"xdf":  xdfFile(),
		"text": repeat(60, func(i int) []byte { return fmt.Appendf(nil, "%.2f,%d.5\n", float64(i)/100, i*i%17) }),
		"thinkgear": repeat(40, func(i int) []byte {
			return []byte{0xaa, 0xaa, 4, 0x80, 2, 0, byte(i), ^byte(0x82 + i)}
		}),
		"cyton": repeat(12, func(i int) []byte { return slices.Concat([]byte{0xa0, byte(i)}, make([]byte, 30), []byte{0xc0}) }),
		"muse": repeat(16, func(i int) []byte {
			return slices.Concat([]byte{0x27, 0x3e, 0, byte(3 + i%4), 0, byte(i / 4)}, bytes.Repeat([]byte{0x81}, 18))
		}),
		"emotiv": repeat(40, func(i int) []byte { return append([]byte{byte(i)}, bytes.Repeat([]byte{0x82}, 31)...) }),
	}
}

func compress(t testing.TB, data []byte) []byte {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, err := z.Write(data)
	require.NoError(t, err)
	require.NoError(t, z.Close())
	return b.Bytes()
}

func TestRecognition(t *testing.T) {
	for format, data := range samples(t) {
		t.Run(format, func(t *testing.T) {
			want := devicetest.Decode(t, opener(auto.Settings{}), data)
			require.Equal(t, format, want.Info.Format)
			require.Positive(t, want.Len())
			require.NoError(t, devicetest.Decode(t, opener(auto.Settings{Format: strings.ToUpper(format)}), data).Diff(want))
			require.NoError(t, devicetest.Decode(t, opener(auto.Settings{Format: "mobilab", Tentative: true}), data).Diff(want))
			require.NoError(t, devicetest.Decode(t, opener(auto.Settings{}), compress(t, data)).Diff(want))
		})
	}
}

func TestStreamsAreRecognisedFromAnyPoint(t *testing.T) {
	all := samples(t)
	for _, format := range []string{"thinkgear", "cyton", "muse", "emotiv"} {
		for start := range 33 {
			require.Equal(t, format, devicetest.Decode(t, opener(auto.Settings{}), all[format][start:]).Info.Format)
		}
	}
	greeting := "OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\nLIS3DH Device ID: 0x33\nFirmware: v3.1.2\n$$$"
	require.Equal(t, "cyton", devicetest.Decode(t, opener(auto.Settings{}), append([]byte(greeting), all["cyton"]...)).Info.Format)
	require.Equal(t, 50, devicetest.Decode(t, opener(auto.Settings{}), bytes.Repeat([]byte("{\"rawEeg\":12}\r"), 50)).Len())
}

func TestForeignContent(t *testing.T) {
	for want, data := range map[string]string{
		"it is empty":          "",
		"a PNG image":          "\x89PNG\r\n\x1a\n",
		"save it as CSV":       "PK\x03\x04",
		"Git LFS pointer":      "version https://git-lfs.github.com/spec/v1\n",
		"holds no table":       "Dear reader,\nthis is prose.\n",
		"the right baud rate":  string(devicetest.Noise(1 << 16)),
		"emotiv:serial=NUMBER": string(make([]byte, 100)),
	} {
		_, err := auto.NewReader(strings.NewReader(data), auto.Settings{})
		require.ErrorIs(t, err, auto.ErrFormat)
		require.ErrorContains(t, err, want)
	}
	_, err := auto.NewReader(bytes.NewReader(edfFile(t)[:100]), auto.Settings{})
	require.ErrorContains(t, err, "cut short in its header")
}

func TestOptions(t *testing.T) {
	first := func(s auto.Settings, data []byte) float64 { return devicetest.Decode(t, opener(s), data).Samples[0][0] }
	lines := []byte("522\n512\n")
	require.Equal(t, 25.0, first(auto.Settings{Format: "text:offset=512, scale=5, gain=2", Rate: 100}, lines))
	require.Equal(t, 10.0, first(auto.Settings{Format: "csv:offset=512", Rate: 100, Tentative: true}, lines))
	frames := binary.LittleEndian.AppendUint16(devicetest.Noise(400), 0)
	require.Equal(t, 2*first(auto.Settings{Format: "mobilab:inputs=1,scale=1"}, frames),
		first(auto.Settings{Format: "mobilab:inputs=1,scale=2", Tentative: true}, frames))

	_, err := auto.NewReader(bytes.NewReader(xdfFile()), auto.Settings{Format: "xdf:stream=other"})
	require.ErrorContains(t, err, `"other"`)
	for format, want := range map[string]string{
		"wav": "choose from edf, text", "edf:x=1": "takes no options", "cnt:width=2": "only bits",
		"text:gain=0": `gain cannot be "0"`, "text:offset": "cannot be", "dongle:headset=xyz": "cannot be",
	} {
		require.ErrorContains(t, auto.Settings{Format: format}.Check(), want)
	}
}

func TestConformance(t *testing.T) {
	all := samples(t)
	devicetest.Run(t, devicetest.Case{Open: opener(auto.Settings{}), Data: all["thinkgear"], Settled: 16, Recovers: 10})
	if !testing.Short() {
		devicetest.Run(t, devicetest.Case{Open: opener(auto.Settings{}), Data: all["edf"], Seeks: true})
		devicetest.Run(t, devicetest.Case{Open: opener(auto.Settings{}), Data: all["text"], Slack: 1, Settled: 200, Recovers: 10})
	}
}

func FuzzNewReader(f *testing.F) {
	var seeds [][]byte
	for _, data := range samples(f) {
		seeds = append(seeds, data)
	}
	devicetest.Fuzz(f, devicetest.Case{Open: opener(auto.Settings{Rate: 100}), Data: compress(f, xdfFile())}, seeds...)
}

func FuzzFormat(f *testing.F) {
	for _, format := range []string{"text:offset=1,gain=2,columns=time+O2,decimal=comma", "mobilab:inputs=1+2,scale=1,digital=1", "cyton:gain=8", "cnt:bits=32", "emotiv:serial=1874,rate=128"} {
		f.Add(format)
	}
	data := samples(f)["text"]
	f.Fuzz(func(t *testing.T, format string) {
		if src, err := auto.NewReader(bytes.NewReader(data), auto.Settings{Format: format}); err == nil {
			devicetest.Read(t, src)
		}
	})
}

func BenchmarkRecognition(b *testing.B) {
	all := samples(b)
	all["noise"] = devicetest.Noise(1 << 16)
	for _, format := range []string{"edf", "text", "thinkgear", "noise"} {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				_, _ = auto.NewReader(bytes.NewReader(all[format]), auto.Settings{})
			}
		})
	}
}
