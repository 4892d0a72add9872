package auto

import (
	"fmt"
	"io"
	"os"

	"github.com/vigil/vigil/device"
)

// trial is the number of samples from which those of a whole file are foreseen.
const trial = 1 << 22

// A foreseen source ends as soon as its compressed file is seen to hold more than
// [device.MaxRecording], which a megabyte of gzip can. It spares reading all that.
type foreseen struct {
	device.Source
	file          *os.File
	size          int64
	samples, next int64
}

func foresee(src device.Source, file *os.File) device.Source {
	var head [len(gzipMagic)]byte
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return src
	}
	if _, err := file.ReadAt(head[:], 0); err != nil || string(head[:]) != gzipMagic {
		return src
	}
	return &foreseen{Source: src, file: file, size: info.Size(), next: trial}
}

func (f *foreseen) Read(b *device.Block) error {
	if f.samples >= f.next {
		// What stands in for a gap took no room in the file.
		stored := f.samples - f.Status().Lost*int64(len(f.Info().Channels))
		offset, err := f.file.Seek(0, io.SeekCurrent)
		if all := float64(stored) * float64(f.size) / float64(offset); err == nil && all > device.MaxRecording {
			return fmt.Errorf("auto: going by its start, the compressed file has %.2g samples, more than the limit of %d that are held in memory", all, device.MaxRecording)
		}
		f.next += trial
	}
	err := f.Source.Read(b)
	for _, x := range b.Samples {
		f.samples += int64(len(x))
	}
	return err
}
