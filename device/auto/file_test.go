package auto_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

// directory writes files, each given by its name and content, and returns the first.
func directory(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		require.NoError(t, os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600))
	}
	return filepath.Join(dir, files[0])
}

func TestLabelsBesideAFile(t *testing.T) {
	own, beside := device.Label{Onset: 1, Name: "own"}, device.Label{Duration: 2, Name: "beside"}
	signal, hypnogram := string(edfFile(t, own)), string(edfFile(t, beside))
	const events = "onset\tduration\ttrial_type\n0\t2\tbeside\n"
	for want, dirs := range map[device.Label][][]string{
		own: {{"a.edf", signal, "b_events.tsv", events}},
		beside: {
			{"a.edf", signal, "a_events.tsv", events},
			{"a.EDF", signal, "A_EVENTS.CSV", events},
			{"a.edf.gz", string(compress(t, []byte(signal))), "a_events.tsv", events},
			{"sub-1_eeg.edf", signal, "sub-1_events.tsv", events},
			{"SC4001E0-PSG.edf", signal, "SC4001EC-Hypnogram.edf", hypnogram, "SC4002EC-Hypnogram.edf", signal},
		},
	} {
		for _, files := range dirs {
			rec, err := auto.Load(directory(t, files...), auto.Settings{})
			require.NoError(t, err, files[0])
			require.Equal(t, []device.Label{want}, rec.Labels, files[0])
		}
	}

	rec, err := auto.Load(directory(t, "a.edf", signal, "a_events.tsv", events+"x\t1\ty\n"), auto.Settings{})
	require.ErrorContains(t, err, "a_events.tsv: text: line 3")
	require.Len(t, rec.Samples[0], 8)

	_, err = auto.Labels(directory(t, "A0-PSG.edf", signal, "AC-Hypnogram.edf", hypnogram, "AH-Hypnogram.edf", hypnogram))
	require.ErrorContains(t, err, "several hypnograms")
}

func TestErrorsNameTheFileOnce(t *testing.T) {
	name := directory(t, "picture.edf", "\x89PNG")
	for _, name := range []string{name, name + ".missing", filepath.Dir(name)} {
		_, err := auto.Open(name, auto.Settings{})
		require.Equal(t, 1, strings.Count(err.Error(), name), err)
	}
	_, err := auto.Load(name+".missing", auto.Settings{})
	require.ErrorIs(t, err, fs.ErrNotExist)
}

func TestRowsLeftOutOfLabelsAreReported(t *testing.T) {
	rec, err := auto.Load(directory(t, "a.edf", string(edfFile(t)), "a_events.tsv", "onset\tduration\nn/a\t1\n"), auto.Settings{})
	require.NoError(t, err)
	require.Contains(t, rec.Problems[0], "a_events.tsv: line 2")
}

func TestRecordingsInSeveralFiles(t *testing.T) {
	const header = "BrainVision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=a.eeg\nNumberOfChannels=1\nSamplingInterval=4000\n[Channel Infos]\nCh1=O2\n"
	name := directory(t, "a.vhdr", header, "a.eeg", "1.5\n2.5\n")
	rec, err := auto.Load(name, auto.Settings{})
	require.NoError(t, err)
	require.Equal(t, [][]float64{{1.5, 2.5}}, rec.Samples)

	_, err = auto.Open(strings.TrimSuffix(name, "vhdr")+"eeg", auto.Settings{})
	require.ErrorContains(t, err, "open a.vhdr")
	_, err = auto.NewReader(strings.NewReader(header), auto.Settings{})
	require.ErrorContains(t, err, "opened by its name")
}

func TestCompressedFileIsRefusedEarly(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads millions of samples")
	}
	part := compress(t, []byte(strings.Repeat("1.5,2,3,4,5,6,7,8\n", 1<<16)))
	rec, err := auto.Load(directory(t, "a.gz", strings.Repeat(string(part), 1000)), auto.Settings{Rate: 100})
	require.ErrorContains(t, err, "more than the limit")
	require.Less(t, len(rec.Samples[0]), 1<<21)
}
