package text_test

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
	"github.com/vigil/vigil/device/text"
)

func TestStatedRate(t *testing.T) {
	for above, want := range map[string]float64{
		"%Sample Rate = 250.0 Hz": 250, "# fs=128": 128, "Sampling frequency (Hz);173,61": 173.61,
		"Sampling rate: 1 kHz": 1000, "sample interval: 4 ms": 250, "Recorded at 512 Hz": 512, "# Notch 50 Hz\n# O2, 200 Hz": 200,
	} {
		require.Equal(t, want, read(t, above+"\nO2\n1.5\n2.5\n", text.Settings{}).Info.Channels[0].Rate, above)
	}
	got := read(t, "# fs=128\n1.5\n2.5\n", text.Settings{Rate: 100})
	require.Equal(t, 128.0, got.Info.Channels[0].Rate)
	require.Contains(t, got.Status.Problems[0], "not the 100 Hz given")
}

func TestMeasuredRate(t *testing.T) {
	midnight := time.Date(2024, 3, 1, 23, 59, 58, 0, time.UTC)
	clock := func(layout string) func(float64) string {
		return func(s float64) string { return midnight.Add(time.Duration(s * 1e9)).Format(layout) }
	}
	for _, c := range []struct {
		name  string
		stamp func(seconds float64) string
	}{
		{"time", func(s float64) string { return fmt.Sprint(s) }},
		{"t", func(s float64) string { return fmt.Sprintf("%.3f", s) }},
		{"time_ms", func(s float64) string { return fmt.Sprintf("%.0f", 1e3*s) }},
		{"micros", func(s float64) string { return fmt.Sprintf("%.0f", 1e6*s) }},
		{"timestamp", func(s float64) string { return fmt.Sprintf("%.0f", 1.7e12+1e3*s) }},
		{"arrival time", func(s float64) string { return fmt.Sprintf("%.4f", 1.7e9+math.Ceil(s*20)/20) }},
		{"Clock", clock("15:04:05.000")},
		{"Date", clock("2006-01-02 15:04:05.000")},
	} {
		for _, rate := range []float64{100, 128, 250, 256, 512, 1000} {
			got := read(t, c.name+",O2\n"+rows(1500, func(i int) string { return fmt.Sprint(c.stamp(float64(i)/rate), ",", wave(i)) }), text.Settings{})
			require.Equal(t, []device.Channel{{Label: "O2", Rate: rate, Unit: "uV"}}, got.Info.Channels, c.name)
			require.Equal(t, 1500, got.Len(), "%s at %g Hz", c.name, rate)
		}
	}
}

// stamped returns rows at 256 Hz, stamped in milliseconds that shift alters.
func stamped(shift func(i int) float64) string {
	return "time (ms),O2,marker\n" + rows(2000, func(i int) string {
		return fmt.Sprintf("%.0f,%g,%d", float64(i)*1000/256+shift(i), wave(i), i/1536*(1-min(1, i%1536)))
	})
}

func from(row int, ms float64) func(int) float64 {
	return func(i int) float64 { return ms * float64(min(1, i/row)) }
}

func TestTimeIsCounted(t *testing.T) {
	got := read(t, stamped(from(500, -300)), text.Settings{})
	require.Equal(t, 256.0, got.Info.Channels[0].Rate)
	require.Equal(t, 2000, got.Len())
	require.Equal(t, []device.Label{{Onset: 6, Name: "1"}}, got.Labels)
	require.Equal(t, []string{"line 502: the time steps back by 0.296 s; rows are timed by counting them"}, got.Status.Problems)

	got = read(t, stamped(func(i int) float64 { return from(500, 9000)(i) - from(501, 9000)(i) }), text.Settings{})
	require.Equal(t, 2000, got.Len())
	require.Contains(t, got.Status.Problems[0], "line 502: the time is 9 s ahead")
}

func TestGaps(t *testing.T) {
	got := read(t, stamped(from(500, 1000)), text.Settings{})
	require.EqualValues(t, 256, got.Status.Lost)
	require.Equal(t, 500, devicetest.NaNs(got.Samples[0])[0])
	require.Equal(t, wave(500), got.Samples[0][756])
	require.Equal(t, 7.0, got.Labels[0].Onset)

	got = read(t, stamped(from(500, 1e10)), text.Settings{})
	require.Equal(t, 2000, got.Len())
	require.Contains(t, got.Status.Problems[0], "past the limit for filling")

	lost := []int{100, 101, 511, 512}
	got = read(t, "counter,O2\n"+rows(600, func(i int) string {
		if slices.Contains(lost, i) {
			return ""
		}
		return fmt.Sprint(i%256, ",", wave(i))
	}), text.Settings{Rate: 250})
	require.Equal(t, lost, devicetest.NaNs(got.Samples[0]))
}

// A board prints a line for each read, as a microcontroller does.
type board struct {
	line    func(i int) string
	printed int
	rest    string
}

func (b *board) Read(p []byte) (int, error) {
	if b.rest == "" {
		b.rest = b.line(b.printed)
		b.printed++
	}
	n := copy(p, b.rest)
	b.rest = b.rest[n:]
	return n, nil
}

func TestLiveLinesAreNotHeldBack(t *testing.T) {
	count := func(i int) int { return 512 + int(wave(i)) }
	for name, c := range map[string]struct {
		line func(i int) string
		rate float64
		wait int // lines
	}{
		"counts": {func(i int) string { return fmt.Sprintf("%d\r\n", count(i)) }, 100, 32},
		"millis": {func(i int) string { return fmt.Sprintf("%d,%d\r\n", 3000+10*i, count(i)) }, 0, 201},
		"bursts": {func(i int) string { return fmt.Sprintf("%.2f,%d\n", 1.7e9+float64(i/5)/20, count(i)) }, 0, 220},
	} {
		t.Run(name, func(t *testing.T) {
			in := &board{line: c.line, rest: "\xff\x00Sensor ready\r\n"}
			src, err := text.NewReader(in, text.Settings{Rate: c.rate, Offset: 512, Scale: 0.5})
			require.NoError(t, err)
			require.LessOrEqual(t, in.printed, c.wait)
			require.Equal(t, 100.0, src.Info().Channels[0].Rate)
			var b device.Block
			for got := 0; got < 400; {
				require.NoError(t, src.Read(&b))
				got += len(b.Samples[0])
				require.Equal(t, in.printed, got)
				require.Equal(t, float64(count(got-1)-512)/2, b.Samples[0][len(b.Samples[0])-1])
			}
		})
	}
}

func TestLiveLinesMayStartAnywhere(t *testing.T) {
	data := rows(60, func(i int) string { return fmt.Sprintf("%d,%d\r", 500+int(wave(i)), 700+int(wave(i+1))) })
	for _, start := range []string{"", "33,736\r\n", ",736\r\n", "736\r\n", "\n", "EEG ready\r\n"} {
		src, err := text.NewReader(struct{ io.Reader }{strings.NewReader(start + data)}, text.Settings{Rate: 100})
		require.NoError(t, err)
		got := devicetest.Read(t, src)
		require.Len(t, got.Samples, 2)
		require.Equal(t, float64(700+int(wave(60))), got.Samples[1][got.Len()-1])
	}
}
