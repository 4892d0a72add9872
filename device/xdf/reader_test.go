package xdf

import (
	"bytes"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
	"github.com/vigil/vigil/internal/realdata"
)

const tolerance = 1e-6 // of a listed value, or of a time in seconds

func problems(r *devicetest.Result) string { return strings.Join(r.Status.Problems, "\n") }

func TestConformance(t *testing.T) {
	c := session(16, 10)
	c.Recovers = 30
	devicetest.Run(t, c)
}

func FuzzReader(f *testing.F) {
	devicetest.Fuzz(f, session(3, 4),
		newFile().header(1, "Markers", "float32", 1, 0, "").header(7, "x", "double64", 2, 1, "<channel><unit>V</unit></channel>").
			samples(1, 3, float32(1)).samples(7, 2, []float64{1, 2}).samples(7, 9, []float64{1, 2}).samples(7, 0, []float64{1, 2}))
}

func BenchmarkReader(b *testing.B) {
	f := newFile().header(1, "EEG", "float32", 32, 500, "")
	values := make([]any, 250)
	for i := range values {
		values[i] = make([]float32, 32)
	}
	for i := range 120 {
		f = f.samples(1, float64(i)/2, values...)
	}
	devicetest.Bench(b, devicetest.Case{Open: open, Data: f})
}

func TestRealFiles(t *testing.T) {
	for _, c := range []struct {
		name                      string
		channels, samples, labels int
		rate, stamp               float64
		first                     []float64
		problems                  []string
	}{
		{"minimal.xdf", 3, 9, 9, 10, 5.1, []float64{192, 255, 238}, nil},
		{"empty_streams.xdf", 1, 10, 1, 1, 91725.213948, []float64{0}, nil},
		{"clock_resets.xdf", 8, 27815, 175, 100, 653150.379117, []float64{0.141808, 0.462874, 0.353976}, []string{"clock jumps", "give a rate of"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			data, err := os.ReadFile(realdata.Path(t, "formats", "xdf", c.name))
			require.NoError(t, err)
			require.True(t, Match(data))
			got := file(data).read(t, Settings{})
			require.Len(t, got.Samples, c.channels)
			assert.Equal(t, c.samples, got.Len())
			assert.Equal(t, c.rate, got.Info.Channels[0].Rate)
			for k, want := range c.first {
				assert.InDelta(t, want, got.Samples[k][0], tolerance)
			}
			require.Len(t, got.Labels, c.labels)
			for i, l := range got.Labels[1:] {
				assert.GreaterOrEqual(t, l.Onset, got.Labels[i].Onset)
				assert.LessOrEqual(t, l.Onset, float64(c.samples)/c.rate+tolerance)
			}
			require.Len(t, got.Status.Problems, len(c.problems), problems(got))
			for _, want := range c.problems {
				assert.Contains(t, problems(got), want)
			}

			r, err := NewReader(bytes.NewReader(data), Settings{})
			require.NoError(t, err)
			for b := new(device.Block); r.delivered == 0; {
				require.NoError(t, r.Read(b))
			}
			assert.InDelta(t, c.stamp, r.time.anchors[0].stamp, tolerance)
		})
	}
}

func TestFormatsAndUnits(t *testing.T) {
	const channels = "<channel><label> O2 </label><unit>millivolts</unit></channel><channel><label>Cz</label></channel>" +
		"<channel><label>x</label><type>Trigger</type></channel><channel><label>T & \xb0</label><unit>degC</unit></channel>"
	for format, values := range map[string]any{
		"int8": []int8{-2, 3, 4, 5, 6}, "int16": []int16{-2, 3, 4, 5, 6}, "int32": []int32{-2, 3, 4, 5, 6},
		"int64": []int64{-2, 3, 4, 5, 6}, "float32": []float32{-2, 3, 4, 5, 6}, "double64": []float64{-2, 3, 4, 5, 6},
	} {
		got := newFile().header(9, "EEG", format, 5, 250, channels).samples(9, 1, values).read(t, Settings{})
		assert.Equal(t, [][]float64{{-2000}, {3}, {4}, {5}, {6}}, got.Samples, format)
		assert.Equal(t, []device.Channel{
			{Label: "O2", Rate: 250, Unit: "uV"}, {Label: "Cz", Rate: 250, Unit: "uV"}, {Label: "x", Rate: 250, Aux: true},
			{Label: "T & \ufffd", Rate: 250, Unit: "degC"}, {Label: "5", Rate: 250, Unit: "uV"},
		}, got.Info.Channels)
	}
	got := newFile().header(1, "EEG", "double64", 1, 1, "").samples(1, 0, 1.0, math.Inf(1)).read(t, Settings{})
	assert.Equal(t, []int{1}, lost(got.Samples[0]))
}

func TestChoiceOfStream(t *testing.T) {
	f := newFile().header(1, "Breath", "int16", 1, 10, "").header(2, "EEG", "int16", 1, 20, "").header(3, "EEG", "int16", 1, 30, "").
		ramp(1, 0, 0, 5).ramp(3, 0, 0, 5)
	for want, rate := range map[string]float64{"": 30, "breath": 10, "S1": 10, "2": 20, "eeg": 30} {
		assert.Equal(t, rate, f.read(t, Settings{Stream: want}).Info.Channels[0].Rate, want)
	}
	assert.Contains(t, problems(f.read(t, Settings{})), `stream 1 ("s1") is left out`)
	_, err := NewReader(bytes.NewReader(f), Settings{Stream: "ECG"})
	assert.ErrorContains(t, err, `is called "ECG"; stream 1 ("s1") has int16 values at 10 Hz`)
}

func TestRefusals(t *testing.T) {
	for want, f := range map[string]file{
		"not an XDF file":          file("0       "),
		"channel_count is 1000000": newFile().header(1, "EEG", "int16", 1e6, 1, ""),
		"nominal_srate is NaN":     newFile().header(1, "EEG", "int16", 1, math.NaN(), ""),
		`"int24" is unknown`:       newFile().header(1, "EEG", "int24", 1, 1, ""),
		"string values at 0 Hz":    newFile().header(1, "Markers", "string", 1, 0, ""),
		"larger than 64 MiB":       append(newFile(), pack(uint8(8), uint64(1<<60))...),
	} {
		_, err := open(bytes.NewReader(f))
		assert.ErrorContains(t, err, want)
	}
}

func TestGapsBecomeNaN(t *testing.T) {
	got := eeg().ramp(1, 7, 0, 300).ramp(1, 10.02, 302, 8).read(t, Settings{})
	assert.Equal(t, []int{300, 301}, lost(got.Samples[0]), "exact stamps")
	assert.Contains(t, problems(got), "at 3.000 s the time stamps skip 2 samples")

	got = eeg().ramp(1, 7, 0, 10).ramp(1, 7.14, 10, 290).ramp(1, 10.2, 300, 10).ramp(1, 10.1, 310, 10).ramp(1, 12.2, 520, 1).read(t, Settings{})
	assert.EqualValues(t, 200, got.Status.Lost, "stamps with jitter")
	assert.Equal(t, 520.0, got.Samples[0][520])

	got = eeg().ramp(1, 7, 0, 10).ramp(1, 1e9, 10, 10).ramp(1, math.NaN(), 20, 10).read(t, Settings{})
	assert.Equal(t, 30, got.Len())
	assert.Regexp(t, `(?s)absurd.*clock jumps.*no footer`, problems(got))
}

func TestMarkersStayWithTheirSamples(t *testing.T) {
	// The signal runs 5% slow on a clock that is 1000 s behind the recorder's, and
	// the markers' clock is 20 s ahead. Neither offset is known at first.
	f := eeg()
	for i := range 120 {
		stamp := 1.05 * float64(i) / 10
		if i%30 == 0 {
			f = f.samples(2, stamp+1020, "here")
		}
		if f = f.ramp(1, stamp, 0, 10); i%50 == 40 {
			f = f.offset(1, stamp, 1000).offset(2, stamp+1020, -20)
		}
	}
	got := f.footer(1, 1200).read(t, Settings{})
	require.Len(t, got.Labels, 4)
	for i, l := range got.Labels {
		assert.InDelta(t, float64(3*i), l.Onset, 0.005)
	}
	assert.Equal(t, "the time stamps give a rate of 95.27 Hz, not the nominal 100 Hz by which time is counted", problems(got))
}

func TestMarkersAcrossAReset(t *testing.T) {
	got := eeg().ramp(1, 500, 0, 100).offset(1, 501, -400).offset(2, 501, -400).samples(2, 500.5, "before").
		samples(2, 1, "between").samples(2, 5.25, "after").ramp(1, 5, 0, 100).offset(1, 6, 200).offset(2, 6, 200).read(t, Settings{})
	require.Len(t, got.Labels, 3)
	for i, want := range []float64{0.5, 1, 1.25} {
		assert.InDelta(t, want, got.Labels[i].Onset, tolerance, got.Labels[i].Name)
	}
}

func TestLateAndNumericMarkersInALongFile(t *testing.T) {
	f := newFile().header(1, "EEG", "int16", 1, 5, "").header(2, "Markers", "float32", 2, 0, "").
		ramp(1, 0, 0, 5*maxAnchors).samples(2, 12.3, []float32{0.1, 7})
	r, err := NewReader(bytes.NewReader(f), Settings{})
	require.NoError(t, err)
	got := devicetest.Read(t, r)
	require.Len(t, got.Labels, 1)
	assert.Equal(t, "0.1 7", got.Labels[0].Name)
	assert.InDelta(t, 12.3, got.Labels[0].Onset, tolerance)
	assert.LessOrEqual(t, len(r.time.anchors), maxAnchors)
}

func TestDamageAndCuts(t *testing.T) {
	f := eeg().ramp(1, 0, 0, 100)
	at := len(f)
	f = f.ramp(1, 1, 100, 100).boundary().chunk(99).ramp(1, 2, 200, 100)
	whole := len(f)
	f = f.footer(1, 300)

	got := f[:whole-4].read(t, Settings{})
	assert.Equal(t, 298, got.Len())
	assert.Contains(t, problems(got), "the file ends within the chunk")

	f[at+3] = 0x70 // The chunk now claims megabytes.
	got = f.read(t, Settings{})
	assert.Len(t, lost(got.Samples[0]), 100)
	assert.Equal(t, 299.0, got.Samples[0][299])
	assert.EqualValues(t, 1, got.Status.BadPackets)
	assert.EqualValues(t, 1, got.Status.UnknownPackets)
	assert.Contains(t, problems(got), "has 200 samples, but its footer counts 300")
}

func TestLateSamplesAreNotLost(t *testing.T) {
	for _, speed := range []float64{1.5, 100} {
		f := eeg()
		for i := range 1500 {
			at := float64(i) / 100
			if i >= 500 {
				at = max(at, 6.2+(at-5)/speed)
			}
			if f = f.ramp(1, at, i, 1); i == 550 {
				f = f.samples(2, 5.5, "during")
			}
		}
		got := f.footer(1, 1499).read(t, Settings{})
		assert.Equal(t, 1500, got.Len())
		assert.InDelta(t, 5.5, got.Labels[0].Onset, 0.01)
		assert.Empty(t, got.Status.Problems, "LabRecorder's footer is one short")
	}
}

func TestUnitsAsPowersOfTen(t *testing.T) {
	const channels = "<channel><unit>0</unit></channel><channel><unit>-3</unit></channel><channel><unit>-6</unit></channel>" +
		"<channel><type>stim</type><unit>0</unit></channel>"
	got := newFile().header(1, "eeg", "int8", 4, 250, channels).samples(1, 1, []int8{2, 2, 2, 2}).read(t, Settings{})
	assert.Equal(t, [][]float64{{2e6}, {2e3}, {2}, {2}}, got.Samples)
	assert.Equal(t, []string{"uV", ""}, []string{got.Info.Channels[0].Unit, got.Info.Channels[3].Unit})
}
