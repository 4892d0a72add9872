// Package beside opens the files that a header names, and only those that lie beside it.
package beside

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"
)

// Open opens the file that a header names. Recordings are often renamed or copied from
// Windows, so it also takes the name in another letter case, and then the header's own
// name with the same extension; the note then says so. A directory is refused in the name,
// and so is anything but a regular file or a link to one.
func Open(dir fs.FS, header, name string) (file fs.File, note string, err error) {
	if name == "" || name == "." || name == ".." || strings.ContainsAny(name, "/\\:\x00") {
		return nil, "", fmt.Errorf("the header names %.200q, but may name only a file beside it", name)
	}
	if dir == nil {
		return nil, "", fmt.Errorf("it needs the file %.200q beside it, so it must be opened by its name and not as a stream", name)
	}
	found := find(dir, name)
	if own := Stem(header) + path.Ext(name); found == "" && header != "" && own != header {
		if found = find(dir, own); found != "" {
			note = fmt.Sprintf("the header names %.200q, which is not there, so %q is read", name, found)
		}
	}
	if found == "" {
		return nil, "", &MissingError{name}
	}
	info, err := fs.Stat(dir, found)
	if err == nil && !info.Mode().IsRegular() {
		return nil, "", fmt.Errorf("%q is not a regular file", found)
	}
	if err == nil {
		file, err = dir.Open(found)
	}
	return file, note, err
}

// A MissingError names a file that is not there.
type MissingError struct{ Name string }

func (e *MissingError) Error() string {
	return fmt.Sprintf("the file %.200q is missing; it must lie beside the header", e.Name)
}

// Stem returns a name without its extension, or that of its compression.
func Stem(name string) string {
	name = strings.TrimSuffix(name, ".gz")
	return strings.TrimSuffix(name, path.Ext(name))
}

func find(dir fs.FS, name string) string {
	if _, err := fs.Stat(dir, name); !errors.Is(err, fs.ErrNotExist) {
		return name
	}
	entries, _ := fs.ReadDir(dir, ".") // One that cannot be listed has only exact names.
	for _, e := range entries {
		if strings.EqualFold(e.Name(), name) {
			return e.Name()
		}
	}
	return ""
}
