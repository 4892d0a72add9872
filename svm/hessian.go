package svm

import (
	"context"
	"math"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// A hessian solves the Newton equations of a linearSolver. With z = (x - mean, 1),
// its matrix is σ Σ z zᵀ over the free rows, plus the identity for w.
type hessian struct {
	size, stride int       // the features and the bias; that, in whole tiles
	gram         []float64 // Σ z zᵀ over the members
	members      []int
	factor       [][]float64 // Cholesky's, lower triangular
	plus, signed []float64   // a block of rows z, and the same with the sign of their update
}

// hessianBlock is the number of rows that are added to the matrix at a time.
const hessianBlock = 64

func newHessian(features int) *hessian {
	size := features + 1
	stride := (size + vec.TileWidth - 1) / vec.TileWidth * vec.TileWidth
	h := &hessian{
		size: size, stride: stride, gram: make([]float64, stride*stride), factor: make([][]float64, size),
		plus: make([]float64, hessianBlock*stride), signed: make([]float64, hessianBlock*stride),
	}
	for i := range h.factor {
		h.factor[i] = make([]float64, i+1)
	}
	return h
}

// solve replaces b by the solution for the listed rows, which are in increasing order.
func (h *hessian) solve(ctx context.Context, b []float64, rows [][]float64, mean []float64, free []int, sigma float64) error {
	if err := h.update(ctx, rows, mean, free); err != nil {
		return err
	}
	for i, row := range h.factor {
		if i%hessianBlock == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for j, above := range h.factor[:i] {
			row[j] = (sigma*h.gram[i*h.stride+j] - vec.Dot(row[:j], above[:j])) / above[j]
		}
		diagonal := 1 + sigma*h.gram[i*h.stride+i]
		if i == h.size-1 { // With no free row the bias has no curvature, and borrows one row's.
			diagonal = sigma * max(h.gram[i*h.stride+i], 1)
		}
		// A pivot that is lost in rounding error is replaced by one that is not.
		row[i] = math.Sqrt(max(diagonal-vec.Dot(row[:i], row[:i]), 1e-15*diagonal))
		b[i] = (b[i] - vec.Dot(row[:i], b[:i])) / row[i]
	}
	for i, row := range slices.Backward(h.factor) {
		b[i] /= row[i]
		vec.AddScaled(b[:i], -b[i], row[:i])
	}
	return nil
}

// update makes the free rows the members. It adds and removes those that differ, or
// starts afresh if that is less work.
func (h *hessian) update(ctx context.Context, rows [][]float64, mean []float64, free []int) error {
	changes := difference(h.members, free)
	if len(changes) >= len(free) {
		clear(h.gram)
		changes = free
	}
	for block := range slices.Chunk(changes, hessianBlock) {
		if err := ctx.Err(); err != nil {
			return err
		}
		clear(h.signed)
		for k, i := range block {
			sign := 1.0
			if i < 0 {
				sign, i = -1, ^i
			}
			z := h.plus[k*h.stride:][:h.size]
			z[copy(z, rows[i])] = 1
			vec.AddScaled(z[:len(mean)], -1, mean)
			vec.AddScaled(h.signed[k*h.stride:][:h.size], sign, z)
		}
		vec.MatMulAdd(h.gram, vec.Strided{Data: h.signed, Row: 1, Col: h.stride}, h.plus, h.stride, len(block), h.stride)
	}
	h.members = append(h.members[:0], free...)
	return nil
}

// difference lists what is in only one of two increasing lists: i if it is in after,
// and ^i if it is in before.
func difference(before, after []int) (changes []int) {
	for len(before) > 0 || len(after) > 0 {
		switch {
		case len(after) == 0 || len(before) > 0 && before[0] < after[0]:
			changes, before = append(changes, ^before[0]), before[1:]
		case len(before) == 0 || after[0] < before[0]:
			changes, after = append(changes, after[0]), after[1:]
		default:
			before, after = before[1:], after[1:]
		}
	}
	return changes
}
