package text_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
	"github.com/vigil/vigil/device/text"
)

// brainFlowFile returns n rows of a board. Row gives the counter and the seconds of each,
// and a negative counter for one that is lost.
func brainFlowFile(width, n int, row func(i int) (int, float64)) string {
	return rows(n, func(i int) string {
		count, stamp := row(i)
		if count < 0 {
			return ""
		}
		return fmt.Sprintf("%d.000000%s\t%.6f\t0", count, strings.Repeat(fmt.Sprintf("\t%.2f", 50+wave(i)), width-3), 1.7e9+stamp)
	})
}

// burst returns when row i arrives, in a burst of the given size.
func burst(i, size int, rate float64) float64 {
	return float64(i/size*size)/rate + float64(i%size)*1e-5
}

func unless(lost bool, count int) int {
	if lost {
		return -1
	}
	return count
}

func TestBrainFlowBoards(t *testing.T) {
	for name, c := range map[string]struct {
		width          int
		row            func(i int) (int, float64)
		rate           float64
		lost           int64
		label, problem string
	}{
		"Daisy in bursts": {32, func(i int) (int, float64) { return 2 * i % 256, burst(i, 60, 125) }, 125, 0, "EXG Channel 0", "^$"},
		"WiFi":            {24, func(i int) (int, float64) { return i % 256, burst(i, 10, 1000) }, 1000, 0, "EXG Channel 0", "^$"},
		"unusual rate":    {24, func(i int) (int, float64) { return i % 256, burst(i, 10, 500) }, 500, 0, "EXG Channel 0", "usually has 250"},
		"no Muse":         {8, func(i int) (int, float64) { return i / 2, burst(i, 2, 250) }, 250, 0, "EXG Channel 0", "^$"},
		"Muse with loss": {8, func(i int) (int, float64) { return unless(i/24 == 30, i/12), burst(i, 12, 256) },
			256, 24, "TP9", "taken for TP9.*rows lost: 24"},
		"Ganglion": {15, func(i int) (int, float64) { return min(i%201, 1) * (100 + (i%201+1)/2), burst(i, 2, 200) }, 200, 0, "EXG Channel 0", "^$"},
		"damaged counter": {24, func(i int) (int, float64) { return (i + 250*(i%100/99)) % 256, float64(i) / 250 },
			250, 0, "EXG Channel 0", "line 100: the counter reads 93, out of sequence"},
		"restart": {24, func(i int) (int, float64) { return i % 600 % 256, burst(i, 120, 250) }, 250, 0, "EXG Channel 0", "from 87 to 0, as after a restart"},
		"cycles lost": {24, func(i int) (int, float64) { return unless(i >= 600 && i < 1200, i%256), burst(i, 120, 250) },
			250, 600, "EXG Channel 0", "rows lost: 600"},
	} {
		t.Run(name, func(t *testing.T) {
			data := brainFlowFile(c.width, 2410, c.row)
			got := read(t, data, text.Settings{})
			require.Equal(t, device.Channel{Label: c.label, Rate: c.rate, Unit: "uV"}, got.Info.Channels[0])
			require.Equal(t, c.lost, got.Status.Lost)
			require.Equal(t, 2410, got.Len())
			require.InDelta(t, 50+wave(0), got.Samples[0][0], 1e-9)
			require.Regexp(t, c.problem, strings.Join(got.Status.Problems, " "))

			live, err := text.NewReader(struct{ io.Reader }{strings.NewReader(data)}, text.Settings{})
			require.NoError(t, err)
			require.NoError(t, devicetest.Read(t, live).Diff(got))
		})
	}
}

func TestLossDoesNotLowerTheRate(t *testing.T) {
	for _, header := range []string{"counter", "index", "subject"} {
		got := read(t, "O2,timestamp,"+header+"\n"+rows(2000, func(i int) string {
			if i%200 >= 100 && i%200 < 125 {
				return ""
			}
			return fmt.Sprintf("%g,%.5f,%d", wave(i), 1.7e9+float64(i)/250+(40+wave(i))/4e4, i)
		}), text.Settings{})
		require.Equal(t, 250.0, got.Info.Channels[0].Rate, header)
		require.EqualValues(t, 250, got.Status.Lost, header)
	}
}

func TestStatedRateAgainstStamps(t *testing.T) {
	got := read(t, brainFlowFile(32, 1000, func(i int) (int, float64) { return 2 * i % 256, burst(i, 60, 125) }), text.Settings{Rate: 250})
	require.Equal(t, 1000, got.Len())
	require.Equal(t, []string{"the time stamps give a rate of 125 Hz, which does not agree with the stated 250 Hz by which time is counted"}, got.Status.Problems)
}

func sdLog(n int) string {
	return "%START AT\n00001C70\n" + rows(n, func(i int) string {
		row := fmt.Sprintf("%02X", i%256) + strings.Repeat(fmt.Sprintf(",%06X", (i-1000)&0xffffff), 8)
		if i%10 == 0 {
			row += ",FFC0,0E10,0400"
		}
		return row
	})
}

func oscLog(n int) string {
	return "1700000000.0, /muse/config, '{\"a\":1,\"b\":2}'\n" + rows(n, func(i int) string {
		at := fmt.Sprintf("%.6f, ", arrival(i, 220))
		row := at + fmt.Sprintf("/muse/eeg, %g, 2.5, 3.5, 4.5, 5.5\n", wave(i)) + at + "/muse/eeg/quantization, 1, 1, 1, 1"
		if i == 43 {
			row += "\n" + at + "/muse/annotation, 'closed', 'Plain String', '', ''"
		}
		return row
	})
}

func TestMoreExports(t *testing.T) {
	const n = 600
	for _, c := range []struct {
		format, data, labels string // of the channels in microvolts
		rate, last           float64
		lost                 int64
		events               []device.Label
	}{
		{"openbci-sd", sdLog(n) + "%Total time mS:\n00005F53\n%block, uS\n00000012,00000BB8\n" + strings.Repeat("\x00", 3*text.MaxLine), exg(8), 250, -401 * 0.02235174, 0, nil},
		{"openbci-gui", "%OBCI SD Convert\n%Sample Rate = 250.0 Hz\n" + rows(n, func(i int) string {
			return fmt.Sprint(i%256, strings.Repeat(fmt.Sprint(",", wave(i)), 8), strings.Repeat(",0.5", i%10/9*3))
		}), exg(8), 250, wave(n - 1), 0, nil},
		{"museplayer", oscLog(n), "TP9 AF7 AF8 TP10", 220, wave(n - 1), 0, []device.Label{{Onset: 0.2, Name: "closed"}}},
		{"museplayer", strings.NewReplacer(", ", ";", ".", ",").Replace(oscLog(n)), "TP9 AF7 AF8 TP10", 220, wave(n - 1), 0, []device.Label{{Onset: 0.2, Name: "closed"}}},
		{"unicorn", "EEG 1,EEG 8,Gyroscope X,Battery Level,Counter,Validation Indicator\n" + rows(n, func(i int) string {
			return fmt.Sprintf("%g,1.5,0.5,80,%d,%d", wave(i), i+1, min(1, (i+1)%500))
		}), "EEG 1 EEG 8", 250, wave(n - 1), 1, nil},
		{"unicorn", rows(n, func(i int) string { return fmt.Sprint(strings.Repeat(fmt.Sprint(wave(i), ","), 15), i+1, ",1") }),
			"EEG 1 EEG 2 EEG 3 EEG 4 EEG 5 EEG 6 EEG 7 EEG 8", 250, wave(n - 1), 0, nil},
		{"neurosky-log", "timestampMs,poorSignal,eegRawValue,eegRawValueVolts,attention,alphaLow\n" + rows(n, func(i int) string {
			return fmt.Sprintf("%d,0,%d,1E-05,50,7", 1600000000000+int64(i*1000/512), i)
		}), "Fp1", 512, 599 * 0.2197265625, 0, nil},
		{"emokit", "Timestamp,O1 Value,O1 Quality,X Value\n" + rows(n, func(i int) string {
			return fmt.Sprintf("%s,%g,0,3", date(arrival(i, 128)), wave(i))
		}), "O1 Value", 128, wave(n - 1), 0, nil},
		{"openvibe", "Time:128Hz,Epoch,O2,Event Id,Event Date,Event Duration\n" + rows(n, func(i int) string {
			return fmt.Sprintf("%.10f,%d,%g,%s", 5+float64(i)/128, i/32, wave(i), map[bool]string{false: ",,", true: "32769:33025,5.5:5.50390625,0:2"}[i == 64])
		}), "O2", 128, wave(n - 1), 0, []device.Label{{Onset: 0.5, Name: "32769"}, {Onset: 0.50390625, Duration: 2, Name: "33025"}}},
		{"text", "time,O2,Attention,lowAlpha,Heart rate,Temp\n" + rows(n, func(i int) string {
			return fmt.Sprintf("%g,%g,50,7,61,36.5", float64(i)/100, wave(i))
		}), "O2", 100, wave(n - 1), 0, nil},
	} {
		t.Run(c.format, func(t *testing.T) {
			got := read(t, c.data, text.Settings{})
			require.Equal(t, c.format, got.Info.Format)
			got.Info.Channels = slices.DeleteFunc(got.Info.Channels, func(c device.Channel) bool { return c.Unit != device.Microvolts })
			require.Equal(t, c.labels, strings.Join(labels(got), " "))
			require.Equal(t, c.rate, got.Info.Channels[0].Rate)
			require.Equal(t, n, got.Len())
			require.InDelta(t, c.last, got.Samples[0][n-1], 1e-5)
			require.Equal(t, c.events, got.Labels)
			require.Equal(t, c.lost, got.Status.Lost)
			require.Zero(t, got.Status.BadPackets)
			require.NotContains(t, got.NoContact[0], true)
		})
	}
}

func TestChannelsInRows(t *testing.T) {
	row := func(name, delimiter string, n int, value func(i int) float64) string {
		return name + strings.ReplaceAll(strings.TrimSpace(rows(n, func(i int) string { return fmt.Sprintf("%.2f", value(i)) })), "\n", delimiter) + "\n"
	}
	for _, n := range []int{40, text.MaxLine / 4} {
		for _, d := range []string{"\t", ",", "  "} {
			data := "# exported\n" + row(" Time"+d, d, n, func(i int) float64 { return 4 * float64(i) }) + row("O1"+d, d, n, wave) + row("O2"+d, d, n, wave)
			got := read(t, data, text.Settings{})
			require.Equal(t, []device.Channel{{Label: "O1", Rate: 250, Unit: "uV"}, {Label: "O2", Rate: 250, Unit: "uV"}}, got.Info.Channels)
			require.Equal(t, n, got.Len())
			require.Equal(t, wave(n-1), got.Samples[1][n-1])
			require.Contains(t, got.Status.Problems[0], "a channel in each of its 3 rows")
		}
	}
	require.Len(t, read(t, strings.Repeat(row("", ",", 500, wave), 40), text.Settings{Rate: 100}).Samples, 40)
	require.Len(t, read(t, strings.Repeat(row("", ",", 128, wave), 40), text.Settings{Rate: 100}).Samples, 128)
	require.Len(t, read(t, strings.Repeat(row("open,", ",", 64, wave), 3), text.Settings{Rate: 100}).Samples, 64)
}

func TestRowsNarrowerThanTheHeader(t *testing.T) {
	got := read(t, "O1,O2,C3,C4\n"+rows(40, func(i int) string { return fmt.Sprint(wave(i), ",1.5") }), text.Settings{Rate: 100})
	require.Equal(t, []string{"O1", "O2"}, labels(got))
	require.Equal(t, []string{"the header names 4 columns and the rows have 2, so these are left out: C3, C4"}, got.Status.Problems)
}

func TestEndlessEmptyLines(t *testing.T) {
	for _, line := range []string{"\n", " ,\n", "# no\n"} {
		src, err := text.NewReader(strings.NewReader(counts60+strings.Repeat(line, text.MaxIdle+2)), text.Settings{Rate: 100})
		require.NoError(t, err)
		got := devicetest.Read(t, src)
		require.Equal(t, 60, got.Len())
		require.ErrorContains(t, got.Err, "lines without a row")
	}
	require.ErrorContains(t, refusal(strings.Repeat("\n", 2*text.MaxIdle), text.Settings{}), "lines without a row")
}

var counts60 = string(counts(60).Data)
