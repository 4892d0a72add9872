package vec

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

const (
	maxLength = 70    // more than two turns of the widest loop
	maxOffset = 8     // every alignment within a 64-byte line
	rounding  = 1e-13 // between paths, for inputs of about one
	guardSize = 16
)

// A runner is a *testing.T or a *testing.B.
type runner[T any] interface {
	Run(name string, f func(T)) bool
}

// eachLevel runs f once on every path that the processor supports.
func eachLevel[T runner[T]](t T, f func(T)) {
	defer func(l level) { active = l }(active)
	for active = portable; active <= supported(); active++ {
		t.Run(active.String(), f)
	}
}

// eachShape runs f on every path, at every length and alignment.
func eachShape(t *testing.T, f func(t *testing.T, rng *rand.Rand, n, offset int)) {
	eachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for n := range maxLength + 1 {
			for offset := range maxOffset {
				f(t, rng, n, offset)
			}
		}
	})
}

// guarded returns n normal deviates between two zones of NaN. A kernel that
// reads a zone spoils its result, and one that writes there fails the test.
func guarded(t testing.TB, rng *rand.Rand, n, offset int) []float64 {
	const guard = 0x7ff4000000000001 // signalling, so that arithmetic changes it
	lo := guardSize + offset
	buf := make([]float64, lo+n+guardSize)
	for i := range buf {
		buf[i] = math.Float64frombits(guard)
	}
	x := buf[lo : lo+n : lo+n]
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	t.Cleanup(func() {
		for i, v := range buf {
			if (i < lo || i >= lo+n) && math.Float64bits(v) != guard {
				t.Errorf("length %d, offset %d: wrote to index %d", n, offset, i-lo)
			}
		}
	})
	return x
}

// random returns n normal deviates, the same at each call.
func random(n int) []float64 {
	rng := rand.New(rand.NewPCG(3, 4))
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func TestPath(t *testing.T) {
	require.Equal(t, supported().String(), Path())
}
