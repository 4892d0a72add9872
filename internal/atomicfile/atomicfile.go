// Package atomicfile replaces a file so that a crash leaves either the old
// content or the new.
package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the content of the named file with data. An existing file keeps
// its permissions, and a symbolic link keeps pointing at it. A device or a pipe
// is written to directly.
func Write(name string, data []byte) error {
	mode := fs.FileMode(0o644)
	if info, err := os.Stat(name); err == nil {
		if !info.Mode().IsRegular() {
			return os.WriteFile(name, data, mode)
		}
		mode = info.Mode().Perm()
	}
	target, err := filepath.EvalSymlinks(name)
	if err != nil {
		target = name
	}
	if err := replace(target, data, mode); err != nil {
		// The temporary file's name would only confuse.
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return fmt.Errorf("write %s: %w", name, err)
	}
	return nil
}

func replace(name string, data []byte, mode fs.FileMode) error {
	f, err := os.CreateTemp(filepath.Dir(name), ".vigil-*")
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	if err == nil {
		// Some file systems have no permissions to set.
		_ = f.Chmod(mode)
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(f.Name(), name)
	}
	if err != nil {
		_ = os.Remove(f.Name())
	}
	return err
}
