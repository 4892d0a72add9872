package devicetest

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/problem"
)

const (
	// maxBlock is the most samples, over all channels, in a block of bounded size.
	maxBlock = 1 << 24

	// maxResult is the number of samples at which a result is abandoned. A few
	// damaged bytes may rightly stand for a long gap.
	maxResult = 1 << 22

	// maxProblems leaves room for a source that joins several logs.
	maxProblems = 4 * problem.Max
)

// errLong ends a result that was abandoned.
var errLong = errors.New("devicetest: the result is too long to keep")

// A Result is all that a source gave.
type Result struct {
	Info      device.Info
	Samples   [][]float64 // a slice for each channel
	NoContact [][]bool    // for each channel and sample
	Labels    []device.Label
	Status    device.Status
	Err       error // what ended the stream; nil for io.EOF
}

// Read reads src to its end, and fails the test if src breaks the contract of
// [device.Source].
func Read(t testing.TB, src device.Source) *Result {
	t.Helper()
	r, err := read(src, math.MaxInt)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// read reads src to its end or beyond limit samples. Its error is a breach of
// the contract.
func read(src device.Source, limit int) (*Result, error) {
	info := src.Info()
	info.Channels = slices.Clone(info.Channels)
	if err := checkInfo(info); err != nil {
		return nil, err
	}
	n := len(info.Channels)
	r := &Result{Info: info, Samples: make([][]float64, n), NoContact: make([][]bool, n)}

	// The block starts with another source's content, which Read must replace.
	b := device.Block{Samples: [][]float64{{1}, {2}}, NoContact: []bool{true, true}, Labels: []device.Label{{Name: "stale"}}}
	for total := 0; ; {
		if total > limit {
			r.Err = errLong
			return r, nil
		}
		if r.Err = src.Read(&b); r.Err != nil {
			break
		}
		size, err := r.add(&b)
		if err != nil {
			return nil, err
		}
		total += size
	}
	r.Status = src.Status()
	if again := src.Read(&b); again == nil || again.Error() != r.Err.Error() {
		return nil, fmt.Errorf("after the error %q, Read returned %s", r.Err.Error(), fmt.Sprint(again))
	}
	if s := src.Status(); !sameStatus(s, r.Status) {
		return nil, fmt.Errorf("after the end, the status changed from %+v to %+v", r.Status, s)
	}
	if !sameInfo(info, src.Info()) {
		return nil, fmt.Errorf("the description changed from %+v to %+v", info, src.Info())
	}
	if r.Err == io.EOF { //nolint:errorlint // The end must be io.EOF itself.
		r.Err = nil
	} else if errors.Is(r.Err, io.EOF) {
		return nil, fmt.Errorf("the error %q wraps io.EOF, and would pass for the end", r.Err.Error())
	}
	return r, r.checkStatus()
}

func checkInfo(info device.Info) error {
	if info.Format == "" {
		return errors.New("the source names no format")
	}
	for _, c := range info.Channels {
		if c.Err == nil && !(c.Rate > 0 && c.Rate <= math.MaxFloat64) {
			return fmt.Errorf("channel %q has a rate of %v Hz", c.Label, c.Rate)
		}
		if c.Err == nil && !(c.Min <= c.Max) {
			return fmt.Errorf("channel %q clips at %v and %v", c.Label, c.Min, c.Max)
		}
	}
	return nil
}

// add checks a block, appends it to r and returns its size.
func (r *Result) add(b *device.Block) (int, error) {
	channels := r.Info.Channels
	if len(b.Samples) != len(channels) || len(b.NoContact) != 0 && len(b.NoContact) != len(channels) {
		return 0, fmt.Errorf("a block has %d channels and %d contact flags, want %d", len(b.Samples), len(b.NoContact), len(channels))
	}
	size := len(b.Labels)
	latest, earliest := 0.0, math.Inf(1) // bounds on the time at which the block ends
	for c, x := range b.Samples {
		size += len(x)
		for _, v := range x {
			if math.IsInf(v, 0) || channels[c].Err != nil && !math.IsNaN(v) {
				return 0, fmt.Errorf("channel %d (%+v) holds %v", c, channels[c], v)
			}
			r.NoContact[c] = append(r.NoContact[c], len(b.NoContact) > 0 && b.NoContact[c])
		}
		r.Samples[c] = append(r.Samples[c], x...)
		if n, rate := float64(len(r.Samples[c])), channels[c].Rate; channels[c].Err == nil {
			latest, earliest = max(latest, (n-1)/rate), min(earliest, (n+1)/rate)
		}
	}
	for _, l := range b.Labels {
		if l.Name == "stale" || math.IsNaN(l.End()) || math.IsInf(l.End(), 0) || l.Duration < 0 {
			return 0, fmt.Errorf("a block holds the label %+v", l)
		}
	}
	r.Labels = append(r.Labels, b.Labels...)
	if size == 0 || size > maxBlock {
		return 0, fmt.Errorf("a block holds %d samples and labels", size)
	}
	if latest > earliest*(1+1e-9) {
		return 0, fmt.Errorf("one channel has reached %v s and another not %v s", latest, earliest)
	}
	return size, nil
}

func (r *Result) checkStatus() error {
	s := r.Status
	if min(s.Lost, s.SkippedBytes, s.BadPackets, s.UnknownPackets) < 0 || len(s.Problems) > maxProblems {
		return fmt.Errorf("the status is %+v", s)
	}
	var nans int64
	for _, x := range r.Samples {
		for _, v := range x {
			if math.IsNaN(v) {
				nans++
			}
		}
	}
	if s.Lost > nans {
		return fmt.Errorf("%d samples are counted as lost, but only %d are NaN", s.Lost, nans)
	}
	return nil
}

// Len returns the number of samples in the longest channel.
func (r *Result) Len() int {
	n := 0
	for _, x := range r.Samples {
		n = max(n, len(x))
	}
	return n
}

// Diff names the first difference between two results, or returns nil.
func (r *Result) Diff(want *Result) error {
	switch {
	case !sameInfo(r.Info, want.Info):
		return fmt.Errorf("the description is %+v, want %+v", r.Info, want.Info)
	case fmt.Sprint(r.Err) != fmt.Sprint(want.Err):
		return fmt.Errorf("the stream ends with %s, want %s", fmt.Sprint(r.Err), fmt.Sprint(want.Err))
	case !slices.Equal(r.Labels, want.Labels):
		return fmt.Errorf("the labels are %v, want %v", r.Labels, want.Labels)
	case !sameStatus(r.Status, want.Status):
		return fmt.Errorf("the status is %+v, want %+v", r.Status, want.Status)
	}
	for c, x := range r.Samples {
		if len(x) != len(want.Samples[c]) {
			return fmt.Errorf("channel %d has %d samples, want %d", c, len(x), len(want.Samples[c]))
		}
		if !slices.Equal(r.NoContact[c], want.NoContact[c]) {
			return fmt.Errorf("the contact of channel %d differs", c)
		}
	}
	return r.prefixOf(want, 0)
}

// prefixOf checks that want begins with the samples of r, but for the last few.
func (r *Result) prefixOf(want *Result, slack int) error {
	if len(r.Samples) != len(want.Samples) {
		return fmt.Errorf("there are %d channels, want %d", len(r.Samples), len(want.Samples))
	}
	for c, x := range r.Samples {
		for i, v := range x[:max(0, len(x)-slack)] {
			if i == len(want.Samples[c]) {
				return fmt.Errorf("channel %d has %d samples, want at most %d", c, len(x), i)
			}
			if w := want.Samples[c][i]; !same(v, w) {
				return fmt.Errorf("sample %d of channel %d is %v, want %v", i, c, v, w)
			}
		}
	}
	return nil
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func sameInfo(a, b device.Info) bool {
	return a.Format == b.Format && a.Start.Equal(b.Start) && slices.EqualFunc(a.Channels, b.Channels, func(x, y device.Channel) bool {
		return x.Label == y.Label && same(x.Rate, y.Rate) && x.Unit == y.Unit && same(x.Min, y.Min) && same(x.Max, y.Max) &&
			x.Aux == y.Aux && (x.Err == nil) == (y.Err == nil)
	})
}

func sameStatus(a, b device.Status) bool {
	return a.Lost == b.Lost && a.SkippedBytes == b.SkippedBytes && a.BadPackets == b.BadPackets &&
		a.UnknownPackets == b.UnknownPackets && slices.Equal(a.Problems, b.Problems)
}
