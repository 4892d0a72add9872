package edf_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/edf"
	"github.com/vigil/vigil/device/internal/devicetest"
)

func lead(rate float64) device.Channel {
	return device.Channel{Label: "O2", Rate: rate, Unit: device.Microvolts}
}

// write returns the file that holds the given blocks.
func write(t testing.TB, info device.Info, s edf.Settings, blocks ...device.Block) []byte {
	t.Helper()
	var out memory
	w, err := edf.NewWriter(&out, info, s)
	require.NoError(t, err)
	for _, b := range blocks {
		require.NoError(t, w.Write(&b))
	}
	require.NoError(t, w.Close())
	return out.data
}

func written(t testing.TB) []byte {
	return write(t, device.Info{Channels: []device.Channel{lead(4), lead(2)}}, edf.Settings{BDF: true},
		device.Block{Samples: [][]float64{{1, 2, nan, 4, 5, 6}, {7, 8, 9}}, Labels: []device.Label{{Onset: 1, Name: "a"}}})
}

func TestRoundTripAtAnyRate(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, rates := range [][]float64{{512}, {250, 25, 1}, {250.0 / 3}, {100, 12.8}, {256.11}, {128 * math.Pi, 64}, {0.977}, {100, 1.0 / 30}, {487.5, 499.5}} {
		info := device.Info{Start: time.Date(2026, 5, 4, 3, 2, 1, 5e8, time.UTC)}
		want := make([][]float64, len(rates))
		for _, rate := range rates {
			info.Channels = append(info.Channels, lead(rate))
		}
		var blocks []device.Block
		for now := 0.0; now < 70; {
			now += 8 * math.Pow(rng.Float64(), 4)
			b := device.Block{Samples: make([][]float64, len(rates))}
			for c, rate := range rates {
				for float64(len(want[c])) < now*rate {
					x := 4200 + 50*rng.NormFloat64()
					if rng.IntN(50) == 0 {
						x = nan
					}
					b.Samples[c], want[c] = append(b.Samples[c], x), append(want[c], x)
				}
			}
			blocks = append(blocks, b)
		}
		for bdf, step := range map[bool]float64{false: 0.25, true: 1.0 / 32} {
			got := read(t, write(t, info, edf.Settings{BDF: bdf}, blocks...))
			require.NoError(t, got.Err)
			require.Empty(t, got.Status.Problems, rates)
			require.Empty(t, got.Labels, rates)
			require.Equal(t, info.Start, got.Info.Start)
			for c, rate := range rates {
				require.InEpsilon(t, rate, got.Info.Channels[c].Rate, 1e-4)
				require.Len(t, got.Samples[c], len(want[c]), rates)
				require.InDeltaSlice(t, want[c], got.Samples[c], 0.51*step, rates)
			}
		}
	}
}

func TestPrecision(t *testing.T) {
	for name, c := range map[string]struct {
		channel  device.Channel
		x        []float64
		edf, bdf float64
	}{
		"known range":  {device.Channel{Unit: "uV", Min: -450, Max: 449.780273}, []float64{-450, 0.123, 449.780273}, 0.007, 3e-5},
		"wide range":   {device.Channel{Unit: "uV", Min: -187500, Max: 187500}, []float64{61379.36, 61400.1, 40000.2}, 0.5, 0.012},
		"at the rail":  {device.Channel{Unit: "uV", Min: -187500, Max: 187500}, []float64{-187500, -187500, -160000.2}, 0.5, 0.012},
		"large offset": {device.Channel{Unit: "uV"}, []float64{1e6, 1e6 + 0.3, 1e6 + 20000}, 0.5, 0.016},
		"late start":   {device.Channel{Unit: "uV"}, []float64{nan, nan, nan, 84022.69, 84056.17}, 0.5, 0.016},
		"counter":      {device.Channel{Max: 255, Aux: true}, []float64{0, 1, 254, 255}, 1e-9, 1e-9},
		"trigger":      {device.Channel{Label: "Status", Aux: true}, []float64{0, 0, 255, 7}, 0, 0},
		"acceleration": {device.Channel{Unit: "g"}, []float64{0.04, 0.98, -2.5}, 3e-4, 1e-6},
		"clock":        {device.Channel{}, []float64{1683182009, 1683182010}, 50, 1},
	} {
		c.channel.Rate = 2
		for bdf, tolerance := range map[bool]float64{false: c.edf, true: c.bdf} {
			got := read(t, write(t, device.Info{Channels: []device.Channel{c.channel}}, edf.Settings{BDF: bdf}, device.Block{Samples: [][]float64{c.x}}))
			require.InDeltaSlice(t, c.x, got.Samples[0], tolerance, name)
			require.Equal(t, c.channel.Aux, got.Info.Channels[0].Aux, name)
			require.Zero(t, got.Info.Start)
		}
	}
}

func TestClippingContactAndStalls(t *testing.T) {
	var out memory
	w, err := edf.NewWriter(&out, device.Info{Channels: []device.Channel{lead(2), lead(1)}}, edf.Settings{})
	require.NoError(t, err)
	require.NoError(t, w.Write(&device.Block{Samples: [][]float64{{1, 2}, {3}}, NoContact: []bool{false, true}}))
	require.NoError(t, w.Write(&device.Block{Samples: [][]float64{{1e9, math.Inf(-1), 0, 0, 0, 0, 0, 0}, nil}}))
	require.NoError(t, w.Close())
	require.EqualValues(t, 2, w.Clipped())
	require.Equal(t, "[[1 2 8191 -8191 0 0 0 0 0 0] [NaN NaN NaN NaN]]", fmt.Sprintf("%.4g", read(t, out.data).Samples))
	require.Contains(t, string(out.data), "+0\x154\x14BAD_lost_samples\x14")
}

func TestNoLabelIsLost(t *testing.T) {
	var want []device.Label
	for i := range 500 {
		want = append(want, device.Label{Onset: float64(i)/8 - 1, Duration: float64(i % 3), Name: fmt.Sprint("müde ", i)})
	}
	info := device.Info{Channels: []device.Channel{lead(2)}}
	got := read(t, write(t, info, edf.Settings{}, device.Block{Labels: want[:100]},
		device.Block{Samples: [][]float64{{1, 2, 3}}}, device.Block{Labels: want[100:]}))
	require.Equal(t, want, got.Labels)
	require.Equal(t, 3, got.Len())

	require.Equal(t, want, read(t, write(t, device.Info{}, edf.Settings{}, device.Block{Labels: want})).Labels)

	long := strings.Repeat("é", edf.MaxLabel/2)
	got = read(t, write(t, info, edf.Settings{}, device.Block{Labels: []device.Label{{Name: "a\x14b\n"}, {}, {Onset: -9e11 - 0.1, Duration: 9e11 + 0.1, Name: long + "z"}}}))
	var names []string
	for _, l := range got.Labels {
		names = append(names, l.Name)
	}
	require.Equal(t, []string{"a b ", "n/a", long, "z"}, names)
}

func TestFileIsReadableAfterEveryWrite(t *testing.T) {
	var out memory
	var last *devicetest.Result
	out.hook = func() error {
		last = read(t, out.data)
		require.NoError(t, last.Err)
		for i, x := range last.Samples[0] {
			require.InDelta(t, 5e4+float64(i), x, 0.5)
		}
		return nil
	}
	w, err := edf.NewWriter(&out, device.Info{Channels: []device.Channel{lead(4)}}, edf.Settings{})
	require.NoError(t, err)
	for i := range 14 {
		require.NoError(t, w.Write(&device.Block{Samples: [][]float64{{5e4 + float64(i)}}}))
		require.Equal(t, (i+1)/4*4, last.Len())
		require.Empty(t, last.Status.Problems)
	}
	require.NoError(t, w.Annotate(device.Label{Onset: 3, Name: "warning"}))
	require.Len(t, last.Labels, 1)
	require.NoError(t, w.Close())
	require.Equal(t, 14, last.Len())
}

func TestWriterErrors(t *testing.T) {
	name := filepath.Join(t.TempDir(), "kept.BDF")
	info := device.Info{Channels: []device.Channel{lead(1)}}
	w, err := edf.Create(name, info)
	require.NoError(t, err)
	require.ErrorContains(t, w.Write(&device.Block{Samples: make([][]float64, 2)}), "2 channels")
	require.ErrorContains(t, w.Annotate(device.Label{Onset: nan, Name: "bad"}, device.Label{Name: "good"}), `"bad"`)
	require.NoError(t, w.Close())
	require.NoError(t, w.Close())
	require.ErrorContains(t, w.Annotate(), "closed")

	for _, rate := range []float64{0, nan, 1e9, 1e-9} {
		_, err = edf.Create(name, device.Info{Channels: []device.Channel{lead(rate)}})
		require.Error(t, err)
	}
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	got := read(t, data)
	require.Equal(t, "bdf", got.Info.Format)
	require.Equal(t, []device.Label{{Name: "good"}}, got.Labels)

	var out memory
	w, err = edf.NewWriter(&out, info, edf.Settings{})
	require.NoError(t, err)
	full := errors.New("disk full")
	out.hook = func() error { return full }
	require.ErrorIs(t, w.Write(&device.Block{Samples: [][]float64{{1, 2}}}), full)
	require.ErrorIs(t, w.Close(), full)
}

func FuzzWriter(f *testing.F) {
	f.Add(250.0, -1.0, 1.0, 0.5, 1e4, "uV", true)
	f.Add(0.3, 0.0, 0.0, 1e-20, -1e20, "g", false)
	f.Fuzz(func(t *testing.T, rate, lo, hi, x, y float64, text string, bdf bool) {
		var out memory
		info := device.Info{Channels: []device.Channel{{Label: "x" + text, Unit: text, Rate: math.Mod(rate, 2000), Min: lo, Max: hi}}}
		w, err := edf.NewWriter(&out, info, edf.Settings{BDF: bdf})
		if err != nil {
			return
		}
		require.NoError(t, w.Write(&device.Block{Samples: [][]float64{{x, y, nan}}, Labels: []device.Label{{Name: "x" + text}}}))
		require.NoError(t, w.Close())
		got := read(t, out.data)
		require.Empty(t, got.Status.Problems)
		require.NotEmpty(t, got.Labels)
		require.Len(t, got.Samples[0], 3)
		for i, v := range []float64{x, y, nan} {
			require.Equal(t, math.IsNaN(v), math.IsNaN(got.Samples[0][i]))
		}
	})
}

type discard struct{}

func (discard) WriteAt(p []byte, _ int64) (int, error) { return len(p), nil }

func BenchmarkWriter(b *testing.B) {
	w, err := edf.NewWriter(discard{}, device.Info{Channels: []device.Channel{lead(512)}}, edf.Settings{})
	require.NoError(b, err)
	block := device.Block{Samples: [][]float64{make([]float64, 512)}}
	b.ReportAllocs()
	for b.Loop() {
		if err := w.Write(&block); err != nil {
			b.Fatal(err)
		}
	}
}
