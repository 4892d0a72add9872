package session

import (
	"cmp"
	"math"
	"slices"

	"github.com/vigil/vigil/device"
)

// Annotate adds labels to the recording, such as those of a file of events or a key that
// was pressed. Their times count from the first sample. Each is written when the stream
// reaches it, and one that the source has too is written once.
func (s *Session) Annotate(labels ...device.Label) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.o.Record != "" {
		s.labels.add(labels)
	}
}

// annotations are the caller's labels.
type annotations struct {
	all, waiting []device.Label // by onset
}

func byOnset(a, b device.Label) int { return cmp.Compare(a.Onset, b.Onset) }

func (a *annotations) add(labels []device.Label) {
	a.all, a.waiting = append(a.all, labels...), append(a.waiting, labels...)
	slices.SortStableFunc(a.all, byOnset)
	slices.SortStableFunc(a.waiting, byOnset)
}

// due returns the labels that have come up since the last call.
func (a *annotations) due(now float64) []device.Label {
	n := 0
	for n < len(a.waiting) && !(a.waiting[n].Onset > now) {
		n++
	}
	due := a.waiting[:n]
	a.waiting = a.waiting[n:]
	return due
}

func (a *annotations) has(l device.Label) bool {
	const same = 1e-3 // seconds
	i, _ := slices.BinarySearchFunc(a.all, device.Label{Onset: l.Onset - same}, byOnset)
	for ; i < len(a.all) && a.all[i].Onset <= l.Onset+same; i++ {
		if a.all[i].Name == l.Name && math.Abs(a.all[i].Duration-l.Duration) <= same {
			return true
		}
	}
	return false
}
