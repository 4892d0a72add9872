package features

import "math"

// bins returns the part of density that lies in b, and the index of its start.
func (p *Spectrum) bins(density []float64, b Band) (part []float64, first int) {
	checkLength(density, p.Bins())
	const slack = 1e-9 // of a bin, lest rounding drop one that lies on an edge
	lo := max(math.Ceil(b.Low/p.step-slack), 0)
	hi := min(math.Floor(b.High/p.step+slack), float64(len(density)-1))
	if !(lo <= hi) {
		return nil, 0
	}
	return density[int(lo) : int(hi)+1], int(lo)
}

// Power returns the power in b, in µV²: the sum of its bins times their width.
func (p *Spectrum) Power(density []float64, b Band) float64 {
	part, _ := p.bins(density, b)
	return Sum(part) * p.step
}

// BandPowers returns the power in the bands of Li and Chung (2014), theta 4–7,
// alpha 8–12 and beta 13–30 Hz, and in delta, 0.5–3 Hz. For other edges, fill a
// BandPowers from [Spectrum.Power].
func (p *Spectrum) BandPowers(density []float64) BandPowers {
	return BandPowers{
		Delta: p.Power(density, Band{0.5, 3}),
		Theta: p.Power(density, Band{4, 7}),
		Alpha: p.Power(density, Band{8, 12}),
		Beta:  p.Power(density, Band{13, 30}),
	}
}

// Centroid returns the centre of gravity of b, Σ P·f / Σ P in Hz, and the
// frequency variability about it, Σ P·(f - centre)² / Σ P in Hz².
func (p *Spectrum) Centroid(density []float64, b Band) (centre, variability float64) {
	part, first := p.bins(density, b)
	return centroid(part, p.Freq(first), p.step)
}

// centroid returns the mean and variance of the frequencies first, first+step,
// and so on, weighted by power.
func centroid(power []float64, first, step float64) (centre, variability float64) {
	var m0, m1, m2 float64
	for i, v := range power {
		m0 += v
		m1 += v * float64(i)
		m2 += v * float64(i) * float64(i)
	}
	if m0 == 0 {
		return 0, 0
	}
	mean := m1 / m0
	return first + mean*step, max(m2/m0-mean*mean, 0) * step * step
}

// Entropy returns the spectral entropy of b: that of its bins' shares of its
// power, divided by the logarithm of their number. It is 0 if one bin has all the
// power and 1 if all have the same.
func (p *Spectrum) Entropy(density []float64, b Band) float64 {
	part, _ := p.bins(density, b)
	total, h := Sum(part), 0.0
	for _, v := range part {
		h += surprise(ratio(v, total))
	}
	return h / math.Log(float64(max(len(part), 2)))
}

// Edge returns the spectral edge of b: the frequency of the first bin by which
// its power reaches share of the whole. A share of 0.95 is usual, and 0.5 gives
// the median frequency. Edge is NaN for a share outside (0, 1].
func (p *Spectrum) Edge(density []float64, b Band, share float64) float64 {
	part, first := p.bins(density, b)
	var total, sum float64
	for _, v := range part {
		total += v // in the order of the second sum, which must reach it
	}
	if math.IsNaN(total) || !(share > 0 && share <= 1) {
		return math.NaN()
	}
	for i, v := range part {
		if sum += v; sum > 0 && sum >= share*total {
			return p.Freq(first + i)
		}
	}
	return 0
}

// Peak returns the frequency of the greatest bin in b, the lowest if several tie.
func (p *Spectrum) Peak(density []float64, b Band) float64 {
	part, first := p.bins(density, b)
	var freq, top float64
	for i, v := range part {
		if math.IsNaN(v) {
			return v
		}
		if v > top {
			freq, top = p.Freq(first+i), v
		}
	}
	return freq
}
