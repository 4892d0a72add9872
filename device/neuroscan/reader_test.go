package neuroscan

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
	"github.com/vigil/vigil/internal/realdata"
)

// A cnt describes a file of two channels at 100 Hz, in which a count is half a
// microvolt above a baseline of 10.
type cnt struct {
	width, run int
	samples    int
	counted    bool // whether the header has the number of samples
	flagged    bool
	kind       byte
	events     []event
}

type event struct {
	sample   int
	stimulus uint16
	key, pad byte
}

func wave(channel, i int) int {
	return int(900*math.Sin(float64(i)/7+float64(2*channel))) + 300*channel
}

func appendCount(b []byte, v, width int) []byte { return le.AppendUint32(b, uint32(v))[:len(b)+width] }

func (f cnt) bytes() []byte {
	const data = headerSize + 2*channelSize
	b := make([]byte, data)
	copy(b, "Version 3.0")
	le.PutUint16(b[370:], 2)
	le.PutUint16(b[376:], 100)
	le.PutUint32(b[894:], uint32(f.run))
	if f.counted {
		le.PutUint32(b[864:], uint32(f.samples))
	}
	for c, label := range []string{"O2", "VEOG upper"} {
		record := b[headerSize+channelSize*c:]
		copy(record, label)
		le.PutUint16(record[47:], 10)
		le.PutUint32(record[59:], math.Float32bits(51.2))
		le.PutUint32(record[71:], math.Float32bits(2))
	}
	perRun := max(f.run/f.width, 1)
	for start := 0; start < f.samples; start += perRun {
		for i := range 2 * perRun {
			b = appendCount(b, wave(i/perRun, start+i%perRun), f.width)
		}
	}
	le.PutUint32(b[886:], uint32(len(b)))
	var table []byte
	for _, e := range f.events {
		if f.kind != 3 {
			e.sample = data + e.sample*2*f.width
		}
		table = le.AppendUint32(append(le.AppendUint16(table, e.stimulus), e.key, e.pad), uint32(e.sample))
		if f.kind != 1 {
			table = append(table, make([]byte, 11)...)
		}
	}
	b = append(le.AppendUint64(append(b, max(f.kind, 1)), uint64(len(table))), table...)
	if f.flagged {
		le.PutUint32(b[12:], uint32(len(b)))
		b = append(append(b, make([]byte, 52)...), byte(f.width/4))
	}
	return b
}

func open(r io.Reader) (device.Source, error) { return NewReader(r, Settings{}) }

func pipe(data []byte) io.Reader { return struct{ io.Reader }{bytes.NewReader(data)} }

func read(t *testing.T, r io.Reader) *devicetest.Result {
	t.Helper()
	src, err := open(r)
	require.NoError(t, err)
	return devicetest.Read(t, src)
}

func problems(r *devicetest.Result) string { return strings.Join(r.Status.Problems, "\n") }

var someEvents = []event{{3, 7, 0, 0}, {10, 0, 0, 0xc0}, {20, 300, 5, 2}, {35, 0, 0, 0xd0}, {40, 0, 0, 0xe0}}

func TestConformance(t *testing.T) {
	data := cnt{width: 2, samples: 40, counted: true, kind: 2, events: someEvents}.bytes()
	devicetest.Run(t, devicetest.Case{Open: open, Data: data})
	data = cnt{width: 4, run: 160, samples: 80, flagged: true, kind: 1, events: someEvents}.bytes()
	devicetest.Run(t, devicetest.Case{Open: open, Data: data, Seeks: true})
}

func FuzzReader(f *testing.F) {
	devicetest.Fuzz(f, devicetest.Case{Open: open, Data: cnt{width: 2, samples: 4, counted: true, kind: 2, events: someEvents}.bytes()},
		cnt{width: 4, run: 8, samples: 4, flagged: true, kind: 3, events: someEvents}.bytes(), cnt{width: 2, samples: 70}.bytes())
}

func BenchmarkReader(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: open, Data: cnt{width: 4, samples: 1 << 18, counted: true}.bytes()})
}

func TestEveryLayoutFromFileAndPipe(t *testing.T) {
	const samples = 10_000
	for _, width := range []int{2, 4} {
		for _, f := range []cnt{{counted: true}, {flagged: true, run: 1}, {}, {run: 80}, {run: 80, flagged: true}} {
			f.width, f.samples = width, samples
			data := f.bytes()
			require.True(t, Match(data))
			got := read(t, bytes.NewReader(data))
			require.NoError(t, got.Diff(read(t, pipe(data))))
			require.NoError(t, got.Err)
			require.Equal(t, samples, got.Len(), "%+v", f)
			assert.Equal(t, !f.counted && !f.flagged, strings.Contains(problems(got), "inferred"), "%+v", f)
			assert.Equal(t, "VEOG upper", got.Info.Channels[1].Label)
			for c, x := range got.Samples {
				for i, v := range x {
					if math.Abs(v-float64(wave(c, i)-10)/2) > 1e-4 {
						t.Fatalf("%+v: sample %d of channel %d is %v", f, i, c, v)
					}
				}
			}
		}
	}
}

func TestEvents(t *testing.T) {
	for kind := byte(1); kind <= 3; kind++ {
		got := read(t, pipe(cnt{width: 4, samples: 40, counted: true, kind: kind, events: someEvents}.bytes()))
		require.Len(t, got.Labels, 6)
		assert.InDelta(t, 0.25, got.Labels[4].Duration, 1e-12)
		got.Labels[4].Duration = 0
		assert.Equal(t, []device.Label{
			{Onset: 0.03, Name: "7"}, {Onset: 0.2, Name: "300"}, {Onset: 0.2, Name: "response 2"}, {Onset: 0.2, Name: "key 5"},
			{Onset: 0.1, Name: "ignore"}, {Onset: 0.4, Name: "0"},
		}, got.Labels)
		assert.Empty(t, problems(got))
	}
}

func TestFaultsAreReported(t *testing.T) {
	good := cnt{width: 2, samples: 100, flagged: true, kind: 2, events: someEvents}.bytes()
	const events = headerSize + 2*channelSize + 400
	for _, c := range []struct {
		at      int
		value   uint32
		samples int
		problem string
	}{
		{864, 90, 90, ""}, // What follows the counted samples is junk.
		{864, 999, 100, "counts 999 samples, but there is room for 100"},
		{886, 0, 139, "interrupted"},
		{headerSize + 14, 1, 100, "as bad: O2"},
		{events, 9, 100, "unknown type 9"},
		{events + tableHeadSize + 4, 5, 100, "points before the samples"},
		{events + tableHeadSize + 4, 1 << 20, 100, "after the last"},
	} {
		data := slices.Clone(good)
		le.PutUint32(data[c.at:], c.value)
		r, err := NewReader(pipe(data), Settings{Bits: 16})
		require.NoError(t, err)
		got := devicetest.Read(t, r)
		assert.Equal(t, c.samples, got.Len(), c.problem)
		assert.Contains(t, problems(got), c.problem)
	}
	assert.Contains(t, problems(read(t, pipe(good[:events-5]))), "after 98 whole samples")

	le.PutUint32(good[headerSize+59:], 0)
	got := read(t, pipe(good))
	assert.ErrorContains(t, got.Info.Channels[0].Err, `"O2" has sensitivity 0`)
	assert.NoError(t, got.Info.Channels[1].Err)
}

func TestRefusals(t *testing.T) {
	with := func(at int, value uint32) []byte {
		data := cnt{width: 2, samples: 100, flagged: true}.bytes()
		le.PutUint32(data[at:], value)
		return data
	}
	noise := cnt{width: 2, samples: 2000}.bytes()
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise[headerSize+2*channelSize:])
	for want, data := range map[string][]byte{
		"ANT Neuro":             []byte("RIFF\x00\x00\x00\x00CNT "),
		"not a Neuroscan":       []byte("Version 3.0 of my notes"),
		"within its header":     with(0, 0x73726556)[:500],
		"table of channels":     with(0, 0x73726556)[:1000],
		"claims 60000 channels": with(370, 60000),
		"rate of 0 Hz":          with(376, 0),
		"blocks of 1073741824":  with(894, 1<<30),
		"cannot hold 16-bit":    with(894, 7),
		"before the samples":    with(886, 20),
		"16 or 32 bits":         noise,
	} {
		_, err := open(pipe(data))
		assert.ErrorContains(t, err, want)
	}
	_, err := NewReader(pipe(noise), Settings{Bits: 24})
	assert.ErrorContains(t, err, "Bits is 24")
}

func TestADistantFlagChecksTheInference(t *testing.T) {
	data := cnt{width: 2, samples: 100}.bytes()
	le.PutUint32(data[12:], 2*maxAhead)
	data = append(data, make([]byte, 2*maxAhead+53-len(data))...)
	assert.NoError(t, read(t, pipe(data)).Err)
	data[len(data)-1] = 1
	assert.ErrorContains(t, read(t, pipe(data)).Err, "misread as 16-bit")
	assert.Equal(t, 50, read(t, bytes.NewReader(data)).Len())
}

func TestRealFiles(t *testing.T) {
	data, err := os.ReadFile(realdata.Path(t, "formats", "cnt", "scan41_short.cnt"))
	require.NoError(t, err)
	got := read(t, bytes.NewReader(data))
	require.NoError(t, got.Err)
	require.NoError(t, got.Diff(read(t, pipe(data))))
	require.Len(t, got.Samples, 128)
	assert.Equal(t, 3070, got.Len())
	assert.Equal(t, "1", got.Info.Channels[0].Label)
	assert.Equal(t, 400.0, got.Info.Channels[0].Rate)
	assert.InDeltaSlice(t, []float64{74.1882, 74.9435, 76.7059}, got.Samples[0][:3], 1e-4)
	assert.Equal(t, []device.Label{
		{Onset: 334.0 / 400, Name: "7"}, {Onset: 1011.0 / 400, Name: "7"}, {Onset: 1665.0 / 400, Name: "109"},
		{Onset: 2325.0 / 400, Name: "7"}, {Onset: 2985.0 / 400, Name: "109"}, {Onset: 3070.0 / 400, Name: "0"},
	}, got.Labels)
	assert.Empty(t, problems(got))

	t.Run("width inferred", func(t *testing.T) {
		const start, size = headerSize + 128*channelSize, 2 * 128 * 1000
		assert.Equal(t, got.Samples[127][:1000], read(t, pipe(data[:start+size])).Samples[127])
		wide := slices.Clone(data[:start])
		for i := start; i < start+size; i += 2 {
			wide = appendCount(wide, int(count(data[i:], 2)), 4)
		}
		assert.Equal(t, got.Samples[127][:1000], read(t, pipe(wide)).Samples[127])
	})

	ant, err := os.ReadFile(realdata.Path(t, "formats", "cnt", "NOT_neuroscan_ant_test-user-annotation.cnt"))
	require.NoError(t, err)
	assert.True(t, Match(ant))
	_, err = open(pipe(ant))
	assert.ErrorContains(t, err, "ANT Neuro")
}
