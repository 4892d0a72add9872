package features

// A Band is the frequencies from Low to High Hz, both included.
type Band struct{ Low, High float64 }

// BandPowers holds the power in the four classical bands of the EEG. A ratio
// whose denominator is zero, as for a flat signal, is zero.
type BandPowers struct{ Delta, Theta, Alpha, Beta float64 }

// Total returns the sum of the four powers.
func (p BandPowers) Total() float64 { return p.Delta + p.Theta + p.Alpha + p.Beta }

// Relative returns each power as a share of the total. For the power percentages
// of Li and Chung (2014), which leave delta out, set Delta to zero first.
func (p BandPowers) Relative() BandPowers {
	t := p.Total()
	return BandPowers{ratio(p.Delta, t), ratio(p.Theta, t), ratio(p.Alpha, t), ratio(p.Beta, t)}
}

// AlphaOverBeta returns α/β.
func (p BandPowers) AlphaOverBeta() float64 { return ratio(p.Alpha, p.Beta) }

// ThetaOverBeta returns θ/β.
func (p BandPowers) ThetaOverBeta() float64 { return ratio(p.Theta, p.Beta) }

// ThetaOverAlphaBeta returns θ/(α+β).
func (p BandPowers) ThetaOverAlphaBeta() float64 { return ratio(p.Theta, p.Alpha+p.Beta) }

// ThetaAlphaOverBeta returns (θ+α)/β.
func (p BandPowers) ThetaAlphaOverBeta() float64 { return ratio(p.Theta+p.Alpha, p.Beta) }

// ThetaAlphaOverAlphaBeta returns (θ+α)/(α+β).
func (p BandPowers) ThetaAlphaOverAlphaBeta() float64 {
	return ratio(p.Theta+p.Alpha, p.Alpha+p.Beta)
}

// ratio returns a/b, or zero if b is.
func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
