package auto_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/internal/devicetest"
	"github.com/vigil/vigil/internal/realdata"
)

// The tests of examples/inspect hold the values of these files.
func TestRealFilesReadAlikeFromAPipe(t *testing.T) {
	names, err := filepath.Glob(filepath.Join(realdata.Path(t, "formats"), "*", "*"))
	require.NoError(t, err)
	opened := 0
	for _, name := range names {
		f, err := auto.Open(name, auto.Settings{})
		if err != nil {
			continue
		}
		opened++
		want := devicetest.Read(t, f)
		require.NoError(t, f.Close())

		data, err := os.ReadFile(name)
		require.NoError(t, err)
		s := auto.Settings{}
		s.Emotiv.Serial = "1874"
		src, err := auto.NewReader(iotest.HalfReader(struct{ io.Reader }{bytes.NewReader(data)}), s)
		require.NoError(t, err, name)
		require.NoError(t, devicetest.Read(t, src).Diff(want), name)
	}
	require.Equal(t, len(names)-5, opened, "two are refused, and three need a setting")
}

func TestLoadRealRecording(t *testing.T) {
	rec, err := auto.Load(realdata.Path(t, "eyes-rest", "S001_calibration.edf"), auto.Settings{})
	require.NoError(t, err)
	require.Len(t, rec.Channels, 9)
	require.Len(t, rec.Labels, 2)
	require.Equal(t, 58.0, rec.Duration())
	require.Empty(t, rec.Problems)
}
