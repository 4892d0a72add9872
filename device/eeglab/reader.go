package eeglab

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/beside"
	"github.com/vigil/vigil/device/internal/frames"
	"github.com/vigil/vigil/device/internal/lookahead"
	"github.com/vigil/vigil/device/internal/naming"
)

// maxPiped is the size of the largest dataset that is held in memory.
const maxPiped = 256 << 20

// A Reader decodes an EEGLAB dataset. It is a [device.Source].
type Reader struct {
	source frames.Source
	data   fs.File // nil if the samples are in the dataset
}

// NewReader reads a dataset's description and opens its samples. Dir is the directory of
// the dataset and name its name there; they are needed only for a .fdt file, and may be nil
// and empty. If that file is missing, as after a renaming, the one named like the dataset
// is read and reported. The caller must close the reader.
func NewReader(set io.Reader, dir fs.FS, name string) (*Reader, error) {
	r := new(Reader)
	if err := r.open(set, dir, name); err != nil {
		return nil, fmt.Errorf("eeglab: %w", err)
	}
	return r, nil
}

// rereadable returns a function that gives r from any offset.
func rereadable(r io.Reader) (func(offset int64) (io.Reader, error), error) {
	if s, ok := r.(io.Seeker); ok {
		if start, err := s.Seek(0, io.SeekCurrent); err == nil {
			return func(offset int64) (io.Reader, error) {
				_, err := s.Seek(start+offset, io.SeekStart)
				return r, err
			}, nil
		}
	}
	in := lookahead.New(r)
	all := in.Peek(maxPiped + 1)
	if len(all) > maxPiped {
		return nil, fmt.Errorf("a dataset in a pipe or in gzip may have %d MiB; read it from a plain file", maxPiped>>20)
	}
	return func(offset int64) (io.Reader, error) { return bytes.NewReader(all[min(offset, int64(len(all))):]), nil }, in.Err()
}

func (r *Reader) open(set io.Reader, dir fs.FS, name string) error {
	from, err := rereadable(set)
	if err != nil {
		return err
	}
	d, err := readDataset(from)
	if err != nil {
		return err
	}
	s := &r.source
	if s.Name = "eeglab"; d.pnts >= 1 && d.pnts < 1<<40 {
		s.Claimed = int64(d.pnts)
	}
	s.Info = device.Info{Format: "eeglab", Duration: float64(s.Claimed) / d.srate}
	if d.cut {
		s.Problems.Addf("the dataset is cut short, so samples, names of channels or events may be missing")
	}
	r.describeChannels(d)
	r.describeEvents(d)

	if at := d.samples; at != nil {
		in, err := from(at.variable)
		if err != nil {
			return err
		}
		v, _ := openVariable(in, d.bigEndian)
		if v.skipTo(at.offset); v.err != nil {
			return v.err
		}
		s.Multiplexed(io.LimitReader(uncut{v.in}, at.size), at.number)
		return nil
	}
	if !strings.EqualFold(path.Ext(d.dataFile), ".fdt") {
		return fmt.Errorf("the samples are said to be in %q, which is no .fdt file; save the dataset again with a newer EEGLAB", d.dataFile)
	}
	var note string
	if r.data, note, err = beside.Open(dir, name, d.dataFile); err != nil {
		return err
	} else if note != "" {
		s.Problems.Addf("%s", note)
	}
	s.Multiplexed(r.data, frames.Number{Kind: frames.Float, Size: 4})
	return nil
}

// uncut takes the end of a compressed stream that is cut short for a plain one.
type uncut struct{ io.Reader }

func (u uncut) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	return n, err
}

func (r *Reader) describeChannels(d *dataset) {
	s, n := &r.source, int(d.nbchan)
	if len(d.channels) != n {
		if len(d.channels) > 0 {
			s.Problems.Addf("chanlocs describes %d channels of %d, so its names are not used", len(d.channels), n)
		}
		d.channels = make([]channel, n)
	}
	for i, c := range d.channels {
		ch := device.Channel{Label: cmp.Or(c.label, fmt.Sprintf("EEG %03d", i)), Rate: d.srate, Aux: naming.Aux(c.label) || naming.Aux(c.kind)}
		if !ch.Aux && (naming.Biopotential(c.kind) || !naming.NotVoltage(c.kind+" "+c.label)) {
			ch.Unit = device.Microvolts
		}
		s.Info.Channels = append(s.Info.Channels, ch)
	}
}

func (r *Reader) describeEvents(d *dataset) {
	s := &r.source
	for i, e := range d.events {
		if !(math.Abs(e.latency) < 1<<53) {
			s.Problems.Addf("event %d (%q) has no latency, and is left out", i+1, e.kind)
			continue
		}
		l := device.Label{Onset: (e.latency - 1) / d.srate, Name: cmp.Or(e.kind, "n/a")}
		if e.kind == "boundary" {
			if e.latency > 1 && e.latency < d.pnts {
				s.Problems.Addf("at %.3f s a boundary joins two stretches, and any time between them is left out", l.Onset)
			}
		} else if e.duration > 0 && e.duration < 1<<53 {
			l.Duration = e.duration / d.srate
		}
		s.Labels = append(s.Labels, l)
	}
}

// Info describes the dataset. The format is "eeglab", and the start is unknown.
func (r *Reader) Info() device.Info { return r.source.Info }

// Status counts as lost the instants at which every channel is NaN.
func (r *Reader) Status() device.Status { return r.source.Status() }

// Read is as in [device.Source]. The labels come with the first block.
func (r *Reader) Read(b *device.Block) error { return r.source.Read(b) }

// Close closes the .fdt file, if there is one.
func (r *Reader) Close() error {
	if r.data == nil {
		return nil
	}
	return r.data.Close()
}
