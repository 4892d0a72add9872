//go:build !noasm

package vec

import "math"

func cascade(dst, src []float64, sections []Biquad) {
	if active == neon {
		cascadeByWaves(dst, src, sections)
		return
	}
	cascadeGo(dst, src, sections)
}

// cascadeScalar gives the bits that advanceWave does. Adding zero turns -0 into 0, as
// the idle sections that pad a wavefront do.
func cascadeScalar(dst, src []float64, sections []Biquad) {
	for len(sections) > 0 {
		group, n := sections[:min(2, len(sections))], 0
		if len(group) == 2 && len(src) >= 2 {
			n = len(src) &^ 1
			cascadePairNEON(&dst[0], &src[0], n, (*[2]Biquad)(group))
		}
		in := src[n:]
		for k := range group {
			group[k].filter(dst[n:], in)
			in = dst[n:]
		}
		sections, src = sections[len(group):], dst
	}
}

func (s *Biquad) filter(dst, src []float64) {
	dst = dst[:len(src)]
	b0, b1, b2, minusA1, minusA2 := s.B0, s.B1, s.B2, -s.A1, -s.A2
	x1, x2, y1, y2 := s.X1, s.X2, s.Y1, s.Y2
	for i, x := range src {
		y := math.FMA(minusA1, y1, math.FMA(b0, x, math.FMA(minusA2, y2, math.FMA(b1, x1, b2*x2))))
		x1, x2, y1, y2 = x, x1, y, y1
		dst[i] = y + 0
	}
	s.X1, s.X2, s.Y1, s.Y2 = x1, x2, y1, y2
}

func advanceWave(dst, src []float64, w *wavefront) { cascadeWaveNEON(dst, src, w) }

//go:noescape
func cascadeWaveNEON(dst, src []float64, w *wavefront)

// n is positive and even.
//
//go:noescape
func cascadePairNEON(dst, src *float64, n int, sections *[2]Biquad)
