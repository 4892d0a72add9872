package svm

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

// A model is what classifiers and regressors have in common.
type model struct {
	expansion
	scaling dataset.Scaling
	report  Report
}

const (
	badRow = "svm: the length of the row is not the model's number of features"
	badDst = "svm: dst has the wrong length"
)

var errEmptyModel = errors.New("the model is empty: train it or read it first")

// Predictions take their working memory from the stack, and from a pool only for
// models beyond these sizes.
const (
	stackFeatures = 256
	stackClasses  = 10
	stackOutputs  = stackClasses * (stackClasses - 1) / 2
)

var scratchPool = sync.Pool{New: func() any { return new([]float64) }}

// borrow returns n values: the start of stack if it is long enough, and otherwise
// a loan from the pool, which the caller must repay.
func borrow(stack []float64, n int) (s []float64, loan *[]float64) {
	if n <= len(stack) {
		return stack[:n], nil
	}
	loan = scratchPool.Get().(*[]float64)
	if len(*loan) < n {
		*loan = make([]float64, n)
	}
	return (*loan)[:n], loan
}

func repay(loan *[]float64) {
	if loan != nil {
		scratchPool.Put(loan)
	}
}

// outputs scales x and evaluates the expansion there.
func (m *model) outputs(out, x []float64) {
	if len(x) != m.features || m.features == 0 {
		panic(badRow)
	}
	var stack [chunk + stackFeatures + 1]float64
	scratch, loan := borrow(stack[:], chunk+len(x)+1)
	buf := scratch[chunk:]
	m.scaling.Apply(buf, x)
	m.evaluate(out, buf[:len(x)], buf, scratch[:chunk])
	repay(loan)
}

// scaledRows checks x and returns a scaled copy of its rows.
func (m *model) scaledRows(x mat.Matrix) ([][]float64, error) {
	if m.features == 0 {
		return nil, errEmptyModel
	}
	d, err := dataset.Copy(x)
	if err != nil {
		return nil, err
	}
	if _, cols := d.Dims(); cols != m.features {
		return nil, fmt.Errorf("the rows have %d columns but the model has %d features", cols, m.features)
	}
	m.scaling.ApplyRows(d)
	return rowViews(d), nil
}

// inParallel does tasks 0 to n-1 on up to workers goroutines, of which the
// caller's is one. Each calls newWorker once, for a function with its own memory.
func inParallel(n, workers int, newWorker func() func(task int)) {
	var next atomic.Int64
	work := func() {
		do := newWorker()
		for task := next.Add(1) - 1; task < int64(n); task = next.Add(1) - 1 {
			do(int(task))
		}
	}
	var wg sync.WaitGroup
	for range min(max(workers, 1), n) - 1 {
		wg.Go(work)
	}
	work()
	wg.Wait()
}

// wrap gives an error the package's name.
func wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("svm: %w", err)
}
