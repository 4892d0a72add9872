package frames

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/vigil/vigil/device/internal/lookahead"
)

// A Kind is a way to store a number.
type Kind int

// The kinds.
const (
	Int Kind = iota
	Uint
	Float
)

// A Number is a type of binary number.
type Number struct {
	Kind      Kind
	Size      int // in bytes: 1, 2, 4 or 8
	BigEndian bool
}

// Value decodes the number that b begins with.
func (n Number) Value(b []byte) float64 {
	var bytes [8]byte
	if copy(bytes[:], b[:n.Size]); n.BigEndian {
		slices.Reverse(bytes[:n.Size])
	}
	bits, unused := binary.LittleEndian.Uint64(bytes[:]), 64-8*n.Size
	switch {
	case n.Kind == Uint:
		return float64(bits)
	case n.Kind == Int:
		return float64(int64(bits<<unused) >> unused)
	case n.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// appendEvery appends the count numbers that lie stride bytes apart in b.
func (n Number) appendEvery(dst []float64, b []byte, count, stride int) []float64 {
	dst = slices.Grow(dst, count)
	switch n { // The two usual types are worth a loop each.
	case Number{Kind: Float, Size: 4}:
		for i := range count {
			dst = append(dst, float64(math.Float32frombits(binary.LittleEndian.Uint32(b[i*stride:]))))
		}
	case Number{Kind: Int, Size: 2}:
		for i := range count {
			dst = append(dst, float64(int16(binary.LittleEndian.Uint16(b[i*stride:]))))
		}
	default:
		for i := range count {
			dst = append(dst, n.Value(b[i*stride:]))
		}
	}
	return dst
}

// Multiplexed makes s decode r, which has all the channels of one instant after another.
func (s *Source) Multiplexed(r io.Reader, number Number) {
	in := lookahead.New(r)
	s.Decode = func(dst [][]float64, n int) error {
		size := len(dst) * number.Size
		b := in.Peek(n * size)
		count := len(b) / size
		for c := 0; c < len(dst) && count > 0; c++ {
			dst[c] = number.appendEvery(dst[c], b[c*number.Size:], count, size)
		}
		in.Discard(int64(count * size))
		switch {
		case count == n:
			return nil
		case in.Err() != nil:
			return in.Err()
		case len(b)%size > 0:
			s.Problems.Addf("the data are cut short: the last instant has %d of its %d bytes, and is left out", len(b)%size, size)
		}
		return io.EOF
	}
}

// Vectorised makes s decode r, which has all of one channel after another, each of the
// given length. What a cut file lacks of the later channels is NaN.
func (s *Source) Vectorised(r io.ReaderAt, number Number, length int64) {
	var buf []byte
	var at int64
	s.Decode = func(dst [][]float64, n int) error {
		n = int(min(int64(n), length-at))
		buf = slices.Grow(buf[:0], n*number.Size)
		for c := range dst {
			got, err := r.ReadAt(buf[:n*number.Size], (int64(c)*length+at)*int64(number.Size))
			if err != nil && !errors.Is(err, io.EOF) {
				for k := range c {
					dst[k] = dst[k][:len(dst[k])-n]
				}
				return err
			}
			if got /= number.Size; c == 0 {
				n = got
			}
			dst[c] = number.appendEvery(dst[c], buf[:got*number.Size], got, number.Size)
			for range n - got {
				dst[c] = append(dst[c], math.NaN())
			}
		}
		if at += int64(n); n == 0 {
			return io.EOF
		}
		return nil
	}
}
