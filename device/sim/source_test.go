package sim_test

import (
	"fmt"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

func record(t *testing.T, s sim.Settings) *device.Recording {
	t.Helper()
	rec, err := sim.Record(s)
	require.NoError(t, err)
	return rec
}

// clean records a script at 128 Hz without disturbances.
func clean(t *testing.T, p sim.Person, script []sim.Phase, channels ...string) *device.Recording {
	t.Helper()
	return record(t, sim.Settings{Person: p, Rate: 128, Channels: channels, Script: script,
		Mains: sim.Off, Muscle: sim.Off, Dropouts: sim.Off})
}

func named(rec *device.Recording, names ...string) []device.Label {
	return slices.DeleteFunc(slices.Clone(rec.Labels), func(l device.Label) bool { return !slices.Contains(names, l.Name) })
}

func TestDefaults(t *testing.T) {
	src, err := sim.New(sim.Settings{})
	require.NoError(t, err)
	channels := src.Info().Channels
	require.Len(t, channels, 17)
	assert.Equal(t, device.Channel{Label: "Fp1", Rate: 256, Unit: device.Microvolts}, channels[0])
	assert.Equal(t, []device.Channel{{Label: "Resp", Rate: 1}, {Label: "ECD", Rate: 256, Aux: true}}, channels[15:])
}

func TestEachChannelDependsOnlyOnTheSeeds(t *testing.T) {
	s := sim.Settings{Seed: 3, Rate: 100, Muscle: 20, Dropouts: sim.Off, Script: sim.GazeTrials(1)}
	all := record(t, s)
	for c, ch := range all.Channels {
		s.Channels = []string{ch.Label}
		one := record(t, s)
		assert.Equal(t, all.Samples[c], one.Samples[0], ch.Label)
		assert.Equal(t, all.Labels, one.Labels, ch.Label)
	}
	s.Channels, s.Seed = []string{"fp1"}, 4
	assert.NotEqual(t, all.Samples[0], record(t, s).Samples[0], "another session")
	s.Seed, s.Person.Seed = 3, 1
	assert.NotEqual(t, all.Samples[0], record(t, s).Samples[0], "another person")
}

func TestAnyRate(t *testing.T) {
	script := append(sim.Levels(3.3), sim.GazeTrials(1)...)
	var labels []device.Label
	for _, rate := range []float64{1, 1.5, 12.8, 21, 250.0 / 3, 160, 1000} {
		rec := record(t, sim.Settings{Rate: rate, Script: script, Muscle: 10, Dropouts: sim.Off})
		if labels == nil {
			labels = rec.Labels
		}
		assert.Equal(t, labels, rec.Labels, "%v Hz", rate)
		for c, x := range rec.Samples {
			assert.Len(t, x, int(math.Ceil(35.8*rec.Channels[c].Rate-1e-6)))
			assert.Less(t, max(slices.Max(x), -slices.Min(x)), 3000.0, "%s at %v Hz", rec.Channels[c].Label, rate)
		}
	}
}

func TestDropoutsAreLabelledAndCounted(t *testing.T) {
	src, err := sim.New(sim.Settings{Rate: 100, Dropouts: 30, Channels: []string{"O2", "Resp", "ECD"}, Script: sim.Calibration()})
	require.NoError(t, err)
	rec, err := device.ReadAll(src)
	require.NoError(t, err)
	dropouts := named(rec, "dropout")
	assert.InDelta(t, 60, len(dropouts), 20)
	var lost [3]int64
	for c, x := range rec.Samples {
		for i, v := range x {
			at := float64(i) / rec.Channels[c].Rate
			want := c != 2 && slices.ContainsFunc(dropouts, func(l device.Label) bool { return l.Onset <= at && at < l.End() })
			require.Equal(t, want, math.IsNaN(v), "channel %d at %v s", c, at)
			if want {
				lost[c]++
			}
		}
	}
	assert.Equal(t, lost[0], src.Status().Lost)
	assert.ErrorIs(t, src.Read(new(device.Block)), io.EOF)
}

func TestBadSettings(t *testing.T) {
	script := func(p ...sim.Phase) sim.Settings { return sim.Settings{Script: p} }
	for want, s := range map[string]sim.Settings{
		"Rate is NaN":             {Rate: math.NaN()},
		"Rate is -1":              {Rate: sim.Off},
		"Muscle is 31":            {Muscle: 31},
		"Person.Alpha is +Inf":    {Person: sim.Person{Alpha: math.Inf(1)}},
		`no channel "T7"`:         {Channels: []string{"T7"}},
		"O2 is asked for twice":   {Channels: []string{"O2", "o2"}},
		"has no phases":           {Script: sim.GazeTrials(-1)},
		"Script[1]: Duration is":  script(sim.Phase{Duration: 1}, sim.Phase{}),
		"Level is 6":              script(sim.Phase{Duration: 1, Level: 6}),
		"Closure is 80":           script(sim.Phase{Duration: 1, Eyelid: sim.Held, Closure: 80}),
		"Held or Steady":          script(sim.Phase{Duration: 1, Closure: 1}),
		"changes sides":           script(sim.Phase{Duration: 1, Gaze: sim.Left}, sim.Phase{Duration: 1, Gaze: sim.Right}),
		"recording holds at most": script(sim.Phase{Duration: 1e7}),
	} {
		_, err := sim.Record(s)
		assert.ErrorContains(t, err, want)
	}
}

func TestReadAllocatesNothing(t *testing.T) {
	src, err := sim.New(sim.Settings{Rate: 100, Muscle: 10, Dropouts: 10, Script: sim.GazeTrials(40)})
	require.NoError(t, err)
	var b device.Block
	read := func() {
		for range 300 {
			if err := src.Read(&b); err != nil {
				t.Fatal(err)
			}
		}
	}
	// The first run sizes the buffers; a crowded second may still grow a list.
	assert.LessOrEqual(t, testing.AllocsPerRun(1, read), 2.0)
}

func BenchmarkRead(b *testing.B) {
	for _, channels := range [][]string{{"ECD"}, {"O2"}, {"O2", "C3", "C4"}, nil} {
		src, err := sim.New(sim.Settings{Channels: channels, Script: []sim.Phase{{Duration: 1e7, Level: sim.ExtremelyDrowsy}}})
		require.NoError(b, err)
		n := len(src.Info().Channels)
		b.Run(fmt.Sprintf("%s/channels=%d", src.Info().Channels[0].Label, n), func(b *testing.B) {
			b.ReportAllocs()
			var block device.Block
			for b.Loop() {
				if err := src.Read(&block); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(256*n), "ns/sample")
		})
	}
}
