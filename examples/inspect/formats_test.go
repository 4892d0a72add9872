package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/internal/realdata"
)

// captures hold what an independent decoder gets from the real files. Each key is a
// file and the flags that it needs.
var captures = map[string]struct {
	format                string
	channels, annotations int
	label                 string
	rate                  float64
	samples               int64
	first                 []float64
	problem               string
}{
	"cnt/scan41_short.cnt": {"neuroscan", 128, 6, "1", 400, 3070, []float64{74.1882, 74.9435, 76.7059}, ""},

	"edf/S002R01.edf":                              {"edf", 64, 1, "O2..", 160, 9760, nil, ""},
	"edf/S002R02.edf":                              {"edf", 64, 1, "O2..", 160, 9760, nil, ""},
	"edf/SC4001EC-Hypnogram.edf":                   {"edf", 0, 154, "", 0, 0, nil, ""},
	"edf/duplicate_channel_labels.edf":             {"edf", 3, 0, "EEG F1-Ref", 250, 2500, []float64{44.6, 44.8, 44.6}, ""},
	"edf/edfjl_test_uneven_samp.edf":               {"edf", 2, 0, "3Hz +5/-5 V", 100, 11000, []float64{0, 937500, 1840820.3125}, "1 of its 2256 bytes"},
	"edf/multiple_annotation_chans.bdf":            {"bdf", 19, 10, "EMG", 125, 30875, []float64{616.7964, 619.5904, 619.2998}, "flat: ECG"},
	"edf/short_psg.bdf":                            {"bdf", 7, 0, "EEG Fpz-Cz", 100, 30000, []float64{5.0168, -2.5788, 1.3597}, ""},
	"edf/short_psg.edf":                            {"edf", 7, 0, "EEG Fpz-Cz", 100, 30000, []float64{5.0168, -2.5788, 1.3597}, ""},
	"edf/test.bdf":                                 {"bdf", 73, 0, "Fp1", 2048, 2048, []float64{14660.5823, 14655.1448, 14647.0511}, ""},
	"edf/test.edf":                                 {"edf", 139, 5, "A1", 512, 3072, []float64{-15, -3, -3}, ""},
	"edf/test_bdf_stim_channel.bdf":                {"bdf", 4, 0, "C3", 500, 5000, []float64{9081.9486, 9104.7437, 8906.4708}, ""},
	"edf/test_edf_overlapping_annotations.edf":     {"edf", 64, 38, "Fc5.", 128, 15872, []float64{21, 7, 11}, ""},
	"edf/test_edf_stim_channel.edf":                {"edf", 25, 0, "EEG Fp1", 128, 1228, []float64{175940.6563, 175941.0938, 175942.8753}, "DIG DTRIG"},
	"edf/test_generator.bdf":                       {"bdf", 5, 0, "sine 5Hz", 1000, 30000, []float64{31.4106, 62.7903, 94.1082}, ""},
	"edf/test_generator_datarec_generator_0_5.bdf": {"bdf", 5, 0, "sine 10Hz", 2000, 60000, []float64{31.4106, 62.7903, 94.1082}, ""},
	"edf/test_generator_datarec_generator_2.bdf":   {"bdf", 5, 0, "sine 2.5Hz", 500, 15000, []float64{31.4106, 62.7903, 94.1082}, ""},
	"edf/test_legacy.edf":                          {"edf", 11, 2, "squarewave", 200, 120000, []float64{99.9924, 99.9924, 99.9924}, ""},
	"edf/test_reduced.edf":                         {"edf", 139, 5, "A1", 1, 6, []float64{-13, -11, -11}, "limit of the converter"},
	"edf/test_uneven_samp.edf":                     {"edf", 2, 0, "0.2Hz Blk 1/0uV", 12.8, 1408, nil, "limit of the converter"},
	"edf/test_utf8_annotations.edf":                {"edf", 11, 2, "squarewave", 200, 2000, []float64{99.9924, 99.9924, 99.9924}, ""},

	"emotiv/eeg-eye-state.arff -rate 128":                      {"arff", 14, 24, "AF3", 128, 14980, []float64{4329.23}, ""},
	"emotiv/emotiv_dump_dev_hidraw -format emotiv:serial=7891": {"emotiv", 14, 0, "FC5", 128, 3946, []float64{5010.256}, "without contact"},
	"emotiv/emotivpro_insight_demo.edf":                        {"edf", 31, 0, "AF3", 128, 61568, []float64{4250.7692, 4259.4872, 4266.6667}, ""},
	"emotiv/epoc_data.txt":                                     {"emotiv", 14, 0, "AF3", 128, 54, []float64{4250.256}, "without contact"},
	"emotiv/epocplus_UD20160103001874_1.bin":                   {"emotiv", 14, 0, "F7", 256, 2134 + 4, []float64{4227.692}, "missing by the counter: 4"},
	"emotiv/epocplus_UD20160103001874_2.bin":                   {"emotiv", 14, 0, "F3", 256, 1901, []float64{4127.949}, "without contact"},
	"emotiv/epocplus_UD20160103001874_3.bin":                   {"emotiv", 14, 0, "F3", 256, 1376, []float64{4126.154}, "without contact"},
	"emotiv/epocplusdata.txt":                                  {"emotiv", 14, 0, "F3", 256, 35, []float64{4121.538}, "missing by the counter: 4"},
	"emotiv/test_package.data -format emotiv":                  {"emotiv", 14, 0, "F3", 128, 1, []float64{4202.051}, ""},
	"emotiv/testbench_SampleCSV.csv":                           {"testbench", 14, 1, "F7", 128, 1574, []float64{4185.12793}, "without contact"},

	"muse/muselsl_N170_unixtime.csv": {"muse-lsl", 5, 28, "AF7", 256, 6180, []float64{47.363}, "do not increase: 336"},
	"muse/testmusemonitor.csv":       {"mindmonitor", 5, 0, "AF7", 0.9827, 26, []float64{877.98535}, "not a usable waveform"},

	"openbci/OpenBCI-sampleData-1-blinks-jawClench-alpha.txt": {"openbci-gui", 8, 0, "EXG Channel 0", 250, 22490, []float64{61379.36}, ""},
	"openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt":       {"openbci-gui", 8, 0, "EXG Channel 2", 250, 22490, []float64{-16597.06}, ""},
	"openbci/SDconverted-2014-10-22_16-27-06.txt":             {"openbci-gui", 8, 0, "EXG Channel 1", 250, 3471, []float64{84056.17}, "3 of 9 cells"},
	"openbci/cyton_raw_packets.bin":                           {"cyton", 8, 0, "Ch2", 250, 1637 + 412, []float64{-175104.371}, "bytes skipped: 66"},

	"thinkgear/baseline.bytes": {"thinkgear", 1, 0, "Fp1", 512, 165093, []float64{133.594, 128.540, 107.446}, "without contact"},

	"xdf/clock_resets.xdf":  {"xdf", 8, 175, "2", 100, 27815, []float64{0.462874}, "the clock jumps"},
	"xdf/empty_streams.xdf": {"xdf", 1, 1, "ch:00", 1, 10, []float64{0}, ""},
	"xdf/minimal.xdf":       {"xdf", 3, 9, "2", 10, 9, []float64{255}, ""},
}

// refusals are the real files that cannot be read as they are, and why.
var refusals = map[string]string{
	"cnt/NOT_neuroscan_ant_test-user-annotation.cnt": "ANT Neuro",
	"emotiv/eeg-eye-state.arff":                      "add -rate HZ",
	"emotiv/emotiv_dump_dev_hidraw":                  "emotiv:serial=NUMBER",
	"emotiv/emotivpro_EPOCX_no_eeg.md.pm.bp.csv":     "no raw EEG",
}

func TestRealFiles(t *testing.T) {
	dir := realdata.Path(t, "formats")
	var tested []string
	for key, want := range captures {
		args := strings.Fields(key)
		args[0] = filepath.Join(dir, args[0])
		tested = append(tested, args[0])
		t.Run(key, func(t *testing.T) {
			got := inspectJSON(t, 0, append([]string{"-in"}, args...)...)
			require.Equal(t, want.format, got.Format)
			require.Len(t, got.Channels, want.channels)
			require.EqualValues(t, want.annotations, got.Annotations)
			if want.problem == "" {
				require.Empty(t, got.Problems)
			}
			require.Contains(t, strings.Join(got.Problems, "\n"), want.problem)
			if want.channels == 0 {
				return
			}
			c := got.Channels[slices.IndexFunc(got.Channels, func(c channel) bool { return c.Label == want.label })]
			require.Equal(t, want.rate, c.Rate)
			require.Equal(t, want.samples, c.Samples)
			for i, x := range want.first {
				require.InDelta(t, x, float64(c.First[i]), 6e-4)
			}
		})
	}
	for name, cause := range refusals {
		tested = append(tested, filepath.Join(dir, name))
		fails(t, 1, cause, "-json", "-in", filepath.Join(dir, name))
	}
	all, err := filepath.Glob(filepath.Join(dir, "*", "*"))
	require.NoError(t, err)
	require.Subset(t, tested, all)
}
