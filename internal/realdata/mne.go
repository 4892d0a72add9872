package realdata

import (
	"os/exec"
	"testing"
)

// MNE returns a Python that has MNE. It skips the test if there is none, or if the
// run is short.
func MNE(t testing.TB) string {
	t.Helper()
	if testing.Short() {
		t.Skip("it starts Python")
	}
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.CommandContext(t.Context(), python, "-c", "import mne").Run() == nil {
			return python
		}
	}
	t.Skip("MNE is not installed")
	return ""
}
