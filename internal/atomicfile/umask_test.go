//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestUmaskIsForNewFiles(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	name := filepath.Join(t.TempDir(), "model.json")
	for _, want := range []fs.FileMode{0o600, 0o664} {
		require.NoError(t, Write(name, []byte("{}")))
		info, err := os.Stat(name)
		require.NoError(t, err)
		require.Equal(t, want, info.Mode().Perm())
		require.NoError(t, os.Chmod(name, 0o664))
	}
}
