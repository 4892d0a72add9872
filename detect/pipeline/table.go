package pipeline

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect/eval"
)

// A Table holds labelled windows, with a row of features for each. The zero value is empty.
type Table struct {
	Classes []int         // of each row
	Windows []eval.Window // where each came from, for a split that does not leak

	values []float64
}

// Add appends a copy of a row. It panics if that is empty, or not as long as the others.
func (t *Table) Add(row []float64, class int, w eval.Window) {
	if len(row) == 0 || len(t.values) != len(t.Classes)*len(row) {
		panic("pipeline: the rows of a table must have one length, above zero")
	}
	t.values, t.Classes, t.Windows = append(t.values, row...), append(t.Classes, class), append(t.Windows, w)
}

// X returns the rows, in t's own storage.
func (t *Table) X() *mat.Dense {
	if len(t.Classes) == 0 {
		return new(mat.Dense)
	}
	return mat.NewDense(len(t.Classes), len(t.values)/len(t.Classes), slices.Clip(t.values))
}

// Recordings returns the number of each row's recording. With one for each subject, that is what
// [eval.BySubject] takes.
func (t *Table) Recordings() []int {
	recordings := make([]int, len(t.Windows))
	for i, w := range t.Windows {
		recordings[i] = w.Recording
	}
	return recordings
}
