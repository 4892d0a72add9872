//go:build !amd64 || noasm

package vec

func cascade(dst, src []float64, sections []Biquad) { cascadeGo(dst, src, sections) }

// Without assembly there are no lanes.
type biquadQuad struct{}

func newBiquadQuads([]Biquad) []biquadQuad { return nil }

func (*BiquadBank) cascadeLanes(_, _ *[BiquadLanes][]float64, _ *[BiquadLanes][]Biquad) int {
	return 0
}
