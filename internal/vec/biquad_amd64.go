//go:build !noasm

package vec

func cascade(dst, src []float64, sections []Biquad) {
	if active >= avx2 {
		cascadeByWaves(dst, src, sections)
		return
	}
	cascadeGo(dst, src, sections)
}

func cascadeScalar(dst, src []float64, sections []Biquad) { cascadeAVX2(dst, src, sections) }

func advanceWave(dst, src []float64, w *wavefront) { cascadeWaveAVX2(dst, src, w) }

// A biquadQuad holds four sections, with a signal in each lane.
type biquadQuad struct {
	b0, b1, b2, a1, a2 [4][BiquadLanes]float64
	past               [5][2][BiquadLanes]float64 // the last two values before, between and after them
	monic              bool                       // all but the first have a B0 and B2 of one
}

func newBiquadQuads(design []Biquad) []biquadQuad {
	groups := make([]biquadQuad, (len(design)+3)/4)
	for g := range groups {
		four := [4]Biquad{{B0: 1}, {B0: 1}, {B0: 1}, {B0: 1}}
		copy(four[:], design[4*g:])
		l := &groups[g]
		l.monic = true
		for k, s := range four {
			l.monic = l.monic && (k == 0 || s.B0 == 1 && s.B2 == 1)
			for i := range BiquadLanes {
				l.b0[k][i], l.b1[k][i], l.b2[k][i], l.a1[k][i], l.a2[k][i] = s.B0, s.B1, s.B2, s.A1, s.A2
			}
		}
	}
	return groups
}

// cascadeLanes filters the first n samples of each signal and returns n.
func (b *BiquadBank) cascadeLanes(dst, src *[BiquadLanes][]float64, sections *[BiquadLanes][]Biquad) (n int) {
	if n = len(src[0]) &^ 1; active < avx2 || n == 0 {
		return 0
	}
	for g := range b.groups {
		l := &b.groups[g]
		for i, cascade := range sections {
			four := cascade[4*g:]
			l.past[0][0][i], l.past[0][1][i] = four[0].X1, four[0].X2
			for k := range min(len(four), 4) {
				l.past[k+1][0][i], l.past[k+1][1][i] = four[k].Y1, four[k].Y2
			}
		}
		cascadeLanesAVX2(dst, src, n, l)
		for i, cascade := range sections {
			four := cascade[4*g:]
			for k := range min(len(four), 4) {
				s := &four[k]
				s.X1, s.X2, s.Y1, s.Y2 = l.past[k][0][i], l.past[k][1][i], l.past[k+1][0][i], l.past[k+1][1][i]
			}
		}
		clear(l.past[:]) // Idle sections must not keep a NaN for the next signals.
		src = dst
	}
	return n
}

//go:noescape
func cascadeAVX2(dst, src []float64, sections []Biquad)

// The length is a positive multiple of four.
//
//go:noescape
func cascadeWaveAVX2(dst, src []float64, w *wavefront)

// n is positive and even.
//
//go:noescape
func cascadeLanesAVX2(dst, src *[BiquadLanes][]float64, n int, l *biquadQuad)
