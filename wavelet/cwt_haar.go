package wavelet

import (
	"math"

	"github.com/vigil/vigil/internal/vec"
)

// haarSums finds Haar coefficients from the running sum S of the signal,
//
//	W(a, b) = (2·S(b) - S(b-a/2) - S(b+a/2)) / √a
//
// at a cost that does not grow with the scale. S is linear between samples.
type haarSums struct {
	margin    int
	sums, row []float64 // of one block
}

func newHaarSums(n, margin int) *haarSums {
	// Each block starts the sum afresh, which bounds its rounding error.
	block := min(n, max(1024, 4*margin))
	return &haarSums{margin: margin, sums: make([]float64, block+2*margin+1), row: make([]float64, block)}
}

// each passes on the coefficients of the signal e, whose margins are h.margin.
func (h *haarSums) each(e, scales []float64, emit func(row, start int, w []float64)) {
	n := len(e) - 2*h.margin
	for start := 0; start < n; start += len(h.row) {
		w := h.row[:min(len(h.row), n-start)]
		// The wavelet ignores an offset, which would only swell the sums.
		offset, sum := e[start+h.margin], 0.0
		for i, v := range e[start:][:len(w)+2*h.margin] {
			sum += v - offset
			h.sums[i+1] = sum
		}
		for row, scale := range scales {
			whole, part := math.Modf(scale / 2)
			k, gain := int(whole), 1/math.Sqrt(scale)
			clear(w)
			h.add(w, 2*gain, 0)
			h.add(w, (part-1)*gain, -k)
			h.add(w, (part-1)*gain, k)
			if part > 0 {
				h.add(w, -part*gain, -k-1)
				h.add(w, -part*gain, k+1)
			}
			emit(row, start, w)
		}
	}
}

// add adds a·S(b+lead) to each w[b].
func (h *haarSums) add(w []float64, a float64, lead int) {
	vec.AddScaled(w, a, h.sums[h.margin+lead:][:len(w)])
}
