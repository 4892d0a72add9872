package eeglab

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/vigil/vigil/device/internal/frames"
)

// ErrNoDataset is the error for a MAT-file that EEGLAB did not write.
var ErrNoDataset = errors.New("a MATLAB file that holds no EEGLAB dataset; export it as EDF or CSV")

// maxVariables is far more than the fields of a dataset.
const maxVariables = 4096

// wanted are the fields of a dataset that are read.
var wanted = []string{"nbchan", "pnts", "trials", "srate", "data", "chanlocs", "event"}

// A dataset is what a .set file says, but for its samples.
type dataset struct {
	bigEndian                   bool
	seen                        []string
	nbchan, pnts, trials, srate float64
	channels                    []channel
	events                      []event
	cut                         bool

	dataFile string
	samples  *samples // nil if they are not in the file
}

type channel struct{ label, kind string }

type event struct {
	kind              string
	latency, duration float64 // in samples, the first being 1
}

// samples tells where in a file the samples are.
type samples struct {
	variable     int64 // the offset of their variable in the file
	offset, size int64 // in the variable
	rows         int64
	number       frames.Number
}

// readDataset reads a file whose bytes from an offset onwards are given by from.
func readDataset(from func(offset int64) (io.Reader, error)) (*dataset, error) {
	r, err := from(0)
	if err != nil {
		return nil, err
	}
	var header [headerSize]byte
	n, err := io.ReadFull(r, header[:])
	switch order := string(header[126:]); {
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
		return nil, err
	case string(header[:10]) == "MATLAB 7.3":
		return nil, errors.New("the file is in MATLAB's version 7.3, which is HDF5; load it in EEGLAB and save it again with save('new.set', '-v7', 'EEG'), or export it as EDF")
	case n < headerSize && Match(header[:]):
		return nil, errors.New("the file is cut short in its header")
	case order != "IM" && order != "MI":
		return nil, errors.New("not a MAT-file of version 5 to 7; open the dataset's .set file")
	}
	d := &dataset{bigEndian: header[126] == 'M', trials: 1}
	for n, offset := 0, int64(headerSize); len(d.seen) < len(wanted); n++ {
		if n == maxVariables {
			return nil, fmt.Errorf("the file passes the limit of %d variables", maxVariables)
		}
		if r, err = from(offset); err != nil {
			return nil, err
		}
		v, size := openVariable(r, d.bigEndian)
		if size == 0 && errors.Is(v.err, errCut) {
			break
		}
		a := v.array()
		if a.name == "EEG" {
			a.fields(1, func(_ int, field array) { d.take(field, offset) })
			v.finish(a.end)
		} else if d.take(a, offset) {
			v.finish(a.end)
		}
		if d.cut = errors.Is(v.err, errCut); v.err != nil && !d.cut {
			return nil, fmt.Errorf("the variable at byte %d: %w", offset, v.err)
		}
		if offset += size; d.cut || a.name == "EEG" {
			break
		}
		if a.name == "ALLEEG" {
			return nil, errors.New("the file holds a list of datasets; save the one that is wanted with pop_saveset")
		}
	}
	return d, d.check()
}

// take reads a field if it is wanted, and reports whether it was.
func (d *dataset) take(a array, variable int64) bool {
	if !slices.Contains(wanted, a.name) || slices.Contains(d.seen, a.name) {
		return false
	}
	switch d.seen = append(d.seen, a.name); a.name {
	case "nbchan":
		d.nbchan = a.scalar()
	case "pnts":
		d.pnts = a.scalar()
	case "trials":
		d.trials = a.scalar()
	case "srate":
		d.srate = a.scalar()
	case "chanlocs":
		a.fields(frames.MaxChannels, d.takeChannel)
	case "event":
		a.fields(frames.MaxLabels, d.takeEvent)
	case "data":
		if a.class == classChar {
			d.dataFile = a.text()
		} else if a.isNumeric() && a.count > 0 {
			e := a.element()
			if number := a.number(e.kind); a.err == nil {
				d.samples = &samples{variable, a.offset, e.size, a.rows, number}
			}
		}
	}
	return true
}

func (d *dataset) takeChannel(i int, field array) {
	if i == len(d.channels) {
		d.channels = append(d.channels, channel{})
	}
	switch field.name {
	case "labels":
		d.channels[i].label = field.text()
	case "type":
		d.channels[i].kind = field.text()
	}
}

func (d *dataset) takeEvent(i int, field array) {
	if i == len(d.events) {
		d.events = append(d.events, event{latency: math.NaN()})
	}
	switch field.name {
	case "type":
		d.events[i].kind = field.text()
	case "latency":
		d.events[i].latency = field.scalar()
	case "duration":
		d.events[i].duration = field.scalar()
	}
}

func (d *dataset) check() error {
	described := slices.Contains(d.seen, "srate") && slices.Contains(d.seen, "nbchan")
	switch hasData := d.samples != nil || d.dataFile != ""; {
	case d.cut && !(hasData && described && d.srate > 0 && d.nbchan > 0):
		return errors.New("the file is cut short before its samples and their rate")
	case !described:
		return ErrNoDataset
	case d.trials > 1:
		return fmt.Errorf("the dataset is cut into %g epochs, and only continuous ones are read; open the set from before pop_epoch, or join them with eeg_epoch2continuous", d.trials)
	case !hasData:
		return errors.New("the dataset has no real samples in its field data")
	case !(d.nbchan >= 1 && d.nbchan <= frames.MaxChannels) || d.nbchan != math.Trunc(d.nbchan):
		return fmt.Errorf("nbchan is %g, outside 1 to %d", d.nbchan, frames.MaxChannels)
	case !(d.srate >= frames.MinRate && d.srate <= frames.MaxRate):
		return fmt.Errorf("srate is %g Hz, outside %g to %g", d.srate, frames.MinRate, frames.MaxRate)
	case d.samples != nil && float64(d.samples.rows) != d.nbchan && (d.nbchan != 1 || float64(d.samples.rows) != d.pnts):
		return fmt.Errorf("nbchan is %g, but the data have %d rows", d.nbchan, d.samples.rows)
	}
	return nil
}
