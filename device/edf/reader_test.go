package edf_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/edf"
	"github.com/vigil/vigil/device/internal/devicetest"
)

func TestRecordCountIsNotTrusted(t *testing.T) {
	for claim, problem := range map[string]string{"-1": "no record count", "1": "holds 2 records", "99999999": "2 of the 99999999"} {
		data := file{records: claim, count: 3, signals: []signal{{samples: 4}}}.bytes()
		got := read(t, data[:len(data)-4])
		require.NoError(t, got.Err)
		require.Equal(t, []float64{0, 1, 2, 3, 4, 5, 6, 7}, got.Samples[0])
		require.EqualValues(t, 4, got.Status.SkippedBytes)
		require.Contains(t, got.Status.Problems[0], "record 3 has 4 of its 8 bytes")
		require.Contains(t, got.Status.Problems[len(got.Status.Problems)-1], problem)
		require.Equal(t, 1, strings.Count(fmt.Sprint(got.Status.Problems), "cut short"))
	}
}

func TestBrokenChannelSparesTheOthers(t *testing.T) {
	for want, broken := range map[string]signal{
		"physical minimum and maximum are both 0": {pmin: "0", pmax: "0", samples: 2},
		"digital minimum and maximum are both 7":  {dmin: "7", dmax: "7", samples: 2},
		`physical maximum is "NaN"`:               {pmax: "NaN", samples: 2},
		"samples in a record is 0":                {},
	} {
		broken.label = "spare"
		got := read(t, file{count: 1, signals: []signal{{samples: 2}, broken}}.bytes())
		require.NoError(t, got.Err)
		require.Equal(t, []float64{0, 1}, got.Samples[0])
		require.NoError(t, got.Info.Channels[0].Err)
		require.ErrorContains(t, got.Info.Channels[1].Err, `"spare"`)
		require.ErrorContains(t, got.Info.Channels[1].Err, want)
	}
}

func TestRates(t *testing.T) {
	for duration, want := range map[string][2]float64{"0.5": {128, 2}, "0,5": {128, 2}, "5": {12.8, 0.2}, "2\x00junk": {32, 0.5}} {
		got := read(t, file{duration: duration, count: 2, signals: []signal{{samples: 64}, {samples: 1}}}.bytes())
		require.Equal(t, want, [2]float64{got.Info.Channels[0].Rate, got.Info.Channels[1].Rate})
		require.Len(t, got.Samples[0], 128)
		require.Len(t, got.Samples[1], 2)
	}
}

func TestScaling(t *testing.T) {
	for name, c := range map[string]struct {
		signal
		want, max float64
	}{
		"uV":            {signal{}, 500, 1000},
		"mV":            {signal{unit: "mV", pmin: "-1", pmax: "1"}, 500, 1000},
		"V":             {signal{unit: "V", pmin: "-1e-3", pmax: "0.001"}, 500, 1000},
		"nV":            {signal{unit: "nV", pmin: "-1000000", pmax: "1000000"}, 500, 1000},
		"capitals":      {signal{unit: "UV"}, 500, 1000},
		"Latin-1":       {signal{unit: "\xb5V"}, 500, 1000},
		"Shift JIS":     {signal{unit: "\x83\xcaV"}, 500, 1000},
		"micro sign":    {signal{unit: "\xc2\xb5V"}, 500, 1000},
		"mu":            {signal{unit: "\xce\xbcV"}, 500, 1000},
		"inverted":      {signal{pmin: "1000", pmax: "-1000"}, -500, 1000},
		"commas":        {signal{pmin: "-2,5", pmax: "2,5"}, 1.25, 2.5},
		"NUL padding":   {signal{unit: "uV\x00\x00x", pmax: "1000\x00\x00"}, 500, 1000},
		"outside range": {signal{pmin: "0", pmax: "100", dmin: "0", dmax: "100"}, 500, 100},
	} {
		c.samples, c.counts = 1, []int{500}
		got := read(t, file{count: 1, signals: []signal{c.signal}}.bytes())
		require.Equal(t, device.Microvolts, got.Info.Channels[0].Unit, name)
		require.InDelta(t, c.want, got.Samples[0][0], 1e-9, name)
		require.InDelta(t, c.max, got.Info.Channels[0].Max, 1e-9, name)
	}
	got := read(t, file{count: 1, signals: []signal{{unit: "DegC", samples: 2}}}.bytes())
	require.Equal(t, "DegC", got.Info.Channels[0].Unit)
	require.Equal(t, []float64{0, 1}, got.Samples[0])
}

func TestBDF(t *testing.T) {
	counts := []int{-8388608, -1, 8388607}
	got := read(t, file{version: "\xffBIOSEMI", kind: "24BIT", count: 1, signals: []signal{
		{samples: 3, counts: counts},
		{label: "Status", unit: "Boolean", pmin: "-262144", pmax: "262143", samples: 3, counts: []int{0x1c0000, 0x1c0005, 0}},
	}}.bytes())
	require.Equal(t, "bdf", got.Info.Format)
	require.Equal(t, [][]float64{{-8388608, -1, 8388607}, {0x1c0000, 0x1c0005, 0}}, got.Samples)
	require.True(t, got.Info.Channels[1].Aux)
}

func TestStart(t *testing.T) {
	for _, c := range []struct {
		file
		want string
	}{
		{file{}, "2024-03-02 04:05:06"},
		{file{version: "20160817"}, "2024-03-02 04:05:06"},
		{file{date: "02.03.85", clock: "04:05:06"}, "1985-03-02 04:05:06"},
		{file{date: "02.03.84"}, "2084-03-02 04:05:06"},
		{file{date: "02.03.yy", recording: "Startdate 02-MAR-2090 X X X"}, "2090-03-02 04:05:06"},
		{file{date: "01.01.85", recording: "Startdate X X X X"}, "0001-01-01 00:00:00"},
		{file{date: "42.00.00", clock: "26.00.99"}, "0001-01-01 00:00:00"},
	} {
		c.count, c.signals = 1, []signal{{samples: 2}}
		got := read(t, c.bytes())
		require.Equal(t, c.want, got.Info.Start.Format(time.DateTime))
		require.Equal(t, 2, got.Len())
	}
}

func TestAnnotations(t *testing.T) {
	for name, c := range map[string]struct {
		notes string
		want  []device.Label
	}{
		"duration":    {"+0\x14\x14\x00+0.5\x151.25\x14a\x14b\x14\x00", []device.Label{{Onset: 0.5, Duration: 1.25, Name: "a"}, {Onset: 0.5, Duration: 1.25, Name: "b"}}},
		"early":       {"+0\x14\x14\x00-2\x14a\x14\x00", []device.Label{{Onset: -2, Name: "a"}}},
		"UTF-8":       {"+0\x14\x14\x00+1\x14müde\x14\x00", []device.Label{{Onset: 1, Name: "müde"}}},
		"Latin-1":     {"+0\x14\x14\x00+1\x14m\xfcde\x14\x00", []device.Label{{Onset: 1, Name: "müde"}}},
		"with start":  {"+0\x14\x14a\x14\x00", []device.Label{{Name: "a"}}},
		"missing NUL": {"+0\x14\x14+1.140000\x14a\x14\x00", []device.Label{{Onset: 1.14, Name: "a"}}},
		"onset-like":  {"+0\x14\x14\x00+1\x14+0.000000\x14\x00", []device.Label{{Onset: 1, Name: "+0.000000"}}},
		"late start":  {"+0.25\x14\x14\x00+1\x14a\x14\x00", []device.Label{{Onset: 0.75, Name: "a"}}},
	} {
		got := read(t, file{notes: []string{c.notes}, signals: []signal{{samples: 1}}}.bytes())
		require.Equal(t, c.want, got.Labels, name)
		require.Len(t, got.Info.Channels, 1, name)
		require.Empty(t, got.Status.Problems, name)
	}

	got := read(t, file{notes: starts(0.25), signals: []signal{{samples: 1}}}.bytes())
	require.Equal(t, 250_000_000, got.Info.Start.Nanosecond())

	got = read(t, file{duration: "0", notes: []string{"+0\x14\x14\x00", "junk\x00+30\x1530\x14W\x14\x00"}}.bytes())
	require.Equal(t, []device.Label{{Onset: 30, Duration: 30, Name: "W"}}, got.Labels)
	require.Equal(t, []string{"record 2: unreadable annotations: 1"}, got.Status.Problems)
}

func TestGaps(t *testing.T) {
	f := file{kind: "EDF+D", notes: starts(0, 1, 10), signals: []signal{{samples: 4}, {samples: 1}}}
	got := read(t, f.bytes())
	require.Equal(t, "[0 1 NaN NaN NaN NaN NaN NaN NaN NaN 2]", fmt.Sprint(got.Samples[1]))
	require.Equal(t, []float64{8, 9, 10, 11}, got.Samples[0][40:])
	require.EqualValues(t, 32, got.Status.Lost)
	require.Equal(t, []string{"record 3: a gap of 8 s at 2 s"}, got.Status.Problems)

	// Gaps shorter than a sample of the slow channel add up.
	f.notes = starts(0, 1.25, 2.5, 3.75, 5)
	got = read(t, f.bytes())
	require.Len(t, got.Samples[0], 24)
	require.Len(t, got.Samples[1], 6)

	f.notes = starts(0, 1.0001, 2)
	require.Empty(t, read(t, f.bytes()).Status.Problems)

	f.notes = starts(0, 1, 0.5, 1.5)
	got = read(t, f.bytes())
	require.Equal(t, 16, got.Len())
	require.Equal(t, []string{"record 3: the clock jumps by -1.5 s at 2 s; the records are joined"}, got.Status.Problems)

	f.notes = starts(0, 1e9)
	got = read(t, f.bytes())
	require.Equal(t, 4, got.Len())
	require.ErrorContains(t, got.Err, "record 2: a gap of 1e+09 s is past the limit")

	f.notes, f.signals = starts(0, 80000), []signal{{samples: 20000}}
	require.ErrorContains(t, read(t, f.bytes()).Err, "takes the gaps past the limit")

	f.kind = "EDF+C"
	require.Contains(t, read(t, f.bytes()).Status.Problems[0], "the clock jumps by 79999 s")
}

func TestEmotivExport(t *testing.T) {
	got := read(t, file{count: 2, signals: []signal{
		{label: "INTERPOLATED", samples: 2, counts: []int{0, 0, 1, 0}},
		{label: "AF3", samples: 2},
		{label: "CQ_AF3", samples: 2, counts: []int{0, 0, 4, 4}},
	}}.bytes())
	require.Equal(t, []bool{true, true, false, false}, got.NoContact[1])
	require.True(t, math.IsNaN(got.Samples[1][2]))
	require.EqualValues(t, 1, got.Status.Lost)
	for c, ch := range got.Info.Channels {
		require.Equal(t, c != 1, ch.Aux, ch.Label)
		require.Equal(t, c == 1, ch.Unit == device.Microvolts, ch.Label)
	}
}

func TestRefusals(t *testing.T) {
	good := file{count: 1, signals: []signal{{samples: 2}}}.bytes()
	patch := func(at int, text string) []byte {
		b := bytes.Clone(good)
		copy(b[at:], text)
		return b
	}
	for want, data := range map[string][]byte{
		"after 0 bytes":                   nil,
		"header, after 300 bytes":         good[:300],
		"not an EDF or BDF file":          []byte(strings.Repeat("0       1\n", 50)),
		`number of signals is "-1"`:       patch(252, "-1"),
		"claims to be 912 bytes":          patch(184, "9"),
		`duration of a record is "-1"`:    patch(244, "-1"),
		"the duration of a record is 0":   patch(244, "0"),
		"rate of 2e+30 Hz":                patch(244, "1e-30"),
		`samples in a record is "x"`:      patch(472, "x"),
		"take a record past the limit of": patch(472, "99999999"),
		"no signal has any samples":       patch(472, "0"),
	} {
		_, err := edf.NewReader(bytes.NewReader(data))
		require.ErrorContains(t, err, want)
	}
}

func conformance() devicetest.Case {
	notes := starts(0, 1, 2, 4.5, 5.5)
	notes[1] += "+1.5\x152\x14closed\x14\x00"
	return devicetest.Case{Open: open, Data: file{kind: "EDF+D", notes: notes, signals: []signal{{samples: 16}, {samples: 3}}}.bytes()}
}

func TestConformance(t *testing.T) {
	devicetest.Run(t, conformance())
	devicetest.Run(t, devicetest.Case{Open: open, Data: written(t)})
}

func FuzzReader(f *testing.F) { devicetest.Fuzz(f, conformance(), written(f)) }

// A night is a recording of seven channels at 100 Hz that is made as it is read.
type night struct {
	rest, record []byte
	left         int
}

func newNight(seconds int) *night {
	f := file{records: fmt.Sprint(seconds), count: 1}
	for range 7 {
		f.signals = append(f.signals, signal{samples: 100})
	}
	data := f.bytes()
	return &night{rest: data, record: data[8*256:], left: seconds - 1}
}

func (n *night) Read(p []byte) (int, error) {
	if len(n.rest) == 0 {
		if n.left == 0 {
			return 0, io.EOF
		}
		n.rest, n.left = n.record, n.left-1
	}
	k := copy(p, n.rest)
	n.rest = n.rest[k:]
	return k, nil
}

func drain(t testing.TB, r io.Reader) (samples int) {
	src, err := edf.NewReader(r)
	for b := new(device.Block); err == nil; {
		if err = src.Read(b); err == nil {
			samples += len(b.Samples[0])
		}
	}
	require.Equal(t, io.EOF, err)
	return samples
}

func TestMemoryDoesNotGrow(t *testing.T) {
	allocations := func(seconds int) float64 {
		return testing.AllocsPerRun(1, func() { require.Equal(t, 100*seconds, drain(t, newNight(seconds))) })
	}
	// The margin is for the pools of package fmt, which the collector may empty.
	require.LessOrEqual(t, allocations(3600), allocations(10)+100)
}

// BenchmarkDay shows that ten times the length takes ten times as long, and no more
// memory.
func BenchmarkDay(b *testing.B) {
	for _, hours := range []float64{2.4, 24} {
		b.Run(fmt.Sprint(hours, "h"), func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(hours*3600) * 1400)
			for b.Loop() {
				drain(b, newNight(int(hours*3600)))
			}
		})
	}
}

func BenchmarkReader(b *testing.B) {
	signals := slices.Repeat([]signal{{samples: 256}}, 8)
	times := make([]float64, 600)
	for i := range times {
		times[i] = float64(i)
	}
	for name, f := range map[string]file{
		"EDF":  {signals: signals, count: 600},
		"EDF+": {signals: signals, notes: starts(times...)},
		"BDF":  {signals: signals, count: 600, version: "\xffBIOSEMI"},
	} {
		c := devicetest.Case{Open: open, Data: f.bytes()}
		b.Run(name, func(b *testing.B) { devicetest.Bench(b, c) })
	}
}
