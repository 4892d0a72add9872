package edf_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/edf"
	"github.com/vigil/vigil/internal/realdata"
)

// keep records r in blocks of so many seconds, and returns the notices.
func keep(t *testing.T, name string, r *device.Recording, seconds float64) (notices []string) {
	t.Helper()
	w, err := edf.NewRecorder(name, r.Source().Info(), func(s string) { notices = append(notices, s) })
	require.NoError(t, err)
	for at := 0.0; at < r.Duration(); at += seconds {
		b := device.Block{Samples: r.Slice(at, at+seconds).Samples}
		for _, l := range r.Labels {
			if l.Onset >= at && l.Onset < at+seconds {
				b.Labels = append(b.Labels, l)
			}
		}
		require.NoError(t, w.Write(&b))
	}
	require.NoError(t, w.Close())
	require.Zero(t, w.Clipped())
	return notices
}

// holds requires the named file to hold the signals of want to within a tolerance.
func holds(t *testing.T, name string, want *device.Recording, tolerance float64) {
	t.Helper()
	got, err := auto.Load(name, auto.Settings{})
	require.NoError(t, err)
	require.Empty(t, got.Problems)
	require.Len(t, got.Labels, len(want.Labels))
	for c, x := range want.Samples {
		if !want.Channels[c].Aux {
			require.InDeltaSlice(t, x, got.Samples[c], tolerance, "%s of %s", want.Channels[c].Label, name)
		}
	}
}

func TestRecorderNeverClips(t *testing.T) {
	step := func(at, before, after float64) func(float64) float64 {
		return func(now float64) float64 {
			if now < at {
				return before
			}
			return after + 30*math.Sin(60*now)
		}
	}
	for name, c := range map[string]struct {
		signal func(now float64) float64
		beside bool
	}{
		"steady":             {step(0, 0, 4000), false},
		"a slow drift":       {func(now float64) float64 { return 1000 * now }, false},
		"a fast drift":       {func(now float64) float64 { return -30000 * now }, true},
		"railed at first":    {step(1, 187500, -120000), true},
		"railed very early":  {step(0.5, 187500, 0), true},
		"a jump at the end":  {step(20.2, 0, 700000), true},
		"lost, then railing": {func(now float64) float64 { return step(3, nan, 0)(now) + step(9, 0, 187500)(now) }, true},
	} {
		want := &device.Recording{
			Channels: []device.Channel{lead(100), lead(50)}, Samples: make([][]float64, 2),
			Labels: []device.Label{{Onset: 0.5, Name: "a"}, {Onset: 1.5, Name: "b"}, {Onset: 20.3, Name: "c"}},
		}
		for i := range 2050 {
			want.Samples[0] = append(want.Samples[0], c.signal(float64(i)/100))
		}
		want.Samples[1] = make([]float64, 1025)
		for _, seconds := range []float64{0.25, 7} {
			dir := filepath.Join(t.TempDir(), name)
			require.NoError(t, os.Mkdir(dir, 0o700))
			require.NoError(t, os.WriteFile(filepath.Join(dir, "x.bdf"), []byte("mine"), 0o600))
			notices := keep(t, filepath.Join(dir, "x.edf"), want, seconds)
			if c.beside {
				require.Len(t, notices, 1, name)
				require.Contains(t, notices[0], "x-2.bdf")
				holds(t, filepath.Join(dir, "x-2.bdf"), want, 1)
				holds(t, filepath.Join(dir, "x.edf"), want, 32)
			} else {
				require.Empty(t, notices, name)
				holds(t, filepath.Join(dir, "x.edf"), want, 1)
			}
			require.Empty(t, keep(t, filepath.Join(dir, "y.bdf"), want, seconds))
			holds(t, filepath.Join(dir, "y.bdf"), want, 0.15)
		}
	}
}

func TestRecorderKeepsRealOpenBCI(t *testing.T) {
	for _, file := range []string{"OpenBCI-sampleData-1-blinks-jawClench-alpha.txt", "OpenBCI_GUI-v6-blinks-jawClench-alpha.txt", "SDconverted-2014-10-22_16-27-06.txt"} {
		want, err := auto.Load(filepath.Join(realdata.Path(t, "formats"), "openbci", file), auto.Settings{})
		require.NoError(t, err)
		name := filepath.Join(t.TempDir(), "x.edf")
		if len(keep(t, name, want, 1)) > 0 {
			name = name[:len(name)-3] + "bdf"
		}
		holds(t, name, want, 1)
	}
}

func TestRecorderClipsOnlyAGlitch(t *testing.T) {
	name, info := filepath.Join(t.TempDir(), "x.edf"), device.Info{Channels: []device.Channel{lead(4)}}
	w, err := edf.NewRecorder(name, info, func(s string) { t.Error(s) })
	require.NoError(t, err)
	require.NoError(t, w.Write(&device.Block{Samples: [][]float64{{1, 2, 3, 4, 5, 1e12, 7, 8, 9, math.Inf(-1), 11, 12}}}))
	require.NoError(t, w.Close())
	require.EqualValues(t, 2, w.Clipped())
	_, err = edf.NewRecorder(name, info, nil)
	require.ErrorContains(t, err, "never replaces")
}

func TestZeroValuesReturnErrors(t *testing.T) {
	for _, err := range []error{
		new(edf.Writer).Write(&device.Block{}), new(edf.Writer).Annotate(device.Label{Name: "a"}), new(edf.Writer).Close(),
		new(edf.Recorder).Write(&device.Block{}), new(edf.Recorder).Close(),
	} {
		require.ErrorContains(t, err, "not opened")
	}
}

// The header's year has two digits, and strict readers refuse one that differs from
// the year in full.
func TestStartSurvivesRewriting(t *testing.T) {
	for year, date := range map[int]string{1970: "01.01.85", 1985: "04.05.85", 2084: "04.05.84", 2090: "01.01.85"} {
		start := time.Date(year, 5, 4, 3, 2, 1, 25e7, time.UTC)
		data := write(t, device.Info{Start: start, Channels: []device.Channel{lead(1)}}, edf.Settings{}, device.Block{Samples: [][]float64{{1, 2, 3}}})
		require.Equal(t, date, string(data[168:176]))
		require.Equal(t, date == "01.01.85", string(data[88:100]) == "Startdate X ")

		name := filepath.Join(t.TempDir(), "x.edf")
		require.NoError(t, os.WriteFile(name, data, 0o600))
		r, err := auto.Load(name, auto.Settings{})
		require.NoError(t, err)
		require.Equal(t, start, r.Source().Info().Start)
		require.Equal(t, start.Add(2*time.Second), r.Slice(2, 3).Start)
	}
}
