// Package atomicfile replaces a file so that a crash leaves either the old
// content or the new.
package atomicfile

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
)

// newMode is that of a new file, before the umask.
const newMode = 0o644

// Write replaces the content of the named file with data. An existing file keeps
// its permissions, and a symbolic link keeps pointing at it. A device or a pipe
// is written to directly. A JSON object replaces only what [CheckJSON] allows.
func Write(name string, data []byte) error {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(name, data, newMode)
	}
	if bytes.HasPrefix(data, []byte("{")) {
		if err := CheckJSON(name); err != nil {
			return err
		}
	}
	return Replace(name, func(f *os.File) error {
		_, err := f.Write(data)
		return err
	})
}

// objects matches JSON objects in a row, as in the capture of a device.
var objects = regexp.MustCompile(`}\s*{`)

// CheckJSON returns an error if the named file holds something that a JSON object,
// such as a model, must not replace: anything but another, or a short line. It may
// be a recording, which cannot be made again.
func CheckJSON(name string) error {
	if !HoldsOther(name, "{") && !objects.Match(head(name)) {
		return nil
	}
	return fmt.Errorf("%s holds something other than JSON, perhaps a recording, and is not replaced", name)
}

// HoldsOther reports whether the named file holds more than a short line, and starts
// otherwise than with prefix.
func HoldsOther(name, prefix string) bool {
	const shortLine = 64
	text := bytes.TrimLeft(bytes.TrimPrefix(head(name), []byte("\ufeff")), " \t\r\n")
	line := bytes.TrimSpace(text)
	return !bytes.HasPrefix(text, []byte(prefix)) && (len(line) > shortLine || bytes.ContainsAny(line, "\r\n"))
}

// head returns the first 4 KiB of a regular file, or nil if it cannot be read.
func head(name string) []byte {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	f, err := os.Open(name)
	if err != nil {
		return nil
	}
	defer f.Close()
	data, _ := io.ReadAll(io.LimitReader(f, 4096))
	return data
}

// Replace is like [Write] for a regular file, whose content fill writes.
func Replace(name string, fill func(*os.File) error) error {
	target, err := filepath.EvalSymlinks(name)
	if err != nil {
		target = name
	}
	if err := replace(target, fill); err != nil {
		// The temporary file's name would only confuse.
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return fmt.Errorf("write %s: %w", name, err)
	}
	return nil
}

func replace(name string, fill func(*os.File) error) error {
	mode := fs.FileMode(newMode)
	old, missing := os.Stat(name)
	if missing == nil {
		mode = old.Mode().Perm()
	}
	f, err := os.OpenFile(filepath.Join(filepath.Dir(name), ".vigil-"+rand.Text()), os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	if missing == nil {
		_ = f.Chmod(mode) // It undoes the umask. Some file systems have no permissions to set.
	}
	if err = fill(f); err == nil {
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
