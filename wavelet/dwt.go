package wavelet

import (
	"math"
	"slices"
	"strconv"
)

// NewDWT plans the multilevel discrete wavelet transform of n samples. Its
// bands are those of pywt.wavedec, in the same order: the approximation, then
// the details from the deepest level to the first.
func NewDWT(n int, s Settings) (*Plan, error) {
	p, err := allocated(dwtLayout, n, s)
	if err != nil {
		return nil, err
	}
	p.octets = newOctetWork(p)
	return p, nil
}

func dwtLayout(n int, s Settings) (*Plan, error) {
	s, err := s.resolve(n, Symmetric, maxLevels)
	if err != nil {
		return nil, err
	}
	lengths := s.lengths(n)
	bands, err := octaves(lengths, s.Rate)
	if err != nil {
		return nil, err
	}
	// The approximations of odd and even levels take turns in two buffers.
	return newPlan(decimated, s, lengths, bands, slices.Max(lengths[min(2, s.Levels):]), slices.Max(lengths[1:])), nil
}

// octaves lays out an approximation and the details of every level.
func octaves(lengths []int, rate float64) ([]Band, error) {
	levels := len(lengths) - 1
	size := int64(lengths[levels])
	for _, n := range lengths[1:] {
		size += int64(n)
	}
	if err := checkSize(size); err != nil {
		return nil, err
	}
	bands := []Band{{
		Name: "A" + strconv.Itoa(levels), Level: levels,
		High: math.Ldexp(rate, -levels-1), End: lengths[levels],
	}}
	for level := levels; level > 0; level-- {
		below := bands[len(bands)-1]
		bands = append(bands, Band{
			Name: "D" + strconv.Itoa(level), Level: level,
			Low: below.High, High: 2 * below.High,
			Start: below.End, End: below.End + lengths[level],
		})
	}
	return bands, nil
}

// detail returns the part of c that holds the detail of a level.
func (p *Plan) detail(c []float64, level int) []float64 {
	b := &p.bands[len(p.bands)-level]
	return c[b.Start:b.End]
}

// approximation returns the place of a level's approximation: in c for the
// deepest level, and in the work space for the others.
func (p *Plan) approximation(c []float64, level int) []float64 {
	if level == p.Levels() {
		return c[:p.lengths[level]]
	}
	return p.work[level&1][:p.lengths[level]]
}

func (p *Plan) forwardDWT(c, x []float64) {
	for level := 1; level <= p.Levels(); level++ {
		lo := p.approximation(c, level)
		p.stage.split(lo, p.detail(c, level), x)
		x = lo
	}
}

func (p *Plan) inverseDWT(x, c []float64) {
	for level := p.Levels(); level > 0; level-- {
		dst := x
		if level > 1 {
			dst = p.approximation(c, level-1)
		}
		p.stage.merge(dst, p.approximation(c, level), p.detail(c, level))
	}
}
