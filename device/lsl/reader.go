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
	"github.com/vigil/vigil/device/internal/stream"
)

// A reader decodes what an outlet sends in answer to the request for a feed: a
// header, the test samples, and then the signal.
type reader struct {
	d      *stream.Decoder
	format numberFormat
	order  binary.ByteOrder // nil until the header has been read
	tested int              // the number of test samples read
	scales []float64

	gaps      gapFinder
	rateTold  bool
	row       []float64
	held      bool    // whether row has yet to be emitted
	missing   int     // lost samples that come before it
	stamp     float64 // of row
	instants  int64   // up to and including row
	stampless bool    // whether no sample has had a stamp
}

// newReader reads up to the first sample of a stream that has passed checkSignal.
func newReader(in io.Reader, info *streamInfo) (*reader, error) {
	r := &reader{
		d: stream.New("lsl", in), format: numberFormats[info.ChannelFormat], gaps: gapFinder{rate: info.Rate},
		row: make([]float64, info.ChannelCount), stampless: true,
	}
	r.d.Info.Format, r.d.Step = "lsl", r.step
	for c := range info.ChannelCount {
		channel, scale := info.channel(c)
		r.d.Info.Channels, r.scales = append(r.d.Info.Channels, channel), append(r.scales, scale)
	}
	if !r.d.Until(func() bool { return r.held }) {
		return nil, r.d.Refuse("the outlet closed the connection before its first sample")
	}
	return r, nil
}

func (r *reader) Info() device.Info          { return r.d.Info }
func (r *reader) Read(b *device.Block) error { return r.d.Read(b) }
func (r *reader) Status() device.Status      { return r.d.Status() }

func (r *reader) step() bool {
	switch {
	case r.order == nil:
		return r.readHeader()
	case r.missing > 0:
		r.missing--
		r.d.Lose(1)
	case r.held:
		r.held = false
		r.d.Emit(r.row...)
	default:
		return r.readSample()
	}
	return true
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
		r.d.Fail(fmt.Errorf("a sample begins with the unknown tag %d", p[0]))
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
		r.hold(stamp)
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

// hold scales the row and places it in time. Its stamp is NaN if it has none.
func (r *reader) hold(stamp float64) {
	for c, scale := range r.scales {
		if r.row[c] *= scale; math.IsInf(r.row[c], 0) {
			r.row[c] = math.NaN()
		}
	}
	stamped := math.Abs(stamp) < maxStamp
	if !stamped {
		stamp = r.stamp + 1/r.gaps.rate
	}
	if !r.stampless {
		r.findGap(stamp - r.stamp)
	}
	r.held, r.stamp, r.stampless = true, stamp, r.stampless && !stamped
	r.instants += int64(r.missing) + 1
}

func (r *reader) findGap(step float64) {
	var jumped bool
	if r.missing, jumped = r.gaps.missing(step); jumped {
		r.d.Problemf("the time stamps jump by %d s; any time lost there is left out", int64(math.Round(step)))
	} else if r.missing > 0 {
		r.d.Problemf("samples missing by the time stamps: %d", int64(r.missing))
	}
	if rate, wrong := r.gaps.wrongRate(); wrong && !r.rateTold {
		r.rateTold = true
		r.d.Problemf("the time stamps give %d Hz, not the nominal %d Hz by which time is counted", int64(math.Round(rate)), int64(math.Round(r.gaps.rate)))
	}
}
