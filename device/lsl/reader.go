package lsl

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/clock"
	"github.com/vigil/vigil/device/internal/stream"
	"github.com/vigil/vigil/device/internal/timed"
)

// maxStamp is the most seconds that any clock shows.
const maxStamp = 1e12

// A reader decodes what an outlet sends in answer to the request for a feed: a
// header, the test samples, and then the signal.
type reader struct {
	d      *stream.Decoder
	format numberFormat
	order  binary.ByteOrder // nil until the header has been read
	tested int              // the number of test samples read
	scales []float64
	rate   float64

	queue *timed.Queue
	row   []float64
	stamp float64 // of row; NaN until a sample has had one

	instants    int64 // emitted or lost
	anchor      int64 // the latest instant that had a stamp
	anchorStamp float64
}

// newReader reads up to the first sample of a stream that has passed checkSignal.
func newReader(in io.Reader, info *streamInfo) (*reader, error) {
	r := &reader{d: stream.New("lsl", in), format: numberFormats[info.ChannelFormat], rate: info.Rate, row: make([]float64, info.ChannelCount), stamp: math.NaN()}
	r.d.Info.Format, r.d.Step = "lsl", r.step
	r.queue = timed.NewQueue(info.Rate, info.ChannelCount, clock.Counter{}, timed.Sink{Emit: r.emit, Lose: r.lose, Reportf: r.reportf})
	for c := range info.ChannelCount {
		channel, scale := info.channel(c)
		r.d.Info.Channels, r.scales = append(r.d.Info.Channels, channel), append(r.scales, scale)
	}
	if !r.d.Until(func() bool { return r.instants > 0 }) {
		return nil, r.d.Refuse("the outlet closed the connection before its first sample")
	}
	return r, nil
}

func (r *reader) Info() device.Info          { return r.d.Info }
func (r *reader) Read(b *device.Block) error { return r.d.Read(b) }
func (r *reader) Status() device.Status      { return r.d.Status() }

func (r *reader) step() bool {
	if r.order == nil {
		return r.readHeader()
	}
	return r.queue.Step(true) || r.readSample() || r.d.Ended() && r.queue.Step(false)
}

func (r *reader) readHeader() bool {
	p := r.d.Bytes()
	header, _, whole := bytes.Cut(p[:min(len(p), maxHeader)], []byte("\r\n\r\n"))
	line, _, ended := bytes.Cut(header, []byte("\r\n"))
	status := strings.Fields(string(line))
	switch {
	case (ended || whole) && (len(status) < 2 || !strings.HasPrefix(status[0], "LSL/") || status[1] != "200"):
		r.d.Fail(fmt.Errorf("the outlet answers %.60q", line))
	case !whole && len(p) < maxHeader:
		return false
	case !whole:
		r.d.Fail(errors.New("the outlet's answer is not an LSL header"))
	case headerValue(string(header), "Data-Protocol-Version") != "110":
		r.d.Fail(errors.New("the outlet does not offer protocol 1.10; it needs liblsl 1.10 or later"))
	default:
		r.order = binary.LittleEndian
		if headerValue(string(header), "Byte-Order") == "4321" {
			r.order = binary.BigEndian
		}
		r.d.Take(len(header) + 4)
	}
	return true
}

func (r *reader) readSample() bool {
	p := r.d.Bytes()
	if len(p) == 0 {
		return false
	}
	start := 1
	if p[0] == tagStamped {
		start += 8
	} else if p[0] != tagDeduced {
		// Nothing marks the start of a sample, so there is no finding the next.
		if !r.queue.Step(false) {
			r.d.Fail(fmt.Errorf("a sample begins with the unknown tag %d", p[0]))
		}
		return true
	}
	size := start + len(r.row)*r.format.size
	if len(p) < size {
		return false
	}
	for c := range r.row {
		r.row[c] = r.format.decode(p[start+c*r.format.size:], r.order)
	}
	stamp := math.NaN()
	if p[0] == tagStamped {
		stamp = math.Float64frombits(r.order.Uint64(p[1:]))
	}
	if r.tested < len(testOffsets) {
		r.checkTestSample()
	} else {
		r.enqueue(stamp)
	}
	r.d.Take(size)
	return true
}

func (r *reader) checkTestSample() {
	for c, v := range r.row {
		if want := r.format.testValue(c, testOffsets[r.tested]); v != want {
			r.d.Fail(fmt.Errorf("the outlet's encoding is not the one agreed: channel %d of a test sample is %g, not %g", c+1, v, want))
		}
	}
	r.tested++
}

// enqueue scales the row and passes it on. Its stamp is NaN if it has none.
func (r *reader) enqueue(stamp float64) {
	for c, scale := range r.scales {
		if r.row[c] *= scale; math.IsInf(r.row[c], 0) {
			r.row[c] = math.NaN()
		}
	}
	if r.stamp += 1 / r.rate; math.Abs(stamp) < maxStamp {
		r.stamp = stamp
	}
	r.queue.Add(r.row, clock.Tick{Stamp: r.stamp, Count: math.NaN()})
}

func (r *reader) emit(row []float64, stamp float64) {
	if !math.IsNaN(stamp) {
		r.anchor, r.anchorStamp = r.instants, stamp
	}
	r.instants++
	r.d.Emit(row...)
}

func (r *reader) lose(n int) {
	r.instants += int64(n)
	r.d.Lose(n)
}

func (r *reader) reportf(format string, args ...any) {
	text := fmt.Sprintf("at %.3f s, %s", float64(r.instants)/r.rate, fmt.Sprintf(format, args...))
	r.d.Problemf(strings.ReplaceAll(text, "%", "%%"))
}

// stampAt returns the outlet's time at the given number of seconds from the first sample.
func (r *reader) stampAt(seconds float64) float64 {
	return r.anchorStamp + seconds - float64(r.anchor)/r.rate
}
