package dataset

import (
	"errors"
	"fmt"
	"sync"

	"gonum.org/v1/gonum/mat"
)

// ErrUntrained is the error of a model's zero value.
var ErrUntrained = errors.New("the model was never trained")

// MapRows stores f of each row of x in dst, which is allocated if nil, and
// returns it. The rows must have cols finite values each. They are shared among
// up to workers goroutines, of which the caller's is one. After an error dst is
// unchanged. A model of no columns gets [ErrUntrained].
func MapRows[T any](dst []T, x mat.Matrix, cols, workers int, f func(row []float64) T) ([]T, error) {
	if cols == 0 {
		return nil, ErrUntrained
	}
	data, err := Copy(x)
	if err != nil {
		return nil, err
	}
	rows, got := data.Dims()
	switch {
	case got != cols:
		return nil, fmt.Errorf("%d columns for a model of %d features", got, cols)
	case dst == nil:
		dst = make([]T, rows)
	case len(dst) != rows:
		return nil, fmt.Errorf("%d rows but room for %d results", rows, len(dst))
	}
	const leastShare = 64 // rows that are worth a goroutine
	share := max((rows-1)/max(workers, 1)+1, leastShare)
	work := func(lo int) {
		for i := lo; i < min(lo+share, rows); i++ {
			dst[i] = f(data.RawRowView(i))
		}
	}
	var group sync.WaitGroup
	for lo := share; lo < rows; lo += share {
		group.Go(func() { work(lo) })
	}
	work(0)
	group.Wait()
	return dst, nil
}
