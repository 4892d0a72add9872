package svm

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/vec"
)

// batchRows is the number of rows that pass over a chunk of vectors while it is
// in the processor's cache.
const batchRows = 64

// A batch is the working memory for the outputs of up to batchRows rows.
type batch struct {
	out, bufs [][]float64
	queries   []query
	values    [][]float64 // of the kernel, for one block of rows
}

func (e *expansion) newBatch(rows int) *batch {
	rows = min(rows, batchRows)
	return &batch{matrix(rows, len(e.bias)), matrix(rows, e.basis.width), make([]query, rows), matrix(vec.PanelRows, chunk)}
}

// evaluateAll calls use with the outputs for each row, which are exactly those
// of evaluate. Calls for different rows may overlap if there are several workers.
func (e *expansion) evaluateAll(rows [][]float64, workers int, use func(i int, out []float64)) {
	inParallel((len(rows)+batchRows-1)/batchRows, workers, func() func(int) {
		b := e.newBatch(len(rows))
		return func(task int) {
			first := task * batchRows
			for i, out := range e.evaluateBatch(b, rows[first:min(first+batchRows, len(rows))]) {
				use(first+i, out)
			}
		}
	})
}

// evaluateBatch returns the outputs for each row, in the memory of b.
func (e *expansion) evaluateBatch(b *batch, rows [][]float64) [][]float64 {
	out := b.out[:len(rows)]
	if e.kernel.kind == Linear {
		for i, x := range rows {
			e.evaluate(out[i], x, nil, nil)
		}
		return out
	}
	for i, x := range rows {
		copy(out[i], e.bias)
		b.queries[i] = e.basis.query(b.bufs[i], x)
	}
	for lo := 0; lo < len(e.vectors); lo += chunk {
		for r, values := range b.values {
			b.values[r] = values[:e.chunkLen(lo)]
		}
		for i := 0; i < len(rows); i += vec.PanelRows {
			block := b.queries[i:min(i+vec.PanelRows, len(rows))]
			e.basis.rows(b.values, lo, block)
			for r := range block {
				e.addChunk(out[i+r], b.values[r], lo)
			}
		}
	}
	return out
}

// predictBatch stores in dst what decide makes of the outputs for each row of x.
func predictBatch[T any](m *model, dst []T, x mat.Matrix, workers int, decide func(out []float64) T) ([]T, error) {
	rows, err := m.scaledRows(x)
	if err != nil {
		return nil, wrap(err)
	}
	if dst == nil {
		dst = make([]T, len(rows))
	}
	if len(dst) != len(rows) {
		return nil, fmt.Errorf("svm: %d rows but dst has length %d", len(rows), len(dst))
	}
	overflowed := make([]bool, len(rows))
	m.evaluateAll(rows, workers, func(i int, out []float64) { dst[i], overflowed[i] = decide(out), !allFinite(out) })
	if i := slices.Index(overflowed, true); i >= 0 {
		return nil, wrap(overflowAt(i))
	}
	return dst, nil
}

func overflowAt(row int) error {
	return fmt.Errorf("row %d is too large for the model: its decision value overflows", row)
}
