package brainvision_test

import (
	"encoding/binary"
	"fmt"
	"io"
	"io/fs"
	"math"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/brainvision"
	"github.com/vigil/vigil/device/internal/devicetest"
)

const markers = "Brain Vision Data Exchange Marker File, Version 1.0\r\n[Marker Infos]\r\n; Mk0=no,no,1,1,0\r\n" +
	"Mk1=New Segment,,1,1,0,20240302040506250000\r\nMk2=Comment,eyes\\1 closed,6,10,0\r\n"

// header describes two channels at 100 Hz. Its further keys override the first.
func header(keys ...string) string {
	return "Brain Vision Data Exchange Header File Version 1.0\r\n[Common Infos]\r\nDataFile=a.eeg\r\nMarkerFile=a.vmrk\r\n" +
		"DataFormat=BINARY\r\nNumberOfChannels=2\r\nSamplingInterval=10000\r\n" + strings.Join(keys, "\r\n") +
		"\r\n[Channel Infos]\r\nCh1=O1,,0.5,\xb5V\r\nCh2=O2,,2,mV\r\n[Comment]\r\nNumberOfChannels=9\r\n"
}

// count is sample i of channel c, before its resolution.
func count(c, i int) int { return 100*c + i%90 + 1 }

// A layout writes n samples of each channel.
type layout struct {
	keys []string
	data func(n int) []byte
}

func binaryLayout[T int16 | uint16 | int32 | float32](order binary.ByteOrder, vectorised bool, keys ...string) layout {
	if vectorised {
		keys = append(keys, "DataOrientation=VECTORIZED", "DataPoints=40")
	}
	return layout{keys, func(n int) []byte {
		x := make([]T, 2*n)
		for i := range x {
			if x[i] = T(count(i%2, i/2)); vectorised {
				x[i] = T(count(i/n, i%n))
			}
		}
		data, _ := binary.Append(nil, order, x)
		return data
	}}
}

var layouts = map[string]layout{
	"int16":            binaryLayout[int16](binary.LittleEndian, false),
	"big-endian":       binaryLayout[uint16](binary.BigEndian, false, "BinaryFormat=UINT_16", "UseBigEndianOrder=YES"),
	"float":            binaryLayout[float32](binary.LittleEndian, false, "BinaryFormat=IEEE_FLOAT_32"),
	"vectorised int32": binaryLayout[int32](binary.LittleEndian, true, "BinaryFormat=INT_32"),
	"text": {[]string{"DataFormat=ASCII", "SkipLines=1"}, func(n int) []byte {
		data := []byte("O1 O2\r\n")
		for i := range n {
			data = fmt.Appendf(data, "%d.0\t%d.0 \r\n", count(0, i), count(1, i))
		}
		return data
	}},
	"vectorised text": {[]string{"DataFormat=ASCII", "DataOrientation=VECTORIZED", "SkipColumns=1", "DecimalSymbol=,"}, func(n int) (data []byte) {
		for c := range 2 {
			data = fmt.Appendf(data, "\nO%d", c+1)
			for i := range n {
				data = fmt.Appendf(data, "  %d,00", count(c, i))
			}
		}
		return data
	}},
}

func folder(data []byte) fstest.MapFS {
	return fstest.MapFS{"a.eeg": {Data: data}, "a.vmrk": {Data: []byte(markers)}}
}

func read(t *testing.T, header string, dir fs.FS) *devicetest.Result {
	t.Helper()
	r, err := brainvision.NewReader(strings.NewReader(header), dir, "b.vhdr")
	require.NoError(t, err)
	got := devicetest.Read(t, r)
	require.NoError(t, got.Err)
	require.NoError(t, r.Close())
	return got
}

func TestLayouts(t *testing.T) {
	for name, l := range layouts {
		got := read(t, header(l.keys...), folder(l.data(40)))
		require.Empty(t, got.Status.Problems, name)
		require.Equal(t, 40, got.Len(), name)
		for i := range 40 {
			require.Equal(t, []float64{0.5 * float64(count(0, i)), 2000 * float64(count(1, i))}, []float64{got.Samples[0][i], got.Samples[1][i]}, name)
		}
		require.Equal(t, []device.Label{{Name: "New Segment"}, {Onset: 0.05, Duration: 0.1, Name: "eyes, closed"}}, got.Labels)
		require.Equal(t, time.Date(2024, 3, 2, 4, 5, 6, 25e7, time.UTC), got.Info.Start)
	}
	got := read(t, header(), folder(nil))
	require.Equal(t, device.Channel{Label: "O1", Rate: 100, Unit: "uV", Min: -16384, Max: 16383.5}, got.Info.Channels[0])
}

func TestFaultsAreReported(t *testing.T) {
	vectorised, text := layouts["vectorised int32"], layouts["text"]
	got := read(t, header(vectorised.keys...), folder(vectorised.data(40)[:4*78]))
	require.Equal(t, []int{38, 39}, devicetest.NaNs(got.Samples[1]))
	require.Contains(t, got.Status.Problems[0], "cut short")

	got = read(t, header(text.keys...), folder([]byte("O1 O2\n1 2\n3\n\n4 x\n5 6\n7")))
	require.Equal(t, "[[0.5 NaN 2 2.5] [4000 NaN NaN 12000]]", fmt.Sprint(got.Samples))
	require.Len(t, got.Status.Problems, 3)

	dir := folder(make([]byte, 8))
	dir["a.vmrk"].Data = []byte(markers + "Mk3=New Segment,,51,1,0\nMk4=Stimulus,S1,soon,1,0\n")
	got = read(t, strings.Replace(header(), ",2,mV", ",two,mV", 1), dir)
	require.Regexp(t, `resolution of "O2".*at 0.500 s a new segment.*line 7 of the markers`, strings.Join(got.Status.Problems, " "))
	require.True(t, math.IsNaN(got.Samples[1][0]))
}

func TestFilesBeside(t *testing.T) {
	data := &fstest.MapFile{Data: make([]byte, 8)}
	got := read(t, header(), fstest.MapFS{"B.EEG": data})
	require.Equal(t, 2, got.Len())
	require.Regexp(t, `so "B.EEG" is read.*"a.vmrk" is missing`, strings.Join(got.Status.Problems, " "))
	require.Empty(t, read(t, header("DataFile=$b.dat", "MarkerFile="), fstest.MapFS{"b.dat": data}).Status.Problems)

	dir := fstest.MapFS{"a.eeg": data, "b.eeg": data, "sub/a.eeg": data, "pipe": {Mode: fs.ModeNamedPipe}}
	for key, want := range map[string]string{
		"DataFile=../a.eeg": "only a file beside it", "DataFile=sub/a.eeg": "only a file beside it", `DataFile=C:\a.eeg`: "only a file beside it",
		"MarkerFile=/a.vmrk": "only a file beside it", "DataFile=pipe": "not a regular file", "DataFile=c.dat": `"c.dat" is missing`,
		"DataFile=": "DataFile", "NumberOfChannels=3": "has no Ch3", "NumberOfChannels=4097": "line 8: NumberOfChannels",
		"SamplingInterval=0": "SamplingInterval", "DataType=FREQUENCYDOMAIN": "must be TIMEDOMAIN", "BinaryFormat=INT_8": "INT_16 or",
	} {
		_, err := brainvision.NewReader(strings.NewReader(header(key)), dir, "b.vhdr")
		require.ErrorContains(t, err, want, key)
	}
	_, err := brainvision.NewReader(strings.NewReader(header()), nil, "")
	require.ErrorContains(t, err, "opened by its name")
	_, err = brainvision.NewReader(strings.NewReader(markers), dir, "")
	require.ErrorContains(t, err, "open the .vhdr file")
}

// dataCase varies the data of a recording.
func dataCase(l layout, n int) devicetest.Case {
	data := l.data(n)
	return devicetest.Case{Data: data, Seeks: true, Open: func(r io.Reader) (device.Source, error) {
		return brainvision.NewReader(strings.NewReader(header(l.keys...)), devicetest.Folder("a.eeg", r, len(data)), "")
	}}
}

func headerCase() devicetest.Case {
	dir := folder(layouts["text"].data(10))
	return devicetest.Case{Data: []byte(header()), Settled: len(header()) - 20, Match: brainvision.Match, Open: func(r io.Reader) (device.Source, error) {
		return brainvision.NewReader(r, dir, "")
	}}
}

func TestConformance(t *testing.T) {
	t.Run("header", func(t *testing.T) { devicetest.Run(t, headerCase()) })
	for name, l := range layouts {
		c := dataCase(l, 40)
		if strings.Contains(name, "text") {
			c.Slack = 1
		}
		if strings.Contains(name, "vectorised") {
			c.Settled = len(c.Data) // Any cut leaves NaN in the last channel.
		}
		t.Run(name, func(t *testing.T) { devicetest.Run(t, c) })
	}
}

func TestNoAllocation(t *testing.T) { devicetest.Steady(t, dataCase(layouts["int16"], 1000)) }

func FuzzHeader(f *testing.F) {
	var seeds [][]byte
	for _, l := range layouts {
		seeds = append(seeds, []byte(header(l.keys...)))
	}
	devicetest.Fuzz(f, headerCase(), seeds...)
}

// FuzzFiles takes the same bytes for the markers and for the data of every layout.
func FuzzFiles(f *testing.F) {
	f.Add([]byte(markers))
	for _, l := range layouts {
		f.Add(l.data(5))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, l := range layouts {
			read(t, header(l.keys...), fstest.MapFS{"a.eeg": {Data: data}, "a.vmrk": {Data: data}})
		}
	})
}

func BenchmarkReader(b *testing.B) {
	for _, name := range []string{"int16", "float", "text"} {
		b.Run(name, func(b *testing.B) { devicetest.Bench(b, dataCase(layouts[name], 1<<20)) })
	}
}
