package rhythm

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A Person gathers one person's steps for [FitPopulation].
type Person struct {
	rows [len(spectraPerIndex)][2][]float64 // for each index, with open and with closed eyes
}

// Add records the current step of s, whose signals are the [CapLeads].
func (p *Person) Add(s *Spectra, closed bool) {
	state := 0
	if closed {
		state = 1
	}
	if s.Good(0) && s.Good(1) {
		p.rows[0][state] = singleFeatures(p.rows[0][state], &s.leads[0])
		p.rows[1][state] = pairFeatures(p.rows[1][state], &s.leads[0], &s.leads[1])
	}
}

// FitPopulation returns the population of the given people.
func FitPopulation(people []*Person) (*Population, error) {
	var indices [len(spectraPerIndex)]*Index
	for i, count := range spectraPerIndex {
		var rows [][2][]float64
		for _, p := range people {
			if r := p.rows[i]; min(len(r[0]), len(r[1])) >= MinSeconds*Steps*count*logSpectrumSize {
				rows = append(rows, r)
			}
		}
		if len(rows) < 10 {
			return nil, errors.New("a population needs ten people with both open and closed eyes")
		}
		var err error
		if indices[i], err = fitIndex(rows, count*logSpectrumSize); err != nil {
			return nil, err
		}
	}
	return &Population{Single: indices[0], Pair: indices[1]}, nil
}

// fitIndex is Fisher's LDA for the mean effect of closing the eyes. Its
// covariance is the variation within a person, that between people, and the gain, tilt
// and curvature that another amplifier could add.
func fitIndex(people [][2][]float64, n int) (*Index, error) {
	var (
		count          = float64(len(people))
		means          = [2]*mat.Dense{mat.NewDense(len(people), n, nil), mat.NewDense(len(people), n, nil)}
		effect         = mat.NewVecDense(n, nil)
		within, noise  = mat.NewSymDense(n, nil), mat.NewSymDense(n, nil)
		scratch        mat.SymDense
		addCovariances = func(dst *mat.SymDense, weight float64, x mat.Matrix) {
			stat.CovarianceMatrix(&scratch, x, nil)
			scratch.ScaleSym(weight, &scratch)
			dst.AddSym(dst, &scratch)
		}
	)
	for state, sign := range []float64{-1, 1} {
		for i, p := range people {
			x := mat.NewDense(len(p[state])/n, n, p[state])
			for j := range n {
				means[state].Set(i, j, stat.Mean(mat.Col(nil, j, x), nil))
			}
			addCovariances(within, 0.5/count, x)
			effect.AddScaledVec(effect, sign/count, means[state].RowView(i))
		}
		addCovariances(noise, 0.5, means[state])
	}
	noise.AddSym(noise, within)
	for start := 0; start < n; start += logSpectrumSize {
		addAmplifierNoise(noise, start, start+logSpectrumSize)
	}

	var w mat.VecDense
	if err := w.SolveVec(noise, effect); err != nil {
		return nil, err
	}
	w.ScaleVec(1/math.Sqrt(mat.Inner(&w, within, &w)), &w)
	x := &Index{Weights: w.RawVector().Data}
	var open, closed mat.VecDense
	open.MulVec(means[0], &w)
	closed.MulVec(means[1], &w)
	x.Offset = median(open.RawVector().Data)
	for i := range people {
		x.Levels = append(x.Levels, [2]float64{saturate(open.AtVec(i) - x.Offset), saturate(closed.AtVec(i) - x.Offset)})
	}
	return x, nil
}

// amplifierVariances are those of the gain, the tilt and the curvature of the log spectrum
// between amplifiers. The first is so large that gain has no effect at all.
var amplifierVariances = [...]float64{1e3, 0.1, 0.03}

// addAmplifierNoise adds to noise the variances of a gain, a tilt and a curvature that the
// features from start up to end have in common.
func addAmplifierNoise(noise *mat.SymDense, start, end int) {
	bands := append(backgroundBands[:], band{8, 13})
	for power, variance := range amplifierVariances {
		v := mat.NewVecDense(noise.SymmetricDim(), nil)
		for j := start; j < end; j++ {
			b := bands[j%logSpectrumSize]
			v.SetVec(j, math.Pow(math.Log(float64(b.lo+b.hi-1)/2/10), float64(power)))
		}
		noise.SymRankOne(noise, variance, v)
	}
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }
