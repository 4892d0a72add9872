package wavelet

import "math"

// NewPackets plans the wavelet packet transform of n samples, which splits the
// details as well as the approximations. Its bands are the 2^levels nodes of
// the deepest level, all of one length and one width in Hz, as given by
// get_level of pywt.WaveletPacket.
//
// Decimating a high band mirrors its spectrum, so the order of the nodes' names
// is not that of their frequencies. They are listed by frequency unless
// s.NaturalOrder is set, and either way each Band has its true range.
func NewPackets(n int, s Settings) (*Plan, error) { return allocated(packetLayout, n, s) }

func packetLayout(n int, s Settings) (*Plan, error) {
	s, err := s.resolve(n, Symmetric, maxPacketLevels)
	if err != nil {
		return nil, err
	}
	lengths := s.lengths(n)
	if err := checkSize(int64(lengths[s.Levels]) << s.Levels); err != nil {
		return nil, err
	}
	var workLens []int
	for _, n := range lengths[1:s.Levels] {
		workLens = append(workLens, 2*n)
	}
	return newPlan(packets, s, lengths, nodes(s, lengths[s.Levels]), workLens...), nil
}

// nodes lays out the deepest level, where each node has n coefficients.
func nodes(s Settings, n int) []Band {
	bands := make([]Band, 1<<s.Levels)
	width := math.Ldexp(s.Rate, -s.Levels-1)
	name := make([]byte, s.Levels)
	for rank := range bands {
		path := rank ^ rank>>1 // the Gray code of the rank in frequency
		for i := range name {
			name[i] = "ad"[path>>(s.Levels-1-i)&1]
		}
		place := rank
		if s.NaturalOrder {
			place = path
		}
		bands[place] = Band{
			Name: string(name), Level: s.Levels,
			Low: float64(rank) * width, High: float64(rank+1) * width,
			Start: place * n, End: (place + 1) * n,
		}
	}
	return bands
}

// children returns the places of the two children of a node at the given
// level, in the order of the output; c is the node's share of the coefficients.
func (p *Plan) children(c []float64, level int) (first, second []float64) {
	if level < len(p.work) {
		c = p.work[level]
	}
	return c[:len(c)/2], c[len(c)/2:]
}

// forwardPackets writes the leaves under the node x to c. Going depth first
// keeps the small nodes in the cache. A mirrored node has its high frequencies
// in its low half-band.
func (p *Plan) forwardPackets(c, x []float64, level int, mirrored bool) {
	first, second := p.children(c, level)
	if mirrored {
		p.stage.split(second, first, x)
	} else {
		p.stage.split(first, second, x)
	}
	if level < len(p.work) {
		p.forwardPackets(c[:len(c)/2], first, level+1, false)
		p.forwardPackets(c[len(c)/2:], second, level+1, !p.natural)
	}
}

func (p *Plan) inversePackets(x, c []float64, level int, mirrored bool) {
	first, second := p.children(c, level)
	if level < len(p.work) {
		p.inversePackets(first, c[:len(c)/2], level+1, false)
		p.inversePackets(second, c[len(c)/2:], level+1, !p.natural)
	}
	if mirrored {
		first, second = second, first
	}
	p.stage.merge(x, first, second)
}
