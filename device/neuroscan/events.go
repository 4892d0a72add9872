package neuroscan

import (
	"strconv"

	"github.com/vigil/vigil/device"
)

const (
	tableHeadSize = 9
	maxLabels     = 4096 // in a block

	rejectStart = 0xc
	rejectEnd   = 0xd
)

// An eventTable is the state of reading the events.
type eventTable struct {
	kind      byte
	size      int   // of an event, in bytes
	left      int64 // events
	position  int64 // of the latest event in the file
	rejecting bool
	since     float64 // when the rejected span began
}

func (r *Reader) openTable() {
	r.table = new(eventTable)
	r.in.Discard(r.events - r.in.Offset())
	head := r.in.Peek(tableHeadSize)
	if len(head) < tableHeadSize {
		r.problems.Addf("the file ends before its events at byte %d", r.events)
		return
	}
	kind, length, size := head[0], int64(le.Uint32(head[1:])), 19
	if kind < 1 || kind > 3 {
		r.problems.Addf("the table of events at byte %d is of unknown type %d", r.events, kind)
		return
	}
	if kind == 1 {
		size = 8
	}
	if length%int64(size) != 0 {
		r.problems.Addf("the table of events at byte %d has %d bytes, which is no whole number of events", r.events, length)
	}
	*r.table = eventTable{kind: kind, size: size, left: length / int64(size)}
	r.in.Discard(tableHeadSize)
}

func (r *Reader) readEvents(b *device.Block) {
	if r.table == nil {
		r.openTable()
	}
	t := r.table
	for ; t.left > 0; t.left-- {
		if len(b.Labels) >= maxLabels {
			return
		}
		event := r.in.Peek(t.size)
		if len(event) < t.size {
			r.problems.Addf("the file ends at byte %d, with %d events missing", r.in.Offset()+int64(len(event)), t.left)
			break
		}
		r.addEvent(b, event)
		r.in.Discard(int64(t.size))
	}
	t.endRejection(b, float64(r.total)/r.channels[0].Rate)
	r.end()
}

func (r *Reader) addEvent(b *device.Block, event []byte) {
	t := r.table
	sample := int64(le.Uint32(event[4:]))
	if t.kind != 3 {
		position := sample
		// Positions have 32 bits, and start again from zero in a larger file.
		for position < t.position-1<<31 || position < r.data && position+1<<32 <= r.events {
			position += 1 << 32
		}
		if position < r.data {
			r.problems.Addf("the event at byte %d points before the samples", r.in.Offset())
			return
		}
		t.position = min(position, r.events)
		sample = (position - r.data) / int64(r.width*len(r.gains))
	}
	if sample > r.total && r.problems.Room() {
		r.problems.Addf("the event at byte %d lies at sample %d, after the last", r.in.Offset(), sample)
	}
	onset := float64(sample) / r.channels[0].Rate
	add := func(prefix string, code int) {
		b.Labels = append(b.Labels, device.Label{Onset: onset, Name: prefix + strconv.Itoa(code)})
	}
	stimulus, key, pad, mark := int(le.Uint16(event)), int(event[2]), int(event[3]&0xf), event[3]>>4
	if stimulus != 0 || key == 0 && pad == 0 && mark != rejectStart && mark != rejectEnd {
		add("", stimulus)
	}
	if pad != 0 {
		add("response ", pad)
	}
	if key != 0 {
		add("key ", key)
	}
	if mark == rejectStart && !t.rejecting {
		t.rejecting, t.since = true, onset
	} else if mark == rejectEnd {
		t.endRejection(b, onset)
	}
}

func (t *eventTable) endRejection(b *device.Block, at float64) {
	if t.rejecting {
		b.Labels = append(b.Labels, device.Label{Onset: t.since, Duration: max(at-t.since, 0), Name: "ignore"})
	}
	t.rejecting = false
}
