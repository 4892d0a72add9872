package text_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
	"github.com/vigil/vigil/device/text"
)

// An export imitates a program's file. Its first channel is wave on an offset of
// 800, and row 40 has the marker 7.
type export struct {
	format, labels string
	rate           float64
	header         string
	row            func(i int, x float64, marker int) string
}

func (e export) data(n int) string {
	return e.header + rows(n, func(i int) string {
		marker := 0
		if i == 40 {
			marker = 7
		}
		return e.row(i, 800+wave(i), marker)
	})
}

// arrival returns the Unix time of a row that arrives in a burst of twelve.
func arrival(i int, rate float64) float64 { return 1.7e9 + float64(i/12*12)/rate }

func date(unix float64) string {
	return time.UnixMilli(int64(unix * 1e3)).UTC().Format("2006-01-02 15:04:05.000")
}

func brainFlow(channels, width int, rate float64) func(int, float64, int) string {
	return func(i int, x float64, marker int) string {
		return fmt.Sprintf("%f%s%s\t%f\t%f", float64(i*max(1, channels/8)%256), strings.Repeat(fmt.Sprintf("\t%f", x), channels),
			strings.Repeat("\t0.000000", width-channels-3), arrival(i, rate), float64(marker))
	}
}

func exg(n int) string {
	return strings.TrimSpace(strings.ReplaceAll(rows(n, func(i int) string { return fmt.Sprint("EXG Channel ", i) }), "\n", " "))
}

var exports = map[string]export{
	"TestBench": {"testbench", "AF3 O2", 128,
		"title:x, recorded:06.11.20 11.26.50, sampling:128, subject:19, labels:COUNTER INTERPOLATED AF3 O2 RAW_CQ GYROX MARKER TIME_STAMP_s CQ_AF3 CQ_O2, chan:10, units:emotiv\n",
		func(i int, x float64, m int) string {
			return fmt.Sprintf("%d,0,%g,4200,500,1700,%d,%d,4,4", i%129, x, m, i/128)
		}},
	"EmotivPRO": {"emotivpro", "AF3 T7", 256,
		"title:x, start timestamp:1700000000.0, headset type:EPOCX, sampling rate:eeg_256;mot_32;pm_0.1, version:2.0\n" +
			"Timestamp,EEG.Counter,EEG.Interpolated,EEG.AF3,EEG.T7,EEG.RawCq,EEG.Battery,MarkerIndex,MarkerValueInt,CQ.AF3,CQ.T7,MOT.Q0\n",
		func(i int, x float64, m int) string {
			return fmt.Sprintf("%f,%d,0,%g,4200,500,4,,%s,4,4,", 1.7e9+float64(i)/256, i%256, x, strings.Trim(fmt.Sprint(m), "0"))
		}},
	"OpenBCI GUI": {"openbci-gui", exg(2), 250,
		"%OpenBCI Raw EXG Data\n%Number of channels = 2\n%Sample Rate = 250 Hz\n" +
			"Sample Index, EXG Channel 0, EXG Channel 1, Accel Channel 0, Other, Other, Timestamp, Marker Channel, Timestamp (Formatted)\n",
		func(i int, x float64, m int) string {
			return fmt.Sprintf("%d.0, %g, -5.5, 0.0, 192.0, 0.0, %.12E, %d.0, %s", i%256, x, arrival(i, 250), m, date(arrival(i, 250)))
		}},
	"BrainFlow Cyton":    {"brainflow", exg(8), 250, "", brainFlow(8, 24, 250)},
	"BrainFlow Daisy":    {"brainflow", exg(16), 125, "", brainFlow(16, 32, 125)},
	"BrainFlow Ganglion": {"brainflow", exg(4), 200, "", brainFlow(4, 15, 200)},
	"BrainFlow Muse":     {"brainflow", "TP9 AF7 AF8 TP10", 256, "", brainFlow(4, 8, 256)},
	"muse-lsl": {"muse-lsl", "TP9 AF7 Right AUX", 256, "timestamps,TP9,AF7,Right AUX,Marker0\n",
		func(i int, x float64, m int) string {
			return fmt.Sprintf("%.3f,%g,1.5,2.5,%d", 512+float64(i)/256, x, m)
		}},
	"muse-lsl, late marker": {"muse-lsl", "TP9 AF7", 256, ",TP9,AF7,timestamps\n",
		func(i int, x float64, m int) string {
			return fmt.Sprintf("%d,%g,1.5,%.3f", i, x, arrival(i, 256)) + strings.Repeat(fmt.Sprint(",", m), min(1, i/40))
		}},
	"Mind Monitor": {"mindmonitor", "TP9 AF7", 256, "TimeStamp,Delta_TP9,RAW_TP9,RAW_AF7,Gyro_X,HeadBandOn,HSI_TP9,HSI_AF7,Battery,Elements\n",
		func(i int, x float64, m int) string {
			row := fmt.Sprintf("%s,0.3,%g,850.5,4.5,1,1.0,2.0,90.0", date(arrival(i, 256)), x)
			if m != 0 {
				row = fmt.Sprintf("%s,,,,,,,,,%d\n%s", date(arrival(i, 256)), m, row)
			}
			return row
		}},
}

func TestExports(t *testing.T) {
	for name, e := range exports {
		t.Run(name, func(t *testing.T) {
			got := read(t, e.data(600), text.Settings{})
			require.Equal(t, e.format, got.Info.Format)
			require.Equal(t, e.labels, strings.Join(labels(got), " "))
			require.Equal(t, e.rate, got.Info.Channels[0].Rate)
			require.Equal(t, 600, got.Len())
			require.InDelta(t, 800+wave(599), got.Samples[0][599], 1e-6)
			require.Equal(t, []device.Label{{Onset: 40 / e.rate, Name: "7"}}, got.Labels)
			require.Zero(t, got.Status.Lost+got.Status.BadPackets)
		})
	}
}

// edit replaces the first match in one line of a text, counted from 0.
func edit(data string, line int, old, with string) string {
	lines := strings.Split(data, "\n")
	lines[line] = strings.Replace(lines[line], old, with, 1)
	return strings.Join(lines, "\n")
}

func TestExportsTellOfContactAndLoss(t *testing.T) {
	got := read(t, edit(edit(exports["TestBench"].data(60), 11, ",4,4", ",4,0"), 21, ",0,", ",1,"), text.Settings{})
	require.Equal(t, []bool{false, true, false}, got.NoContact[1][9:12])
	require.NotContains(t, got.NoContact[0], true)
	require.Equal(t, []int{20}, devicetest.NaNs(got.Samples[0]))

	got = read(t, edit(edit(exports["Mind Monitor"].data(60), 11, ",1,1.0,2.0", ",0,1.0,2.0"), 12, ",2.0", ",4.0"), text.Settings{})
	require.Equal(t, []bool{false, true, false, false}, got.NoContact[0][9:13])
	require.Equal(t, []bool{false, true, true, false}, got.NoContact[1][9:13])

	got = read(t, edit(exports["BrainFlow Daisy"].data(60), 50, "", "#"), text.Settings{})
	require.Equal(t, []int{50}, devicetest.NaNs(got.Samples[0]))
}

func TestPlaceholderIsNotSignal(t *testing.T) {
	data := "%OpenBCI Raw EEG Data\n%Number of channels = 2\n%Sample Rate = 250.0 Hz\n0, 0.0, 0.0, 0.0, 0.0, 0\n" +
		rows(3, func(i int) string { return fmt.Sprintf("%d, %d.5, 2.5, 0.0, 12:00:53.3%d0, 1557936053329", i, i, i) })
	require.Equal(t, [][]float64{{0.5, 1.5, 2.5}, {2.5, 2.5, 2.5}}, read(t, data, text.Settings{}).Samples)
}

func TestExportsWithoutWaveform(t *testing.T) {
	require.ErrorContains(t, refusal("Timestamp,MOT.Q0,POW.AF3.Theta\n1700000000.1,0.5,\n1700000000.2,0.5,3.5\n", text.Settings{}), "no raw EEG")
	got := read(t, "TimeStamp,RAW_TP9\n"+rows(5, func(i int) string { return date(1.7e9+float64(i)) + ",800.5" }), text.Settings{})
	require.Contains(t, got.Status.Problems[0], "not a usable waveform")
}
