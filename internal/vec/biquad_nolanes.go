//go:build !amd64 || noasm

package vec

// Only amd64 has a kernel for lanes. With NEON a wavefront keeps the multipliers as busy.
type biquadQuad struct{}

func newBiquadQuads([]Biquad) []biquadQuad { return nil }

func (*BiquadBank) cascadeLanes(_, _ *[BiquadLanes][]float64, _ *[BiquadLanes][]Biquad) int {
	return 0
}
