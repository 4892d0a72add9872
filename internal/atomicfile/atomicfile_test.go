package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWrite(t *testing.T) {
	dir := t.TempDir()
	name, link := filepath.Join(dir, "model.json"), filepath.Join(dir, "link")
	require.NoError(t, os.WriteFile(name, []byte("old"), 0o600))
	require.NoError(t, os.Symlink(name, link))
	require.NoError(t, Write(link, []byte("new")))

	got, err := os.ReadFile(name)
	require.NoError(t, err)
	require.Equal(t, "new", string(got))
	info, err := os.Stat(name)
	require.NoError(t, err)
	require.Equal(t, fs.FileMode(0o600), info.Mode().Perm())
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Len(t, entries, 2)

	require.ErrorIs(t, Write(filepath.Join(dir, "none", "model.json"), nil), fs.ErrNotExist)
	require.Error(t, Write(dir, nil))
}

func TestJSONReplacesNoRecording(t *testing.T) {
	name := filepath.Join(t.TempDir(), "file")
	for old, replaced := range map[string]bool{
		"":                               true,
		"old":                            true,
		"\ufeff {\n\"a\": [{}, {}]\n}\n": true,
		"0       X X X X" + strings.Repeat(" ", 73) + "Startdate X X X X": false,
		"O1,O2\n1,2\n":                                         false,
		"{\"rawEeg\":1}\r{\"rawEeg\":2}\r":                     false,
		strings.Repeat("\xaa\xaa\x04\x80\x02\x00\x10\x6d", 20): false,
	} {
		require.NoError(t, os.WriteFile(name, []byte(old), 0o600))
		err := Write(name, []byte("{}"))
		require.Equal(t, replaced, err == nil, "%q", old)
		got, err := os.ReadFile(name)
		require.NoError(t, err)
		require.Equal(t, replaced, string(got) != old)
	}
}
