package monitor

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"reflect"

	"github.com/vigil/vigil/detect/eyelid"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/evidence"
	"github.com/vigil/vigil/internal/recurrent"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/snapshot"
	"github.com/vigil/vigil/internal/vec"
	"github.com/vigil/vigil/wavelet"
)

// A snapshot is a snapshotHeader, the state of the alarms, that of the stages, and the
// CRC-32 of all those. It is little-endian. Every later release reads the alarms.
type snapshotHeader struct {
	Magic   [len(snapshotMagic)]byte
	Version uint16
	Alarms  uint32            // their length in bytes
	Build   [sha256.Size]byte // of all that the state of the stages depends on
}

const (
	snapshotMagic   = "vigil-state\n"
	snapshotVersion = 1
)

var stagesCodec = snapshot.Codec{Skip: []reflect.Type{
	reflect.TypeFor[*evidence.Networks](), reflect.TypeFor[*recurrent.Network](), reflect.TypeFor[*rhythm.Model](), reflect.TypeFor[*sleeponset.Model](), reflect.TypeFor[*eyelid.Model](),
	reflect.TypeFor[*filter.Resampler](), reflect.TypeFor[*filter.IIR](), reflect.TypeFor[*vec.FFT](), reflect.TypeFor[*wavelet.Plan](),
}}

// build returns the hash of the models, the channels and the layout of the stages.
func (d *Detector) build() (sum [sha256.Size]byte) {
	if d.hash != sum {
		return d.hash
	}
	h := sha256.New()
	stagesCodec.Layout(h, d.stages)
	model, _ := d.model.MarshalJSON() // it was checked
	var levels []byte
	if d.options.Levels != nil {
		levels, _ = d.options.Levels.MarshalJSON() // one that cannot be saved is known by its leads alone
	}
	fmt.Fprintf(h, "%s\n%s\n%v\n", model, levels, d.leads)
	for _, c := range d.channels {
		fmt.Fprintln(h, c.Label, c.Rate)
	}
	d.hash = [sha256.Size]byte(h.Sum(nil))
	return d.hash
}

// MarshalBinary returns a snapshot of d between two blocks: some 50 to 350 kB, by the number
// of leads. It holds the last two seconds of signal. The policy and [Options.Evidence] are
// the caller's, and are not part of it.
func (d *Detector) MarshalBinary() ([]byte, error) {
	if d.model == nil {
		return nil, errNoModel
	}
	alarms, err := d.alarms.MarshalBinary()
	if err != nil {
		return nil, fmt.Errorf("monitor: %w", err)
	}
	h := snapshotHeader{Version: snapshotVersion, Alarms: uint32(len(alarms)), Build: d.build()}
	copy(h.Magic[:], snapshotMagic)
	data, err := binary.Append(nil, binary.LittleEndian, h)
	if err != nil {
		return nil, fmt.Errorf("monitor: %w", err)
	}
	data = stagesCodec.Append(append(data, alarms...), d.stages)
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data)), nil
}

var errNoModel = errors.New("monitor: the detector was not made by a model")

// UnmarshalBinary resumes from a snapshot. If d has the models and the channels of the
// detector that gave it, d goes on exactly as that would have. Otherwise, as also may be
// after an upgrade, the clock, PERCLOS and the alarm go on, and d learns the wearer afresh.
// [Detector.Resumed] tells which.
//
// A snapshot does not know how long ago it was taken, so the caller must judge whether it is
// stale. After an error d is unchanged.
func (d *Detector) UnmarshalBinary(data []byte) error {
	if d.model == nil {
		return errNoModel
	}
	if err := d.restore(data); err != nil {
		return fmt.Errorf("monitor: %w", err)
	}
	return nil
}

func (d *Detector) restore(data []byte) error {
	var h snapshotHeader
	n, err := binary.Decode(data, binary.LittleEndian, &h)
	end := len(data) - crc32.Size
	switch {
	case !bytes.HasPrefix(data, []byte(snapshotMagic)):
		return errors.New("not a snapshot of a monitor")
	case err != nil, end < n, binary.LittleEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]), int64(h.Alarms) > int64(end-n):
		return errors.New("the snapshot is damaged or cut short")
	case h.Version != snapshotVersion:
		return fmt.Errorf("the snapshot has version %d, and this vigil reads %d", h.Version, snapshotVersion)
	}
	alarms, stages := data[n:n+int(h.Alarms)], data[n+int(h.Alarms):end]
	next, err := d.model.newDetector(d.channels, d.options)
	if err != nil {
		return err
	}
	exact := h.Build == d.build() && stagesCodec.Restore(next.stages, stages) == nil
	if !exact {
		if next, err = d.model.newDetector(d.channels, d.options); err != nil {
			return err
		}
	}
	if err := d.alarms.UnmarshalBinary(alarms); err != nil {
		return err
	}
	d.stages, d.sources, d.exact = next.stages, next.sources, exact
	return nil
}

// Resumed reports whether the last snapshot was restored in full, rather than only its
// clock, PERCLOS and alarm.
func (d *Detector) Resumed() bool { return d.exact }
