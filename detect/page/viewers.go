package page

import (
	"crypto/rand"
	"maps"
	"sync"
	"sync/atomic"
	"time"
)

const (
	maxViewers = 32
	maxID      = 64 // bytes

	// absence is the time without a request after which a viewer has gone.
	absence = 5 * time.Second
)

// A viewer is a tab that polls, or a stream of events.
type viewer struct {
	id       string
	requests int // in progress
	leftAt   time.Time
	finished atomic.Bool // whether it has been told of the end

	mu     sync.Mutex
	seen   cursor
	sentAt time.Time
}

type viewers struct {
	mu   sync.Mutex
	byID map[string]*viewer
}

// enter begins a request of a viewer, or returns nil if there is no room for it.
func (vs *viewers) enter(id string) *viewer {
	vs.mu.Lock()
	defer vs.mu.Unlock()
	maps.DeleteFunc(vs.byID, func(_ string, v *viewer) bool { return v.requests == 0 && time.Since(v.leftAt) > absence })
	v := vs.byID[id]
	if v == nil {
		if len(vs.byID) == maxViewers {
			return nil
		}
		v = &viewer{id: id}
		vs.byID[id] = v
	}
	v.requests++
	return v
}

func (vs *viewers) enterAnonymous() *viewer { return vs.enter(rand.Text()) }

func (vs *viewers) leave(v *viewer) {
	vs.mu.Lock()
	defer vs.mu.Unlock()
	v.requests, v.leftAt = v.requests-1, time.Now()
}

func (vs *viewers) remove(v *viewer) {
	vs.mu.Lock()
	defer vs.mu.Unlock()
	delete(vs.byID, v.id)
}

// finished reports whether every viewer has been told of the end.
func (vs *viewers) finished() bool {
	vs.mu.Lock()
	defer vs.mu.Unlock()
	for _, v := range vs.byID {
		if !v.finished.Load() && (v.requests > 0 || time.Since(v.leftAt) < absence) {
			return false
		}
	}
	return true
}
