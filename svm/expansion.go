package svm

import (
	"iter"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// chunk is the number of kernel values computed at a time: a whole number of
// panels that stays in the first-level cache.
const chunk = 8 * vec.PanelWidth

// An expansion is a set of weighted sums of kernel values that share their
// vectors. The vectors come in groups, one for each class, and there is one
// output for each pair of groups, to which only those two contribute. A single
// function is the pair of all the vectors and an empty group.
type expansion struct {
	kernel   kernel
	features int
	vectors  [][]float64
	start    []int // group g is vectors[start[g]:start[g+1]]
	// coef[r][v] is the weight of vector v against the rth of the other groups.
	coef  [][]float64
	bias  []float64 // by pair
	basis basis     // the vectors again, unless the kernel is linear
}

// pairs yields the pairs a < b of n groups in the order of the outputs.
func pairs(n int) iter.Seq2[int, int] {
	return func(yield func(a, b int) bool) {
		for a := range n {
			for b := a + 1; b < n; b++ {
				if !yield(a, b) {
					return
				}
			}
		}
	}
}

func pairCount(n int) int { return n * (n - 1) / 2 }

// pairIndex returns the place of two different groups in pairs(n).
func pairIndex(a, b, n int) int {
	a, b = min(a, b), max(a, b)
	return a*(2*n-a-1)/2 + b - a - 1
}

// against returns the row of coef that weighs group g against another.
func against(g, other int) int {
	if other > g {
		return other - 1
	}
	return other
}

// newExpansion takes vectors in groups of the given sizes, and keeps the slices
// that it is given.
func newExpansion(k kernel, features int, vectors [][]float64, sizes []int, coef [][]float64, bias []float64) expansion {
	e := expansion{kernel: k, features: features, vectors: vectors, start: []int{0}, coef: coef, bias: bias}
	for g, n := range sizes {
		e.start = append(e.start, e.start[g]+n)
	}
	if k.kind == Linear {
		e.collapse()
	} else {
		e.basis = newBasis(k, features, vectors)
		e.basis.set(vectors)
	}
	return e
}

func (e *expansion) groups() int { return len(e.start) - 1 }

func (e *expansion) sizes() []int {
	sizes := make([]int, e.groups())
	for g := range sizes {
		sizes[g] = e.start[g+1] - e.start[g]
	}
	return sizes
}

// collapse replaces the vectors of a linear expansion by their weighted sum, one
// for each output. Doing so twice changes nothing.
func (e *expansion) collapse() {
	n := e.groups()
	sums, coef := matrix(len(e.bias), e.features), matrix(n-1, len(e.bias))
	start := make([]int, n+1)
	for a, b := range pairs(n) {
		p := pairIndex(a, b, n)
		for _, side := range [][2]int{{a, b}, {b, a}} {
			g, weights := side[0], e.coef[against(side[0], side[1])]
			for v := e.start[g]; v < e.start[g+1]; v++ {
				if weights[v] != 0 {
					vec.AddScaled(sums[p], weights[v], e.vectors[v])
				}
			}
		}
		coef[against(a, b)][p], start[a+1] = 1, p+1
	}
	start[n] = len(sums)
	e.vectors, e.coef, e.start = sums, coef, start
}

// evaluate stores the outputs at x in out. scratch holds chunk values, and buf is
// that of [basis.query].
func (e *expansion) evaluate(out, x, buf, scratch []float64) {
	if e.kernel.kind == Linear {
		for p, w := range e.vectors {
			out[p] = vec.Dot(w, x) + e.bias[p]
		}
		return
	}
	copy(out, e.bias)
	q := e.basis.query(buf, x)
	for lo := 0; lo < len(e.vectors); lo += chunk {
		e.basis.row(scratch[:e.chunkLen(lo)], lo, q)
		e.addChunk(out, scratch, lo)
	}
}

// chunkLen returns the padded length of the chunk of vectors that begins at lo.
func (e *expansion) chunkLen(lo int) int { return min(chunk, vec.PanelCount(len(e.vectors))-lo) }

// addChunk adds to out the terms of the chunk of vectors that begins at lo, given
// their kernel values.
func (e *expansion) addChunk(out, values []float64, lo int) {
	hi, n := min(lo+chunk, len(e.vectors)), e.groups()
	for g := range n {
		from, to := max(lo, e.start[g]), min(hi, e.start[g+1])
		if from >= to {
			continue
		}
		for other := range n {
			if other != g {
				out[pairIndex(g, other, n)] += vec.Dot(e.coef[against(g, other)][from:to], values[from-lo:to-lo])
			}
		}
	}
}

// gather builds an expansion from the rows that have a weight. members lists the
// rows of each group, and coef is indexed by row. It also returns their number.
func gather(k kernel, rows [][]float64, members [][]int, coef [][]float64, bias []float64) (expansion, int) {
	var used []int
	sizes := make([]int, len(members))
	for g, group := range members {
		for _, v := range group {
			if slices.ContainsFunc(coef, func(c []float64) bool { return c[v] != 0 }) {
				used = append(used, v)
				sizes[g]++
			}
		}
	}
	// Copies, so that the model does not hold the whole training set in memory.
	vectors := matrix(len(used), len(rows[0]))
	for i, v := range used {
		copy(vectors[i], rows[v])
	}
	kept := make([][]float64, len(coef))
	for r := range coef {
		kept[r] = pick(coef[r], used)
	}
	return newExpansion(k, len(rows[0]), vectors, sizes, kept, bias), len(used)
}
