package svm

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/vec"
)

// An imitation fits one output with a growing subset of its vectors, by forward
// selection in least squares.
//
// Let B hold the kernel of every point with every vector, less the mean of each
// column, and let w be the original weights. The output is Bw plus a constant, so
// the normal equations have the matrix G = BᵀB and the right-hand side Gw. Each
// choice of a vector is one step in the LDLᵀ factorisation of G, which is positive
// semidefinite even where the kernel is not.
type imitation struct {
	members []int // places of the vectors in the expansion, increasing
	weights []float64
	mean    []float64
	gram    [][]float64 // the lower triangle of G

	// What the chosen vectors leave of the right-hand side and of the diagonal.
	residual, diag []float64
	steps          []eliminationStep
}

type eliminationStep struct {
	member          int
	column          []float64 // of L
	pivot, residual float64
}

var errReduceOverflow = errors.New("the kernel's values on these rows are too large to reduce the model")

// measure sets up the normal equations.
func (f *imitation) measure(ctx context.Context, k kernel, vectors, points [][]float64) error {
	const (
		block = 128  // points whose products are summed at a time
		ridge = 1e-8 // as a share of the mean diagonal; it bounds the weights
	)
	n := len(vectors)
	if n == 0 {
		return nil
	}
	b := newBasis(k, len(vectors[0]), vectors)
	b.set(vectors)
	row, buf := make([]float64, vec.PanelCount(n)), make([]float64, b.width)
	f.mean, f.gram = make([]float64, n), make([][]float64, n)
	for i := range f.gram {
		f.gram[i] = make([]float64, i+1)
	}
	for _, x := range points {
		if err := ctx.Err(); err != nil {
			return err
		}
		b.row(row, 0, b.query(buf, x))
		vec.AddScaled(f.mean, 1/float64(len(points)), row[:n])
	}
	columns := matrix(n, block)
	var columnPanels []float64
	for batch := range slices.Chunk(points, block) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for p, x := range batch {
			b.row(row, 0, b.query(buf, x))
			for i, column := range columns {
				columns[i] = append(column[:p], row[i]-f.mean[i])
			}
		}
		columnPanels = pack(columnPanels, columns)
		f.addProducts(columns, columnPanels)
	}

	f.residual, f.diag = make([]float64, n), make([]float64, n)
	for i, g := range f.gram {
		f.diag[i] = g[i]
		f.residual[i] = vec.Dot(g, f.weights[:i+1])
		vec.AddScaled(f.residual[:i], f.weights[i], g[:i])
	}
	floats.AddConst(ridge*floats.Sum(f.diag)/float64(n), f.diag)
	if !allFinite(f.diag) || !dataset.Finite(vec.Dot(f.residual, f.residual)) {
		return errReduceOverflow
	}
	return nil
}

// addProducts adds the dot products of the columns to G, a chunk at a time so that
// the panels stay in the processor's cache.
func (f *imitation) addProducts(columns [][]float64, panels []float64) {
	var products [chunk]float64
	for lo := 0; lo < len(columns); lo += chunk {
		for i := lo; i < len(columns); i++ {
			n, x := min(chunk, i+1-lo), columns[i]
			padded := vec.PanelCount(n)
			vec.PanelDots(products[:padded], panels[lo*len(x):(lo+padded)*len(x)], x)
			vec.AddScaled(f.gram[i][lo:lo+n], 1, products[:n])
		}
	}
}

// addGains adds, for each vector, the squared error that choosing it would remove.
func (f *imitation) addGains(gains []float64) {
	for i, d := range f.diag {
		if d > 0 {
			gains[f.members[i]] += f.residual[i] * f.residual[i] / d
		}
	}
}

// offer chooses vector v of the expansion, if it is a member that can still help.
func (f *imitation) offer(v int) {
	j, ok := slices.BinarySearch(f.members, v)
	if !ok || f.diag[j] <= 0 {
		return
	}
	column := make([]float64, len(f.members))
	for i := range column {
		column[i] = f.gram[max(i, j)][min(i, j)]
	}
	for _, s := range f.steps {
		vec.AddScaled(column, -s.pivot*s.column[j], s.column)
	}
	s := eliminationStep{member: j, column: column, pivot: f.diag[j], residual: f.residual[j]}
	for i, c := range column {
		column[i] = c / s.pivot
		f.diag[i] -= c * column[i]
	}
	f.diag[j] = 0
	vec.AddScaled(f.residual, -s.residual, column)
	f.steps = append(f.steps, s)
}

// result returns the new weight of each member, by back substitution, and what
// must be added to the bias.
func (f *imitation) result() (weights []float64, shift float64) {
	weights = make([]float64, len(f.members))
	for _, s := range slices.Backward(f.steps) {
		weights[s.member] = s.residual/s.pivot - vec.Dot(s.column, weights)
	}
	return weights, vec.Dot(f.mean, f.weights) - vec.Dot(f.mean, weights)
}
