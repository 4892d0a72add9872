package wavelet

import (
	"fmt"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// NewSWT plans the stationary, or undecimated, wavelet transform of n samples.
// Every band has n coefficients, and a shift of the signal shifts them all
// alike. The signal wraps round, so the only mode is Periodic.
//
// The bands are those of pywt.swt with trim_approx, but n need not be a
// multiple of 2^levels. The filters are not rescaled: with an orthogonal
// wavelet, the energy of the signal is the sum of each band's over 2^Level.
func NewSWT(n int, s Settings) (*Plan, error) { return allocated(swtLayout, n, s) }

func swtLayout(n int, s Settings) (*Plan, error) {
	s, err := s.resolve(n, Periodic, maxLevels)
	if err != nil {
		return nil, err
	}
	if s.Mode != Periodic {
		return nil, fmt.Errorf("wavelet: Mode is %v, but the stationary transform is periodic", s.Mode)
	}
	lengths := slices.Repeat([]int{n}, s.Levels+1)
	bands, err := octaves(lengths, s.Rate)
	if err != nil {
		return nil, err
	}
	return newPlan(stationary, s, lengths, bands, n, n), nil
}

// lead returns how far ahead of a coefficient lies the sample that meets tap k
// of the stage's filters, which at each level are spread twice as widely.
func (p *Plan) lead(level, k int) int64 {
	return int64(k+1-p.stage.taps/2) << (level - 1)
}

func (p *Plan) forwardSWT(c, x []float64) {
	s := &p.stage
	for level := 1; level <= p.Levels(); level++ {
		lo, hi := p.approximation(c, level), p.detail(c, level)
		clear(lo)
		clear(hi)
		for k := range s.taps {
			addRotated(lo, s.decLow[k], x, p.lead(level, k))
			addRotated(hi, s.decHigh[k], x, p.lead(level, k))
		}
		x = lo
	}
}

// inverseSWT averages, at each level, what the even and the odd coefficients
// would reconstruct alone.
func (p *Plan) inverseSWT(x, c []float64) {
	s := &p.stage
	for level := p.Levels(); level > 0; level-- {
		dst := x
		if level > 1 {
			dst = p.approximation(c, level-1)
		}
		clear(dst)
		for k := range s.taps {
			pair := (s.taps - 1 - k) ^ 1 // the place of tap k in the reversed pairs
			addRotated(dst, s.recLow[pair]/2, p.approximation(c, level), -p.lead(level, k))
			addRotated(dst, s.recHigh[pair]/2, p.detail(c, level), -p.lead(level, k))
		}
	}
}

// addRotated adds a·x[(t+lead) mod n] to each dst[t].
func addRotated(dst []float64, a float64, x []float64, lead int64) {
	n := int64(len(x))
	lead = (lead%n + n) % n
	vec.AddScaled(dst[:n-lead], a, x[lead:])
	vec.AddScaled(dst[n-lead:], a, x[:lead])
}
