package pipeline

import (
	"sync"

	"github.com/vigil/vigil/features/filter"
)

// designs holds the latest resamplers. Their kernels are far larger than the
// state of a stream, so the leads of all detectors share them.
var designs struct {
	sync.Mutex
	next    int
	entries [16]struct {
		from, to float64
		*filter.Resampler
	}
}

func resampler(from, to float64) (*filter.Resampler, error) {
	designs.Lock()
	defer designs.Unlock()
	for _, e := range &designs.entries {
		if e.from == from && e.to == to {
			return e.Resampler, nil
		}
	}
	r, err := filter.NewResampler(from, to)
	if err != nil {
		return nil, err
	}
	e := &designs.entries[designs.next]
	e.from, e.to, e.Resampler = from, to, r
	designs.next = (designs.next + 1) % len(designs.entries)
	return r, nil
}
