// Package realdata gives tests the real recordings, which are not part of the
// repository.
package realdata

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the named file or directory below $VIGIL_DATA. It skips the test
// if the variable is unset, and fails it if the file is missing or if the
// variable is unset in CI.
func Path(t testing.TB, elem ...string) string {
	t.Helper()
	root := os.Getenv("VIGIL_DATA")
	if root == "" {
		if os.Getenv("VIGIL_CI") != "" {
			t.Fatal("VIGIL_DATA is not set")
		}
		t.Skip("set VIGIL_DATA to test on real recordings")
	}
	path := filepath.Join(root, filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("VIGIL_DATA must be the absolute path of the recordings: %v", err)
	}
	return path
}
