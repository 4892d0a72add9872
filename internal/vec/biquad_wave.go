//go:build (amd64 || arm64) && !noasm

package vec

const (
	waveLag    = 4  // samples by which each section of a wavefront trails the one before
	waveLength = 64 // the shortest signal that repays setting one up
)

// cascadeByWaves is Cascade in terms of two kernels that give the same bits:
// cascadeScalar, and advanceWave, which takes a positive multiple of four samples.
func cascadeByWaves(dst, src []float64, sections []Biquad) {
	for len(src) >= waveLength && len(sections) > 1 {
		n := min(len(sections), 4)
		four := [4]Biquad{2: {B0: 1}, 3: {B0: 1}}
		copy(four[:], sections[:n])
		cascadeWave(dst, src, &four)
		copy(sections[:n], four[:])
		sections, src = sections[n:], dst
	}
	cascadeScalar(dst, src, sections)
}

// A wavefront holds four successive sections, one in each lane.
type wavefront struct {
	b0, b1, b2, a1, a2, x1, x2 [4]float64
	y                          [waveLag][4]float64 // the latest outputs, oldest first
}

// cascadeWave runs four sections at once. Each works waveLag samples behind the
// one before, whose output is then long ready. The scalar kernel gives them those
// leads at the start, and lets them catch up at the end.
func cascadeWave(dst, src []float64, sections *[4]Biquad) {
	const lead = 3 * waveLag
	var w wavefront
	in := src
	for k := range sections {
		at := lead - k*waveLag
		cascadeScalar(dst[:at], in[:at], sections[k:k+1])
		in = dst
		s := &sections[k]
		w.b0[k], w.b1[k], w.b2[k], w.a1[k], w.a2[k] = s.B0, s.B1, s.B2, s.A1, s.A2
		w.x1[k], w.x2[k], w.y[3][k], w.y[2][k] = s.X1, s.X2, s.Y1, s.Y2
		if at > 0 {
			w.y[1][k], w.y[0][k] = dst[at-3], dst[at-4]
		}
	}
	n := (len(src) - lead) &^ (waveLag - 1)
	advanceWave(dst[:n], src[lead:lead+n], &w)
	in = src
	for k := range sections {
		at := n + lead - k*waveLag
		s := &sections[k]
		s.X1, s.X2, s.Y1, s.Y2 = w.x1[k], w.x2[k], w.y[3][k], w.y[2][k]
		if k < 3 {
			dst[at-4], dst[at-3], dst[at-2], dst[at-1] = w.y[0][k], w.y[1][k], s.Y2, s.Y1
		}
		cascadeScalar(dst[at:], in[at:], sections[k:k+1])
		in = dst
	}
}
