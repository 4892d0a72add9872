package eeglab_test

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/eeglab"
	"github.com/vigil/vigil/device/internal/devicetest"
)

// A record is a struct as names and values in turn. A value is a string, a float64, a
// matrix of two rows, or a slice of records.
type record []any

// A mat writes MAT-files.
type mat struct {
	order              binary.ByteOrder
	nested, compressed bool
}

var plain = mat{order: binary.LittleEndian}

func (m mat) pack(values ...any) (b []byte) {
	for _, v := range values {
		b, _ = binary.Append(b, m.order, v)
	}
	return b
}

func (m mat) element(kind uint32, content ...any) []byte {
	b := m.pack(content...)
	if len(b) > 0 && len(b) <= 4 {
		return m.pack(uint32(len(b))<<16|kind, b, make([]byte, 4-len(b)))
	}
	return m.pack(kind, uint32(len(b)), b, make([]byte, -len(b)&7))
}

func (m mat) array(name string, value any) []byte {
	head := func(class uint32, rows, columns int) []byte {
		return slices.Concat(m.element(6, class, uint32(0)), m.element(5, int32(rows), int32(columns)), m.element(1, []byte(name)))
	}
	switch v := value.(type) {
	case string:
		units := utf16.Encode([]rune(v))
		return m.element(14, head(4, 1, len(units)), m.element(4, units))
	case float64:
		if v == float64(uint8(v)) { // MATLAB stores what it can in less.
			return m.element(14, head(6, 1, 1), m.element(2, uint8(v)))
		}
		return m.element(14, head(6, 1, 1), m.element(9, v))
	case []float32:
		return m.element(14, head(7, 2, len(v)/2), m.element(7, v))
	case []record:
		var names, fields []byte
		for i := 0; i < len(v[0]); i += 2 {
			names = append(names, (v[0][i].(string) + strings.Repeat("\x00", 12))[:12]...)
		}
		for _, r := range v {
			for i := 1; i < len(r); i += 2 {
				fields = append(fields, m.array("", r[i])...)
			}
		}
		return m.element(14, head(2, 1, len(v)), m.element(5, int32(12)), m.element(1, names), fields)
	}
	return m.element(14)
}

func (m mat) file(r record) []byte {
	file := m.pack(fmt.Appendf(nil, "%-124s", "MATLAB 5.0 MAT-file"), uint16(0x100), uint16('M'<<8|'I'))
	if m.nested {
		r = record{"EEG", []record{r}}
	}
	for i := 0; i < len(r); i += 2 {
		b := m.array(r[i].(string), r[i+1])
		if m.compressed {
			var packed bytes.Buffer
			z := zlib.NewWriter(&packed)
			_, _ = z.Write(b)
			_ = z.Close()
			b = m.pack(uint32(15), uint32(packed.Len()), packed.Bytes())
		}
		file = append(file, b...)
	}
	return file
}

func ramp(n int) []float32 {
	x := make([]float32, 2*n)
	for i := range x {
		x[i] = float32(i) / 4
	}
	return x
}

// dataset has n samples of two channels, with some fields replaced.
func dataset(n int, with ...any) record {
	r := record{
		"setname", "rest", "nbchan", 2.0, "trials", 1.0, "pnts", float64(n), "srate", 100.0, "data", ramp(n),
		"chanlocs", []record{{"X", 1.5, "labels", "O2", "type", "EEG"}, {"X", nil, "labels", "müde", "type", "TRIG"}},
		"event", []record{{"type", "closed", "latency", 6.0, "duration", 10.0}, {"type", 7.0, "latency", 13.5, "duration", nil}},
	}
	for i := 0; i < len(with); i += 2 {
		r[slices.IndexFunc(r, func(v any) bool { s, _ := v.(string); return s == with[i] })+1] = with[i+1]
	}
	return r
}

func open(r io.Reader) (device.Source, error) {
	return eeglab.NewReader(r, fstest.MapFS{"a.fdt": {Data: plain.pack(ramp(20))}}, "a.set")
}

func containers() (all []mat) {
	for i := range 8 {
		all = append(all, mat{[]binary.ByteOrder{binary.LittleEndian, binary.BigEndian}[i%2], i&2 > 0, i&4 > 0})
	}
	return all
}

func TestContainers(t *testing.T) {
	for _, m := range containers() {
		for _, data := range []any{ramp(20), "a.fdt"} {
			got := devicetest.Decode(t, open, m.file(dataset(20, "data", data)))
			require.Equal(t, []device.Channel{{Label: "O2", Rate: 100, Unit: "uV"}, {Label: "müde", Rate: 100, Aux: true}}, got.Info.Channels, m)
			require.Equal(t, 20, got.Len())
			require.Equal(t, []float64{9.5, 9.75}, []float64{got.Samples[0][19], got.Samples[1][19]})
			require.Equal(t, []device.Label{{Onset: 0.05, Duration: 0.1, Name: "closed"}, {Onset: 0.125, Name: "7"}}, got.Labels)
			require.Empty(t, got.Status.Problems)
		}
	}
}

func TestFaultsAreReported(t *testing.T) {
	events := []record{{"type", "boundary", "latency", 10.5, "duration", 900.0}, {"type", "x", "latency", nil, "duration", nil}}
	got := devicetest.Decode(t, open, plain.file(dataset(30, "data", "old.fdt", "event", events, "chanlocs", []record{{"labels", "Cz"}})))
	require.Equal(t, []device.Label{{Onset: 0.095, Name: "boundary"}}, got.Labels)
	require.Equal(t, "EEG 001", got.Info.Channels[1].Label)
	require.Regexp(t, `1 channels of 2.*a boundary joins.*event 2.*so "a.fdt" is read.*counts 30 samples, but the data hold 20`, strings.Join(got.Status.Problems, " "))

	file := plain.file(dataset(200))
	got = devicetest.Decode(t, open, file[:len(file)/2])
	require.Greater(t, got.Len(), 100)
	require.Contains(t, got.Status.Problems[0], "cut short")
}

func TestRefusals(t *testing.T) {
	damaged := mat{binary.LittleEndian, true, true}.file(dataset(20))
	damaged[len(damaged)-1]++
	for want, file := range map[string][]byte{
		"'-v7'":                   append([]byte("MATLAB 7.3 MAT-file"), make([]byte, 600)...),
		"cut into 80 epochs":      plain.file(dataset(20, "trials", 80.0)),
		"holds no EEGLAB dataset": plain.file(record{"data", ramp(4)}),
		"list of datasets":        plain.file(record{"ALLEEG", []record{dataset(2)}}),
		"only a file beside it":   plain.file(dataset(20, "data", "../a.fdt")),
		"no .fdt file":            plain.file(dataset(20, "data", "a.dat")),
		"the data have 2 rows":    plain.file(dataset(20, "nbchan", 3.0)),
		"outside 1 to 4096":       plain.file(dataset(20, "nbchan", 1e9)),
		"srate is 0 Hz":           plain.file(dataset(20, "srate", 0.0)),
		"limit of 4096 elements":  plain.file(dataset(20, "chanlocs", slices.Repeat([]record{{"labels", nil}}, 5000))),
		"limit of 4096 variables": plain.file(slices.Repeat(record{"x", 1.0}, 5000)),
		"invalid checksum":        damaged,
	} {
		_, err := open(bytes.NewReader(file))
		require.ErrorContains(t, err, want)
	}
}

func TestConformance(t *testing.T) {
	for name, c := range map[string]devicetest.Case{
		"plain":      {Open: open, Data: plain.file(dataset(20)), Seeks: true},
		"compressed": {Open: open, Data: mat{binary.BigEndian, true, true}.file(dataset(20))},
		"fdt": {Data: plain.pack(ramp(20)), Open: func(r io.Reader) (device.Source, error) {
			return eeglab.NewReader(bytes.NewReader(plain.file(dataset(20, "data", "a.fdt"))), devicetest.Folder("a.fdt", r, 0), "")
		}},
	} {
		t.Run(name, func(t *testing.T) { devicetest.Run(t, c) })
	}
}

func FuzzReader(f *testing.F) {
	var seeds [][]byte
	for _, m := range containers() {
		seeds = append(seeds, m.file(dataset(3)))
	}
	devicetest.Fuzz(f, devicetest.Case{Open: open, Data: plain.file(dataset(3, "data", "a.fdt")), Match: eeglab.Match, Seeks: true}, seeds...)
}

// BenchmarkReader shows that ten times the length takes no more memory.
func BenchmarkReader(b *testing.B) {
	for _, n := range []int{1e5, 1e6} {
		for _, m := range []mat{plain, {binary.LittleEndian, true, true}} {
			c := devicetest.Case{Open: open, Data: m.file(dataset(n))}
			b.Run(fmt.Sprintf("%d/compressed=%v", n, m.compressed), func(b *testing.B) { devicetest.Bench(b, c) })
		}
	}
}

// For a dataset on a disk, pass [os.DirFS], or let package auto open it.
func Example() {
	set := bytes.NewReader(plain.file(dataset(3)))
	src, err := eeglab.NewReader(set, nil, "")
	if err != nil {
		fmt.Println(err)
		return
	}
	defer func() { _ = src.Close() }()
	rec, err := device.ReadAll(src)
	fmt.Println(rec.Channels[0].Label, rec.Channels[0].Rate, rec.Samples[0], rec.Labels[0].Name, err)
	// Output: O2 100 [0 0.5 1] closed <nil>
}
