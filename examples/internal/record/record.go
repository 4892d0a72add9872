// Package record keeps a run's signal and events as EDF+.
package record

import (
	"fmt"
	"os"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/edf"
)

// Prefix starts the annotation of each event. Without it, whoever reads the file
// would take a detector's opinion for the truth, and train or score on it.
const Prefix = "vigil: "

// A Recorder writes one file, which is readable at every moment.
type Recorder struct {
	w      *edf.Writer
	labels []device.Label
}

// Check refuses a file that holds anything. A recording cannot be made again, so
// none is ever replaced.
func Check(name string) error {
	if info, err := os.Stat(name); err == nil && (info.Size() > 0 || !info.Mode().IsRegular()) {
		return fmt.Errorf("%s exists, and a recording never replaces a file", name)
	}
	return nil
}

// Create starts a recording of a source. It is BDF+ if the name ends in .bdf.
func Create(name string, info device.Info) (*Recorder, error) {
	if err := Check(name); err != nil {
		return nil, err
	}
	w, err := edf.Create(name, info)
	if err != nil {
		return nil, err
	}
	return &Recorder{w: w}, nil
}

// Write records a block with its labels, and the events that were decided in it.
// PERCLOS, which comes every second, is left out, and so are the events of an
// earlier recording.
func (r *Recorder) Write(b *device.Block, events []detect.Event) error {
	r.labels = r.labels[:0]
	for _, l := range b.Labels {
		if !strings.HasPrefix(l.Name, Prefix) {
			r.labels = append(r.labels, l)
		}
	}
	for _, e := range events {
		if e.Kind == detect.PERCLOS {
			continue
		}
		name := Prefix + string(e.Kind)
		if e.Reason != "" {
			name += " (" + e.Reason + ")"
		}
		r.labels = append(r.labels, device.Label{Onset: e.Time, Name: name})
	}
	// A label at an impossible time is no reason to end the recording, and Write
	// repeats any failure of the file.
	_ = r.w.Annotate(r.labels...)
	return r.w.Write(&device.Block{Samples: b.Samples, NoContact: b.NoContact})
}

// Clipped returns the number of samples that lay outside the range of the file.
func (r *Recorder) Clipped() int64 { return r.w.Clipped() }

// Close writes what is left and closes the file.
func (r *Recorder) Close() error { return r.w.Close() }
