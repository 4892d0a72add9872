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
