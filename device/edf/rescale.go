package edf

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"os"
	"slices"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/atomicfile"
)

// maxVoltage is the size in µV beyond which a stray sample is a glitch, and not worth
// the resolution of all the others.
const maxVoltage = 1 << 24

// neededScales returns scales that hold all samples up to the end of the next record,
// and the label of a signal whose steps they would make too coarse, if any.
func (w *Writer) neededScales() (scales []scale, coarse string) {
	scales = make([]scale, len(w.tracks))
	for c := range w.tracks {
		t := &w.tracks[c]
		t.observe()
		if scales[c] = t.scale; t.least < t.lo || t.most > t.hi {
			scales[c] = cover(t.least, t.most, t.step(), w.top())
		}
		if coarse == "" && t.scaled && !t.Aux && scales[c].step() > 1.01 {
			coarse = t.Label
		}
	}
	return scales, coarse
}

// observe extends the extremes of t by its next record.
func (t *track) observe() {
	x, limit := t.next(), maxValue
	if t.Unit == device.Microvolts {
		stray := 0
		for _, v := range x {
			if math.Abs(v) > maxVoltage {
				stray++
			}
		}
		if 2*stray < len(x) {
			limit = maxVoltage
		}
	}
	for _, v := range x {
		if math.Abs(v) <= limit {
			t.least, t.most = min(t.least, v), max(t.most, v)
		}
	}
}

// cover returns a scale for least to most, with a step of about the given one or
// more. It leaves as much room again, so that a drift needs few changes of scale.
func cover(least, most, step float64, top int) scale {
	step = math.Exp2(math.Round(math.Log2(step)))
	for step*float64(top) < max(most-least, math.Abs(most)*1e-9) {
		step *= 2
	}
	centre, half := (least+most)/2, step*float64(top)
	if half >= 4 {
		centre, half = math.Round(centre), math.Floor(half)
	}
	return newScale(centre-half, centre+half, top)
}

// rescale replaces the file by one with the given scales, if they are new.
func (w *Writer) rescale(scales []scale) error {
	if slices.EqualFunc(scales, w.tracks, func(s scale, t track) bool { return s == t.scale }) {
		return nil
	}
	to := w.layout
	to.tracks = slices.Clone(w.tracks)
	for c, s := range scales {
		to.tracks[c].scale = s
	}
	name := w.file.Name()
	err := atomicfile.Replace(name, func(f *os.File) error {
		// Windows does not replace a file that is open.
		return cmp.Or(w.transcode(f, &to), w.file.Close())
	})
	if err != nil {
		return err
	}
	file, err := os.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	copy(w.tracks, to.tracks)
	w.file, w.out = file, file
	return nil
}

// copyAsBDF writes to file what w has written, and returns a writer that carries on
// from there.
func (w *Writer) copyAsBDF(file *os.File) (*Writer, error) {
	to := *w
	to.file, to.out, to.buf, to.notes = file, file, nil, slices.Clone(w.notes)
	to.width, to.dataSize, to.tracks = 3, w.dataSize/2*3, slices.Clone(w.tracks)
	for c := range to.tracks {
		t := &to.tracks[c]
		t.queue = slices.Clone(t.queue)
		if t.Unit == device.Microvolts && t.least <= t.most {
			t.scale = cover(t.least, t.most, fineStep, to.top())
		} else {
			t.scale = newScale(t.lo, t.hi, to.top())
		}
	}
	if err := w.transcode(file, &to.layout); err != nil {
		return nil, err
	}
	return &to, nil
}

// transcode writes the file of w to dst in another width or with other scales.
func (w *Writer) transcode(dst io.Writer, to *layout) error {
	var (
		in        = bufio.NewReader(io.NewSectionReader(w.file, w.offset(0), w.offset(w.records)-w.offset(0)))
		out       = bufio.NewWriter(dst)
		record    = make([]byte, w.dataSize+noteSpace)
		converted = to.header(w.records)
		x         []float64
	)
	for r := 0; ; r++ {
		if _, err := out.Write(converted); err != nil || r == w.records {
			return out.Flush()
		}
		if _, err := io.ReadFull(in, record); err != nil {
			return err
		}
		rest := record
		converted = converted[:0]
		for c := range w.tracks {
			size := w.tracks[c].samples * w.width
			if to.width == w.width && to.tracks[c].scale == w.tracks[c].scale {
				converted = append(converted, rest[:size]...)
			} else {
				x = w.tracks[c].decode(x[:0], rest[:size], w.width)
				converted, _ = to.tracks[c].encode(converted, x, to.width)
			}
			rest = rest[size:]
		}
		converted = append(converted, rest...)
	}
}
