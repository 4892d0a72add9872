package edf

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/vigil/vigil/device"
)

// A Recorder is like a [Writer] for a signal whose range is not known beforehand.
// Rather than clip a channel, it widens the range and rewrites the file, atomically.
//
// Where 16 bits would then need steps of more than 1 µV, it starts a BDF+ file beside
// the EDF+ one, which holds the whole signal too, and goes on writing both.
//
// It clips only what no amplifier gives: infinities, and voltages beyond ±16 V in
// less than half of a record.
type Recorder struct {
	main, beside *Writer
	notify       func(string)
}

// NewRecorder creates the named file, which is BDF+ if its name ends in .bdf and EDF+
// otherwise. It refuses to replace a file that holds anything. Notify, if not nil, is
// told in a sentence when a second file is started.
func NewRecorder(name string, info device.Info, notify func(string)) (*Recorder, error) {
	if stat, err := os.Stat(name); err == nil && (stat.Size() > 0 || !stat.Mode().IsRegular()) {
		return nil, fmt.Errorf("edf: %s exists, and a recording never replaces a file", name)
	}
	w, err := Create(name, info)
	if err != nil {
		return nil, err
	}
	r := &Recorder{main: w, notify: notify}
	w.adapt = r.adapt
	return r, nil
}

// Write is as in [Writer].
func (r *Recorder) Write(b *device.Block) error {
	if r.main == nil {
		return errZero
	}
	if r.beside != nil {
		return cmp.Or(r.main.Write(b), r.beside.Write(b))
	}
	err := r.main.Write(b)
	if r.beside != nil { // It has the samples of b already.
		err = cmp.Or(err, r.beside.Write(&device.Block{Labels: b.Labels}))
	}
	return err
}

// Clipped returns the number of samples that no file holds.
func (r *Recorder) Clipped() int64 { return cmp.Or(r.beside, r.main, new(Writer)).Clipped() }

// Close is as in [Writer].
func (r *Recorder) Close() error {
	if r.main == nil {
		return errZero
	}
	err := r.main.Close()
	if r.beside != nil {
		err = cmp.Or(err, r.beside.Close())
	}
	return err
}

// adapt gives w the scales that its next record needs.
func (r *Recorder) adapt(w *Writer) error {
	scales, coarse := w.neededScales()
	if coarse != "" && w.width == 2 && r.beside == nil {
		file, err := createBeside(w.file.Name())
		if err != nil {
			return err
		}
		if r.beside, err = w.copyAsBDF(file); err != nil {
			return errors.Join(err, file.Close(), os.Remove(file.Name()))
		}
		if r.notify != nil {
			r.notify(fmt.Sprintf("%s spans more than 16 bits can hold finely, so the whole signal is also kept in %s", coarse, file.Name()))
		}
	}
	return w.rescale(scales)
}

// createBeside creates A.bdf for A.edf, or A-2.bdf if that exists, and so on.
func createBeside(name string) (*os.File, error) {
	stem, suffix := strings.TrimSuffix(name, filepath.Ext(name)), ""
	for n := 2; ; n++ {
		file, err := os.OpenFile(stem+suffix+".bdf", os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		if !errors.Is(err, fs.ErrExist) {
			return file, err
		}
		suffix = fmt.Sprintf("-%d", n)
	}
}
