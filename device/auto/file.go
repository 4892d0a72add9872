package auto

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/vigil/vigil/device"
)

// A File is a [device.Source] that reads a file. Its errors name the file.
type File struct {
	name string
	file *os.File
	src  device.Source
}

// dongleSerial matches the serial number of an Emotiv dongle.
var dongleSerial = regexp.MustCompile(`(UD|SN)20\d{6}[0-9A-Z]{6}`)

// Open opens the named file for streaming. The caller must close it.
//
// Captures of an Emotiv are often named after the dongle's serial number, which
// is then used unless s has one.
func Open(name string, s Settings) (*File, error) {
	s.Emotiv.Serial = cmp.Or(s.Emotiv.Serial, dongleSerial.FindString(filepath.Base(name)))
	if header := headerOf(name); header != "" && s.Format == "" {
		return nil, named(name, fmt.Errorf("%w: it holds the bare samples of a recording; open %s", ErrFormat, header))
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, named(name, bare(err))
	}
	src, err := newReader(unnamed{file}, s, place{os.DirFS(filepath.Dir(name)), filepath.Base(name)})
	if err != nil {
		file.Close()
		return nil, named(name, err)
	}
	return &File{name: name, file: file, src: src}, nil
}

// headerOf returns the name of the header beside a file of bare samples, if there is one.
// Such a file has no signature, and may look like anything.
func headerOf(name string) string {
	ext := filepath.Ext(name)
	header := map[string]string{".eeg": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}[strings.ToLower(ext)]
	if header == "" {
		return ""
	}
	header = strings.TrimSuffix(name, ext) + header
	if _, err := os.Stat(header); err != nil {
		return ""
	}
	return filepath.Base(header)
}

// Info implements [device.Source].
func (f *File) Info() device.Info { return f.src.Info() }

// Status implements [device.Source].
func (f *File) Status() device.Status { return f.src.Status() }

// Read implements [device.Source].
func (f *File) Read(b *device.Block) error {
	err := f.src.Read(b)
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return named(f.name, err)
}

// Close closes the file, and any beside it that hold its samples.
func (f *File) Close() error {
	if c, ok := f.src.(io.Closer); ok {
		return errors.Join(c.Close(), f.file.Close())
	}
	return f.file.Close()
}

// Load reads the named file into memory. Its labels are those that [Labels]
// finds beside it or, if there is no such file, its own annotations. With an
// error it returns what came before it, if anything.
func Load(name string, s Settings) (*device.Recording, error) {
	f, err := Open(name, s)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	rec, err := device.ReadAll(foresee(f.src, f.file))
	rec.Name = name
	if err != nil {
		return rec, named(name, err)
	}
	events, err := Events(name)
	if events.Labels != nil {
		rec.Labels, rec.Problems = events.Labels, append(rec.Problems, events.Problems...)
	}
	return rec, err
}

func named(name string, err error) error { return fmt.Errorf("%s: %w", name, err) }

// bare strips the file's name from an error of the operating system.
func bare(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// unnamed reads a file and leaves its name out of errors, so that they can name
// it once. It also keeps decoders from taking the file for a device to command.
type unnamed struct{ file *os.File }

func (u unnamed) Read(p []byte) (int, error) {
	n, err := u.file.Read(p)
	return n, bare(err)
}

// Seek fails on a port or a pipe, which may claim to seek and then not do so.
func (u unnamed) Seek(offset int64, whence int) (int64, error) {
	if info, err := u.file.Stat(); err != nil || !info.Mode().IsRegular() {
		return 0, errors.ErrUnsupported
	}
	at, err := u.file.Seek(offset, whence)
	return at, bare(err)
}
