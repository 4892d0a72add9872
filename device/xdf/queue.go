package xdf

import "slices"

// A queue holds samples of one size, which outlive their chunks.
type queue struct {
	stamps []float64
	values []byte
	first  int // the oldest sample
	offset int // of its values
}

func (q *queue) len() int  { return len(q.stamps) - q.first }
func (q *queue) size() int { return len(q.values) - q.offset }

func (q *queue) push(stamp float64, values []byte) {
	if q.first >= q.len() {
		q.stamps, q.values = slices.Delete(q.stamps, 0, q.first), slices.Delete(q.values, 0, q.offset)
		q.first, q.offset = 0, 0
	}
	q.stamps, q.values = append(q.stamps, stamp), append(q.values, values...)
}

// pop removes the oldest sample. Its values are valid until the next push.
func (q *queue) pop(size int) (stamp float64, values []byte) {
	q.first, q.offset = q.first+1, q.offset+size
	return q.stamps[q.first-1], q.values[q.offset-size : q.offset]
}
