package wavelet

import (
	"errors"
	"fmt"
	"math"

	"github.com/vigil/vigil/internal/vec"
)

// maxSize bounds the coefficients of a plan, so that every index fits an int on
// 32-bit processors and a mistaken setting cannot exhaust the memory.
const maxSize = 1 << 28

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func positive(v float64) bool { return v > 0 && finite(v) }

func checkLength(n int) error {
	if n < 1 || n > maxSize {
		return fmt.Errorf("wavelet: signal has %d samples, want 1 to %d", n, maxSize)
	}
	return nil
}

func checkSize(size int64) error {
	if size > maxSize {
		return fmt.Errorf("wavelet: transform would have %d coefficients, and the limit is %d", size, maxSize)
	}
	return nil
}

var errEmptySignal = errors.New("wavelet: signal is empty")

func checkSignal(x []float64) error {
	if len(x) == 0 {
		return errEmptySignal
	}
	if i := vec.Bounded(x, math.MaxFloat64); i < len(x) {
		return fmt.Errorf("wavelet: sample %d is %v", i, x[i])
	}
	return nil
}

// setting returns v, or the fallback if v is zero. It refuses anything else
// that is not a positive number.
func setting(name string, v, fallback float64) (float64, error) {
	if v == 0 {
		v = fallback
	}
	if !positive(v) {
		return 0, fmt.Errorf("wavelet: %s is %v, want a positive number", name, v)
	}
	return v, nil
}

func mustHaveLength(name string, got, want int) {
	if got != want {
		panic(fmt.Sprintf("wavelet: %s has length %d, want %d", name, got, want))
	}
}

// destination returns dst, which must have length n, or a new slice if it is nil.
func destination[T any](dst []T, n int) []T {
	if dst == nil {
		return make([]T, n)
	}
	mustHaveLength("dst", len(dst), n)
	return dst
}
