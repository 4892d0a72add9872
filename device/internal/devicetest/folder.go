package devicetest

import (
	"io"
	"io/fs"
	"testing/fstest"
)

// Folder returns a directory with one file, which claims the given size and reads from r.
// It lets the suite vary the file that a header names.
func Folder(name string, r io.Reader, size int) fs.FS {
	return folder{fstest.MapFS{name: {}}, r, int64(size)}
}

type folder struct {
	names fstest.MapFS
	r     io.Reader
	size  int64
}

func (d folder) Open(name string) (fs.File, error) {
	f, err := d.names.Open(name)
	if err != nil || name == "." {
		return f, err
	}
	return file{f, d}, nil
}

type file struct {
	fs.File
	dir folder
}

func (f file) Read(p []byte) (int, error) { return f.dir.r.Read(p) }

func (f file) ReadAt(p []byte, off int64) (int, error) { return f.dir.r.(io.ReaderAt).ReadAt(p, off) }

func (f file) Stat() (fs.FileInfo, error) {
	info, err := f.File.Stat()
	return sized{info, f.dir.size}, err
}

type sized struct {
	fs.FileInfo
	size int64
}

func (s sized) Size() int64 { return s.size }
