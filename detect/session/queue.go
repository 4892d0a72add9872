package session

import (
	"sync"
	"time"
)

// maxQueued is the most calls that wait in a queue.
const maxQueued = 4096

// A queue makes calls in order, in a goroutine of its own.
type queue struct {
	calls chan func()
	done  chan struct{}

	mu      sync.Mutex
	closed  bool
	dropped int
}

func newQueue() *queue {
	q := &queue{calls: make(chan func(), maxQueued), done: make(chan struct{})}
	go func() {
		defer close(q.done)
		for call := range q.calls {
			call()
		}
	}()
	return q
}

// full reports whether add would drop a call.
func (q *queue) full() bool { return len(q.calls) == maxQueued }

// add never waits. It drops the oldest call if there is no room.
func (q *queue) add(call func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return
	}
	if q.full() {
		q.drop()
	}
	q.calls <- call
}

func (q *queue) drop() {
	select {
	case _, ok := <-q.calls:
		if ok {
			q.dropped++
		}
	default:
	}
}

// close waits for the calls that are left, unless one takes longer than patience. It
// returns the number of calls that were never made.
func (q *queue) close(patience time.Duration) (dropped int) {
	q.mu.Lock()
	if !q.closed {
		q.closed = true
		close(q.calls)
	}
	q.mu.Unlock()
	for left := -1; left != len(q.calls); {
		left = len(q.calls)
		select {
		case <-q.done:
		case <-time.After(patience):
		}
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.calls) > 0 {
		q.drop()
	}
	return q.dropped
}
