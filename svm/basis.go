package svm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/vec"
)

// A basis holds vectors in panels, ready for their kernel with any row.
//
// An RBF kernel is computed from a dot product, so that many rows at once are a
// matrix product. With u and v measured from the vectors' mean, and s = γ log₂e,
//
//	K(u, v) = 2^((2s u, -s)·(v, |v|²) - s|u|²).
//
// That loses digits as s|v|² grows. Beyond maxSpread the basis sums squared
// differences instead, which is slower and loses none.
type basis struct {
	kernel kernel
	centre []float64 // nil unless the kernel is RBF and computed as above
	width  int       // values in a vector of the panels
	panels []float64
}

// maxSpread keeps the relative error of an RBF kernel value to about 10⁻¹².
const maxSpread = 4096

// newBasis returns an empty basis that suits any subset of the vectors.
func newBasis(k kernel, features int, vectors [][]float64) basis {
	plain := basis{kernel: k, width: features}
	if k.kind != RBF || k.gamma > maxKernel {
		return plain
	}
	centre, difference := meanRow(vectors, features), make([]float64, features)
	for _, v := range vectors {
		floats.SubTo(difference, v, centre)
		if !(k.gamma*vec.Dot(difference, difference) <= maxSpread) {
			return plain
		}
	}
	return basis{kernel: k, centre: centre, width: features + 1}
}

// set replaces the vectors. The padding of the last panel holds zeros or stale ones.
func (b *basis) set(vectors [][]float64) {
	if b.centre == nil {
		b.panels = pack(b.panels, vectors)
		return
	}
	b.panels = resized(b.panels, vec.PanelCount(len(vectors))*b.width)
	extended := make([]float64, b.width)
	for i, v := range vectors {
		v = floats.SubTo(extended[:len(v)], v, b.centre)
		extended[len(v)] = vec.Dot(v, v)
		vec.PanelSet(b.panels, i, extended)
	}
}

// A query is a row in the form that a basis multiplies its panels by.
type query struct {
	x     []float64
	shift float64
}

// query prepares the row x. It may use buf, which has room for one value more than
// x and may begin with x itself.
func (b *basis) query(buf, x []float64) query {
	if b.centre == nil {
		return query{x: x}
	}
	s, u := b.kernel.gamma*math.Log2E, buf[:len(x)]
	for j, v := range x {
		u[j] = v - b.centre[j]
	}
	shift := -s * vec.Dot(u, u)
	if math.IsInf(shift, -1) { // The kernel is zero, but the products could overflow.
		clear(u)
	}
	for j := range u {
		u[j] *= 2 * s
	}
	buf[len(x)] = -s
	return query{buf[:b.width], shift}
}

// byDistance reports whether the kernel comes from squared differences.
func (b *basis) byDistance() bool { return b.kernel.kind == RBF && b.centre == nil }

// row stores in dst, which covers whole panels, the kernel of q with each of the
// vectors from lo.
func (b *basis) row(dst []float64, lo int, q query) {
	panels := b.panels[lo*b.width:][:len(dst)*b.width]
	if b.byDistance() {
		vec.PanelDistances(dst, panels, q.x)
	} else {
		vec.PanelDots(dst, panels, q.x)
	}
	b.finish(dst, q)
}

// rows is row, to the last bit, for each of the queries. The rows of dst have one
// length.
func (b *basis) rows(dst [][]float64, lo int, queries []query) {
	r := 0
	for ; r+vec.PanelRows <= len(queries) && !b.byDistance(); r += vec.PanelRows {
		var x [vec.PanelRows][]float64
		for k := range x {
			x[k] = queries[r+k].x
		}
		vec.PanelDotsBlock((*[vec.PanelRows][]float64)(dst[r:]), b.panels[lo*b.width:][:len(dst[r])*b.width], &x)
		for k := range x {
			b.finish(dst[r+k], queries[r+k])
		}
	}
	for ; r < len(queries); r++ {
		b.row(dst[r], lo, queries[r])
	}
}

func (b *basis) finish(v []float64, q query) {
	if b.centre != nil {
		vec.Exp2(v, q.shift)
	} else {
		b.kernel.finish(v)
	}
}

// pack returns rows as panels, in the memory of buf if it is large enough. The
// padding holds zeros or stale vectors.
func pack(buf []float64, rows [][]float64) []float64 {
	if len(rows) == 0 {
		return buf[:0]
	}
	buf = resized(buf, vec.PanelCount(len(rows))*len(rows[0]))
	for i, x := range rows {
		vec.PanelSet(buf, i, x)
	}
	return buf
}
