package text

import (
	"slices"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/clock"
)

// fetch parses the next line. It returns nil if that is nothing, or if there is none.
func (d *Reader) fetch() *row {
	var l line
	if len(d.held) > 0 {
		l, d.held[0] = d.held[0], line{}
		d.held = d.held[1:]
	} else if d.inErr == nil {
		l = d.nextLine()
	}
	if len(l.text) == 0 {
		return nil
	}
	r := d.newRow()
	d.parse(r, l)
	if d.checkEncoding(l); r.kind == nothing {
		d.release(r)
		return nil
	}
	return r
}

func (d *Reader) exhausted() bool { return len(d.held) == 0 && d.inErr != nil }

// atEnd reports whether no row follows the one last parsed.
func (d *Reader) atEnd() bool {
	for d.ahead == nil && !d.exhausted() {
		d.ahead = d.fetch()
	}
	return d.ahead == nil
}

// enqueue takes one more line, and queues it if it is a sample or an event.
func (d *Reader) enqueue() {
	r := d.ahead
	if d.ahead = nil; r == nil {
		r = d.fetch()
	}
	switch {
	case r == nil:
		d.ended = d.exhausted()
	case r.kind != event && !d.check(r):
		d.release(r)
	default:
		if 2*d.next >= len(d.queue) {
			d.queue, d.next = slices.Delete(d.queue, 0, d.next), 0
		}
		d.queue, d.queued = append(d.queue, r), d.queued+r.size
		d.in.use(r.size)
		if r.kind != event {
			if r.Stamp <= d.time.last && d.rows+int64(len(d.queue)) > 1 {
				d.stalls++
			}
			d.tracker.Add(clock.Tick{Stamp: d.time.seconds(r.Stamp), Count: r.Count})
		}
	}
}

// advance takes the next row off the queue, and leaves it in hand if it is a sample. It
// reports false if more lines must be read first.
func (d *Reader) advance(b *device.Block) bool {
	if d.next == len(d.queue) {
		if d.ended {
			for i := range d.plan.tags {
				d.plan.tags[i].finish(b, d)
			}
			d.extra.flush(b, d)
			d.err = d.inErr
		}
		return d.ended
	}
	r := d.queue[d.next]
	if r.kind == event {
		for _, text := range r.tags {
			moment := tag{text: text, start: d.rows}
			moment.flush(b, d)
		}
		d.release(r)
	} else if v, ok := d.tracker.Next(!d.ended && d.queued < maxHeld && len(d.queue)-d.next < 2*clock.MaxHeld); ok {
		d.row = r
		d.gap = d.gapBefore(v)
		d.readContact(r)
	} else {
		return false
	}
	d.next, d.queued = d.next+1, d.queued-r.size
	return true
}
