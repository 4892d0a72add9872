package brainvision

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/beside"
	"github.com/vigil/vigil/device/internal/frames"
)

// A Reader decodes a BrainVision recording. It is a [device.Source].
type Reader struct {
	source frames.Source
	data   fs.File
}

// NewReader reads a header and its markers, and opens its data. Dir is the directory of the
// header, and name its name there. If a file that the header names is missing, as after a
// renaming, the one with that name and the file's extension is read and reported.
// Vectorised data need a file that is an [io.ReaderAt]. The caller must close the reader.
func NewReader(header io.Reader, dir fs.FS, name string) (*Reader, error) {
	r := new(Reader)
	if err := r.open(header, dir, name); err != nil {
		if r.data != nil {
			_ = r.data.Close()
		}
		return nil, fmt.Errorf("brainvision: %w", err)
	}
	return r, nil
}

func (r *Reader) open(header io.Reader, dir fs.FS, name string) error {
	h, err := readHeader(header)
	if err != nil {
		return err
	}
	s := &r.source
	s.Name, s.Scales, s.Claimed = "brainvision", h.scales, h.points
	s.Info = device.Info{Format: "brainvision", Channels: h.channels, Duration: float64(h.points) / h.rate}
	for _, c := range h.channels {
		if c.Err != nil {
			s.Problems.Addf("%s", strings.TrimPrefix(c.Err.Error(), "brainvision: "))
		}
	}
	open := func(file string) (fs.File, error) {
		// $b stands for the header's own name.
		f, note, err := beside.Open(dir, name, strings.ReplaceAll(file, "$b", beside.Stem(name)))
		if note != "" {
			s.Problems.Addf("%s", note)
		}
		return f, err
	}
	if r.data, err = open(h.dataFile); err != nil {
		return err
	}
	if h.markerFile != "" {
		markers, err := open(h.markerFile)
		if err == nil {
			err = r.readMarkers(markers, h.rate)
			_ = markers.Close()
		} else if _, missing := errors.AsType[*beside.MissingError](err); !missing {
			return err
		}
		if err != nil {
			s.Problems.Addf("the markers are not all read: %v", err)
		}
	}
	return r.openData(h)
}

func (r *Reader) openData(h *header) error {
	s := &r.source
	info, err := r.data.Stat()
	if err != nil {
		return err
	}
	size, frame := max(0, info.Size()-h.offset), int64(len(h.channels)*h.number.Size)
	if !h.text {
		s.Info.Duration = float64(size/frame) / h.rate
	}
	at, seeks := r.data.(io.ReaderAt)
	switch {
	case h.vectorised && !seeks:
		return errors.New("vectorised data need a file that can be read at any offset")
	case h.vectorised && h.text:
		return r.vectorisedText(at, h)
	case h.text:
		r.multiplexedText(r.data, h)
	case h.vectorised:
		if h.points == 0 && size%frame != 0 {
			return fmt.Errorf("the data's %d bytes do not divide among %d channels, and the header has no DataPoints to tell where each begins", size, len(h.channels))
		} else if h.points == 0 {
			h.points = size / frame
		} else if size < h.points*frame {
			s.Problems.Addf("the data are cut short: they have %d of %d bytes, and what is missing is NaN", size, h.points*frame)
		} else if size > h.points*frame {
			s.Problems.Addf("the data have %d bytes more than the header calls for, which are left out", size-h.points*frame)
		}
		s.Vectorised(io.NewSectionReader(at, h.offset, size), h.number, h.points)
	default:
		if _, err := io.CopyN(io.Discard, r.data, h.offset); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		s.Multiplexed(r.data, h.number)
	}
	return nil
}

// Info describes the recording. The format is "brainvision". The start is the date of the
// first segment, which has no zone and is labelled as UTC.
func (r *Reader) Info() device.Info { return r.source.Info }

// Status counts as lost the instants at which every channel is NaN.
func (r *Reader) Status() device.Status { return r.source.Status() }

// Read is as in [device.Source]. The labels come with the first block.
func (r *Reader) Read(b *device.Block) error { return r.source.Read(b) }

// Close closes the file of data.
func (r *Reader) Close() error { return r.data.Close() }
