// Package devicetest is the conformance suite that every decoder passes.
package devicetest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/realdata"
)

// An Opener starts a decoder on r.
type Opener func(r io.Reader) (device.Source, error)

// A Case is a decoder and a valid input for it.
type Case struct {
	Open Opener

	// Data is decoded several times for each of its bytes, so a kilobyte or two
	// is a good size.
	Data []byte

	// Match, if not nil, is the format's test of a stream's first bytes, which
	// [Fuzz] tries as well.
	Match func([]byte) bool

	// Seeks gives the decoder readers that are also an [io.Seeker] and an
	// [io.ReaderAt].
	Seeks bool

	// Slack is the number of samples at the end of a cut input that may differ
	// from those of the whole input, as when the cut falls within a number.
	Slack int

	// Settled is the length from which a cut input must give the start of what
	// the whole input gives. A shorter one need only keep to the contract. It is
	// for decoders that infer the layout from what they see.
	Settled int

	// Recovers is the number of samples at the end that must be right whatever
	// byte is damaged in the second quarter of the input. It is zero for formats
	// in which a decoder cannot find its place again.
	Recovers int
}

var errLink = errors.New("devicetest: the link failed")

// Run checks that the decoder keeps to the contract of [device.Source] and gives
// the same result however the bytes arrive, when the input is whole, cut at any
// offset, damaged at any offset, or ended by an error.
func Run(t *testing.T, c Case) {
	t.Helper()
	want, err := c.decode(&input{data: c.Data})
	require.NoError(t, err)
	require.NoError(t, want.Err)
	require.Positive(t, want.Len()+len(want.Labels), "the input holds nothing")

	t.Run("pieces", func(t *testing.T) { c.pieces(t, want) })
	t.Run("cut", func(t *testing.T) { c.cut(t, want) })
	t.Run("damaged", func(t *testing.T) { c.damaged(t, want) })
	t.Run("failing", func(t *testing.T) { c.failing(t, want) })
}

func (c Case) pieces(t *testing.T, want *Result) {
	for _, in := range []input{{piece: 1}, {piece: 2}, {piece: 7}, {piece: 64}, {piece: 5, hesitant: true}, {eager: true}, {piece: 1, eager: true}} {
		name := fmt.Sprintf("%+v", in)
		in.data = c.Data
		got, err := c.decode(&in)
		require.NoError(t, err, name)
		require.NoError(t, got.Diff(want), name)
	}
}

func (c Case) cut(t *testing.T, want *Result) {
	most := 0
	for n := range len(c.Data) {
		got, err := c.decode(&input{data: c.Data[:n]})
		require.NoError(t, err, "cut at %d", n)
		if n < c.Settled {
			continue
		}
		require.GreaterOrEqual(t, got.Len(), most-c.Slack, "cut at %d, it gives less than when cut earlier (error: %v)", n, got.Err)
		most = max(most, got.Len())
		if got.Len() > 0 {
			require.NoError(t, got.Err, "cut at %d", n)
			require.NoError(t, got.prefixOf(want, c.Slack), "cut at %d", n)
		}
	}
}

func (c Case) damaged(t *testing.T, want *Result) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range c.Data {
		data := slices.Clone(c.Data)
		switch i % 3 {
		case 0:
			data[i] ^= byte(1 + rng.IntN(255))
		case 1:
			data = slices.Delete(data, i, i+1)
		case 2:
			data = slices.Insert(data, i, byte(rng.Uint32()))
		}
		got, err := c.decode(&input{data: data})
		require.NoError(t, err, "damaged at %d", i)
		if c.Recovers > 0 && 4*i/len(c.Data) == 1 {
			require.NoError(t, got.Err, "damaged at %d", i)
			require.GreaterOrEqual(t, got.Len(), c.Recovers, "damaged at %d", i)
			require.NoError(t, got.last(c.Recovers).prefixOf(want.last(c.Recovers), 0), "damaged at %d", i)
		}
		if i%16 == 0 {
			require.NoError(t, c.anyPieces(data, 3), "damaged at %d", i)
		}
	}
}

func (c Case) failing(t *testing.T, want *Result) {
	for n := 0; n < len(c.Data); n += 1 + n/16 {
		got, err := c.decode(&input{data: c.Data, failAt: n, err: errLink, eager: n%2 == 1})
		require.NoError(t, err, "failing at %d", n)
		if got.Err == nil && got.Len() == want.Len() {
			continue // The decoder has no need of the rest.
		}
		require.ErrorIs(t, got.Err, errLink, "failing at %d", n)
		if got.Len() > 0 && n >= c.Settled {
			require.NoError(t, got.prefixOf(want, c.Slack), "failing at %d", n)
			cut, err := c.decode(&input{data: c.Data[:n]})
			require.NoError(t, err)
			require.GreaterOrEqual(t, got.Len(), cut.Len()-c.Slack, "failing at %d, it loses what came before", n)
		}
	}
}

// last returns the last n samples of each channel.
func (r *Result) last(n int) *Result {
	end := new(Result)
	for _, x := range r.Samples {
		end.Samples = append(end.Samples, x[max(0, len(x)-n):])
	}
	return end
}

// decode runs the decoder on in. A refusal to open is a result with only Err
// set; the error returned is a breach of the contract.
func (c Case) decode(in *input) (*Result, error) {
	var r io.Reader = in
	if !c.Seeks {
		r = struct{ io.Reader }{in}
	}
	src, err := c.Open(r)
	if err != nil {
		return &Result{Err: err}, nil
	}
	return read(src, maxResult)
}

// anyPieces checks that data gives the same result whole and in pieces.
func (c Case) anyPieces(data []byte, piece int) error {
	want, err := c.decode(&input{data: data})
	if err != nil || errors.Is(want.Err, errLong) {
		return err
	}
	got, err := c.decode(&input{data: data, piece: piece})
	if err != nil {
		return err
	}
	return got.Diff(want)
}

// Fuzz is the body of a fuzz target. Whatever the input, the decoder must refuse
// it or keep to the contract, and do the same when it arrives in pieces. The
// seeds are c.Data and any others given.
func Fuzz(f *testing.F, c Case, seeds ...[]byte) {
	f.Helper()
	f.Add(c.Data)
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if c.Match != nil {
			c.Match(data)
		}
		require.NoError(t, c.anyPieces(data, 1+len(data)%7))
	})
}

// Steady checks that the decoder allocates nothing once it is running, on an
// input that repeats c.Data without end.
func Steady(t *testing.T, c Case) {
	t.Helper()
	src, err := c.Open(iotest.HalfReader(&loop{data: c.Data}))
	require.NoError(t, err)
	var b device.Block
	run := func() {
		for range 100 {
			if err := src.Read(&b); err != nil {
				t.Fatal(err)
			}
		}
	}
	// The count is of the whole process, and now and then includes the runtime's own.
	allocs := testing.AllocsPerRun(1, run)
	for try := 0; allocs > 0 && try < 2; try++ {
		allocs = testing.AllocsPerRun(1, run)
	}
	require.Zero(t, allocs)
}

// Bench measures the decoder on c.Data.
func Bench(b *testing.B, c Case) {
	b.Helper()
	b.ReportAllocs()
	b.SetBytes(int64(len(c.Data)))
	var block device.Block
	for b.Loop() {
		src, err := c.Open(bytes.NewReader(c.Data))
		for err == nil {
			err = src.Read(&block)
		}
		require.ErrorIs(b, err, io.EOF)
	}
}

// Decode opens the decoder on data and reads it as [Read] does. It fails the test
// if either gives an error.
func Decode(t testing.TB, open Opener, data []byte) *Result {
	t.Helper()
	src, err := open(bytes.NewReader(data))
	require.NoError(t, err)
	r := Read(t, src)
	require.NoError(t, r.Err)
	return r
}

// Capture returns the content of a real capture, named as below the directory
// "formats" of the real data, or skips the test.
func Capture(t testing.TB, elem ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(realdata.Path(t, "formats", filepath.Join(elem...)))
	require.NoError(t, err)
	return data
}

// NaNs returns the indices at which x is NaN.
func NaNs(x []float64) []int {
	var at []int
	for i, v := range x {
		if math.IsNaN(v) {
			at = append(at, i)
		}
	}
	return at
}

// Noise returns n random bytes, the same ones each time.
func Noise(n int) []byte {
	noise := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise) // It never fails.
	return noise
}
