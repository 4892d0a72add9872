package svm

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/vec"
)

// matrix returns rows of zeros that lie in one block of memory.
func matrix(rows, cols int) [][]float64 { return split(make([]float64, rows*cols), rows, cols) }

// split returns data as rows.
func split(data []float64, rows, cols int) [][]float64 {
	m := make([][]float64, rows)
	for i := range m {
		m[i] = data[i*cols : (i+1)*cols : (i+1)*cols]
	}
	return m
}

// rowViews returns the rows of d, which must be contiguous, without copying them.
func rowViews(d *mat.Dense) [][]float64 {
	raw := d.RawMatrix()
	return split(raw.Data, raw.Rows, raw.Cols)
}

// pick returns the elements of s at the given indices.
func pick[T any](s []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, j := range indices {
		picked[i] = s[j]
	}
	return picked
}

// upTo returns 0, 1, ..., n-1.
func upTo(n int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = i
	}
	return s
}

func allFinite(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return !dataset.Finite(v) })
}

// resized returns n values, in the memory of buf if it is large enough.
func resized(buf []float64, n int) []float64 {
	if cap(buf) < n {
		return make([]float64, n)
	}
	return buf[:n]
}

// meanRow returns the mean of the rows, or zeros if there are none.
func meanRow(rows [][]float64, cols int) []float64 {
	mean := make([]float64, cols)
	for _, x := range rows {
		vec.AddScaled(mean, 1/float64(len(rows)), x)
	}
	return mean
}
