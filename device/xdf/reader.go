package xdf

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/clock"
	"github.com/vigil/vigil/device/internal/lookahead"
)

const (
	blockSize  = 1 << 14  // values, or markers, after which a block ends
	maxSurvey  = 16 << 20 // bytes in which NewReader looks for samples
	fitSeconds = 4        // of samples to which it fits the clock
	maxQueue   = 16 << 20 // bytes of samples that may wait for later stamps
)

// Settings choose what to read.
type Settings struct {
	// Stream is the name, type or decimal ID of the stream to deliver, in any
	// letter case. By default any will do. It must be numeric and have a nominal
	// rate. Of several, one with samples in the file's first 16 MiB is preferred,
	// then one of type EEG, then the first.
	Stream string
}

// A Reader decodes an XDF file. It is a [device.Source].
type Reader struct {
	scanner
	info   device.Info
	scales []float64
	id     uint32  // of the signal
	signal *stream // that becomes the channels
	err    error

	chunk           chunk // what remains of the present run of samples
	tracker         *clock.Tracker
	queue           queue // of samples that wait for its verdict
	ended           bool  // no sample will be added
	held            []byte
	missing         int64 // samples to fill in before the held values
	delivered, lost int64
	time            timeline
	joined          float64 // the time of the latest reset
	anchored        bool    // whether a marker stands in for the first sample

	waiting     []marker
	waitingSize int
}

// NewReader reads as far as the first seconds of the stream that s chooses.
func NewReader(r io.Reader, s Settings) (*Reader, error) {
	in := lookahead.New(r)
	if !Match(in.Peek(len(magic))) {
		if err := in.Err(); err != nil {
			return nil, fmt.Errorf("xdf: %w", err)
		}
		return nil, errors.New(`xdf: not an XDF file: it does not start with "XDF:"`)
	}
	in.Discard(int64(len(magic)))
	in.Mark()
	signal, err := survey(&scanner{in: in, stopAt: maxSurvey}, strings.TrimSpace(s.Stream))
	if err != nil {
		return nil, err
	}
	in.Rewind()
	in.Mark()
	fit := clock.Estimate(firstTicks(&scanner{in: in, stopAt: maxSurvey}, signal.id), clock.Counter{})
	in.Rewind()
	x := &Reader{scanner: scanner{in: in, stopAt: math.MaxInt64}, id: signal.id, time: timeline{rate: signal.Rate}}
	// This stands in until the header is read again.
	x.signal = &stream{header: signal.header, id: signal.id}
	x.tracker = clock.NewTracker(signal.Rate, fit, false)
	x.info.Format = "xdf"
	x.info.Channels, x.scales = signal.channels()
	return x, nil
}

// survey reads until no better stream can be expected than the best so far.
func survey(s *scanner, want string) (*stream, error) {
	rank := func(st *stream) int {
		if st == nil || !st.isSignal() || want != "" && !strings.EqualFold(want, st.Name) &&
			!strings.EqualFold(want, st.Type) && want != strconv.FormatUint(uint64(st.id), 10) {
			return 0
		}
		if st.isEEG() {
			return 2
		}
		return 1
	}
	var declared, sampled *stream // the best of each
	for c, ok := s.next(); ok; c, ok = s.next() {
		st := s.byID[c.id]
		if c.tag == tagHeader && rank(st) > rank(declared) {
			declared = st
		}
		if c.count > 0 && (rank(st) > rank(sampled) || st == declared) {
			sampled = st
		}
		if sampled != nil && sampled == declared {
			break
		}
	}
	switch {
	case sampled != nil:
		return sampled, nil
	case declared != nil:
		return declared, nil
	case s.in.Err() != nil:
		return nil, fmt.Errorf("xdf: %w", s.in.Err())
	}
	text := "xdf: no numeric stream with a nominal rate"
	if want != "" {
		text += fmt.Sprintf(" is called %q", want)
	}
	for _, st := range s.streams[:min(len(s.streams), 10)] {
		text += fmt.Sprintf("; %v has %s values at %v Hz", st, st.Format, st.Rate)
	}
	if problems := s.problems.List(); len(problems) > 0 {
		text += "; " + problems[0]
	}
	return nil, errors.New(text)
}

// firstTicks returns the first stamps of a stream.
func firstTicks(s *scanner, id uint32) (ticks []clock.Tick) {
	for c, ok := s.next(); ok; c, ok = s.next() {
		for ; c.id == id && c.count > 0; c.count-- {
			var x sample
			x, c.body, _ = c.stream.split(c.body) // The scanner has checked it.
			c.stream.tick(x)
			ticks = append(ticks, clock.Tick{Stamp: c.stream.stamp, Count: math.NaN()})
			if n := len(ticks); n == clock.MaxHeld || n >= 64 && float64(n) > fitSeconds*c.stream.Rate {
				return ticks
			}
		}
	}
	return ticks
}

// Info describes the chosen stream. The format is "xdf". The start is unknown,
// because stamps count from no date.
func (r *Reader) Info() device.Info { return r.info }

// Status reports damage, faults of the clock, and the streams that are left out.
func (r *Reader) Status() device.Status {
	return device.Status{Lost: r.lost, SkippedBytes: r.skipped, BadPackets: r.bad, UnknownPackets: r.unknown, Problems: r.problems.List()}
}

// Read replaces the content of b with the next samples and labels.
func (r *Reader) Read(b *device.Block) error {
	b.Reset(len(r.scales))
	for r.err == nil && len(b.Samples[0])*len(r.scales) < blockSize && len(b.Labels) < blockSize {
		if r.held != nil {
			r.deliver(b)
		} else if v, ok := r.tracker.Next(!r.ended && r.queue.size() < maxQueue); ok {
			r.placeSample(b, v)
		} else if r.chunk.count > 0 {
			r.takeSample(b)
		} else if r.release(b, false); len(b.Samples[0]) > 0 || len(b.Labels) > 0 {
			break
		} else if r.ended {
			r.finish(b)
		} else if c, ok := r.next(); ok {
			r.takeChunk(c)
		} else {
			r.ended = true
		}
	}
	if len(b.Samples[0]) > 0 || len(b.Labels) > 0 {
		return nil
	}
	return r.err
}

func (r *Reader) takeChunk(c chunk) {
	st := c.stream
	switch {
	case c.tag == tagFile || c.tag == tagBoundary:
	case c.tag == tagHeader:
		if st := r.byID[r.id]; st != nil {
			r.signal = st
		}
	case st == nil:
		if r.unknown++; r.unknown == 1 {
			r.problems.Addf("the chunk at byte %d is the first of an unknown kind or stream, and all such are skipped", c.offset)
		}
	case c.tag == tagOffset:
		if at, value := double(c.body), double(c.body[8:]); math.Abs(at) <= maxTime && math.Abs(value) <= maxTime {
			st.offsets.add(at, value)
		} else {
			r.problems.Addf("the clock offset at byte %d is absurd", c.offset)
		}
	case c.tag == tagFooter:
		st.ended = true
		var footer struct {
			Count *int64 `xml:"sample_count"`
		}
		// Until 2025 LabRecorder counted one too few.
		if st == r.signal && unmarshal(c.body, &footer) == nil && footer.Count != nil && *footer.Count != st.samples && *footer.Count != st.samples-1 {
			r.problems.Addf("%v has %d samples, but its footer counts %d", st, st.samples, *footer.Count)
		}
	case st == r.signal || st.isMarkers():
		r.chunk = c
	case c.count > 0:
		if st.samples == 0 {
			r.problems.Addf("%v is left out: only %v is read", st, r.signal)
		}
		st.samples += int64(c.count)
	}
}

// takeSample takes the next sample of the present chunk.
func (r *Reader) takeSample(b *device.Block) {
	st := r.chunk.stream
	x, rest, _ := st.split(r.chunk.body) // The scanner has checked it.
	r.chunk.body = rest
	r.chunk.count--
	if !st.tick(x) && r.problems.Room() {
		r.problems.Addf("a time stamp in the chunk at byte %d is absurd", r.chunk.offset)
	}
	if st != r.signal {
		m := marker{stream: st, stamp: st.stamp, arrival: r.delivered + int64(r.queue.len()), name: st.name(x)}
		r.waiting, r.waitingSize = append(r.waiting, m), r.waitingSize+m.size()
		r.release(b, false)
		return
	}
	r.queue.push(st.stamp, x.values)
	r.tracker.Add(clock.Tick{Stamp: st.stamp, Count: math.NaN()})
}

// placeSample takes the oldest sample of the queue in hand, after any that are missing.
func (r *Reader) placeSample(b *device.Block, v clock.Verdict) {
	st := r.signal
	stamp, values := r.queue.pop(st.Count * st.width)
	now := float64(r.delivered) / st.Rate
	switch {
	case v.Fault == clock.SetBack && v.Jump < -minReset, v.Lost > maxGap*st.Rate, v.Lost*float64(st.Count) > maxFill:
		r.problems.Addf("at %.3f s the clock jumps by %.3f s; the two sides are joined, and any time lost between them is left out",
			now, stamp-r.time.last.stamp)
		r.releaseBeforeReset(b)
		r.time.restart()
		r.joined, v.Lost = now, 0
	case v.Lost > 0 && r.problems.Room():
		r.problems.Addf("at %.3f s the time stamps skip %.0f samples", now, v.Lost)
	case v.Fault == clock.BadStamp && r.problems.Room():
		r.problems.Addf("at %.3f s %v", now, v)
	}
	r.held, r.missing = values, int64(v.Lost)
	if !v.Late && v.Fault != clock.BadStamp {
		r.time.add(anchor{stamp, float64(r.delivered + r.missing)})
	}
}

// deliver appends one sample: a missing one, or else the one held.
func (r *Reader) deliver(b *device.Block) {
	r.delivered++
	if r.missing > 0 {
		r.missing--
		r.lost++
		for c := range r.scales {
			b.Samples[c] = append(b.Samples[c], math.NaN())
		}
		return
	}
	for c, scale := range r.scales {
		v := scale * r.signal.decode(r.held[c*r.signal.width:])
		if math.IsInf(v, 0) {
			v = math.NaN()
		}
		b.Samples[c] = append(b.Samples[c], v)
	}
	r.held = nil
}

func (r *Reader) finish(b *device.Block) {
	r.release(b, true)
	if err := r.in.Err(); err != nil {
		r.err = fmt.Errorf("xdf: %w", err)
		return
	}
	r.err = io.EOF
	if !r.signal.ended && !r.cut {
		r.problems.Addf("%v has no footer, so the file may be cut short", r.signal)
	}
	if rate, conflict := r.tracker.Drift(); conflict {
		r.problems.Addf("the time stamps give a rate of %.4g Hz, not the nominal %v Hz by which time is counted", rate, r.signal.Rate)
	}
}
