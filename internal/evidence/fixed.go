package evidence

import "math"

// A Fixed is a feature in fixed point. Refitting keeps hundreds of millions of them.
type Fixed int16

const (
	fixedOne   = 2048
	fixedLimit = 8 // beyond which a feature says nothing more
)

// Fix returns the nearest to v.
func Fix(v float64) Fixed { return Fixed(math.RoundToEven(clamp(v, fixedLimit) * fixedOne)) }

// Widen appends x to dst.
func Widen(dst []float64, x []Fixed) []float64 {
	for _, v := range x {
		dst = append(dst, float64(v)/fixedOne)
	}
	return dst
}
