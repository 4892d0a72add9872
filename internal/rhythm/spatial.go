package rhythm

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/vec"
)

// spatialBands each get spatial filters of their own.
var spatialBands = [...]band{{1, 4}, {4, 8}, {8, 13}, {13, 20}, {20, 30}, {30, 40}}

// maxFilters is the number of filters kept in a band: the two whose power falls
// most when the eyes close, and the two whose power rises most.
const maxFilters = 4

// A Spatial is a discriminant on common spatial patterns: the mixtures of leads
// whose power in a band differs most between the states. They cancel the
// background that the leads share, and so show alpha too weak for any one lead.
type Spatial struct {
	// Filters holds a weight for each lead, for each filter of each band in turn.
	Filters [][]float64 `json:"filters"`
	*Discriminant
}

// A frame is the spectra of all leads at one step and the one before.
type frame struct{ now, before []*spectrum }

// features stores the log power of each filter's output in dst.
func (s *Spatial) features(dst []float64, f frame) []float64 {
	dst = dst[:len(s.Filters)]
	each := len(s.Filters) / len(spatialBands)
	for i, weights := range s.Filters {
		b := spatialBands[i/each]
		dst[i] = logMean(mixedPower(f.now, weights, b), mixedPower(f.before, weights, b))
	}
	return dst
}

func mixedPower(leads []*spectrum, weights []float64, b band) float64 {
	var buf [2 * 10]float64 // the widest band
	mix := buf[:2*(b.hi-b.lo)]
	for i, w := range weights {
		vec.AddScaled(mix, w, leads[i].in(b))
	}
	return vec.Dot(mix, mix)
}

// fitSpatial fits filters and their discriminant to frames of two or more leads.
func fitSpatial(frames []frame, closures []float64) (*Spatial, error) {
	var open, closed []frame
	for i, f := range frames {
		if closures[i] >= ClosedFrom {
			closed = append(closed, f)
		} else {
			open = append(open, f)
		}
	}
	s := new(Spatial)
	for _, b := range spatialBands {
		filters, err := patterns(covariance(open, b), covariance(closed, b))
		if err != nil {
			return nil, err
		}
		s.Filters = append(s.Filters, filters...)
	}
	x := mat.NewDense(len(frames), len(s.Filters), nil)
	for i, f := range frames {
		s.features(x.RawRowView(i), f)
	}
	var err error
	s.Discriminant, err = Fit(x, closures, 0.12, len(s.Filters)/len(spatialBands))
	return s, err
}

// covariance returns that of the leads in a band. No frame counts for more than
// twice the median power, so that blinks and movements do not take it over.
func covariance(frames []frame, b band) *mat.SymDense {
	powers := make([]float64, len(frames))
	for k, f := range frames {
		for _, s := range f.now {
			powers[k] += s.power(b)
		}
	}
	limit := 2 * median(powers)
	n := len(frames[0].now)
	c := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			var sum float64
			for k, f := range frames {
				sum += vec.Dot(f.now[i].in(b), f.now[j].in(b)) * limit / max(limit, powers[k], 1e-9)
			}
			if i == j {
				sum = sum*1.01 + 1e-6 // keeps leads that copy one another solvable
			}
			c.SetSym(i, j, sum/float64(len(frames)))
		}
	}
	return c
}

// patterns solves closed·v = λ(open + closed)·v, and returns the v at both ends.
func patterns(open, closed *mat.SymDense) ([][]float64, error) {
	errSingular := errors.New("the leads do not vary independently")
	n := open.SymmetricDim()
	var (
		both     mat.SymDense
		chol     mat.Cholesky
		whiten   mat.TriDense
		whitened mat.Dense
	)
	both.AddSym(open, closed)
	if !chol.Factorize(&both) || whiten.InverseTri(chol.RawU()) != nil {
		return nil, errSingular
	}
	whitened.Product(whiten.T(), closed, &whiten)
	var (
		eigen      mat.EigenSym
		vectors, v mat.Dense
	)
	if !eigen.Factorize(mat.NewSymDense(n, whitened.RawMatrix().Data), true) {
		return nil, errSingular
	}
	eigen.VectorsTo(&vectors)
	v.Mul(&whiten, &vectors)
	var filters [][]float64
	for j := range n {
		if j < maxFilters/2 || j >= n-maxFilters/2 {
			filters = append(filters, mat.Col(nil, j, &v))
		}
	}
	return filters, nil
}

func (s *Spatial) check(leads int) error {
	want := len(spatialBands) * min(leads, maxFilters)
	if len(s.Filters) != want || slices.ContainsFunc(s.Filters, func(f []float64) bool { return len(f) != leads }) {
		return fmt.Errorf("there are not %d spatial filters of %d leads", want, leads)
	}
	return errors.Join(moderate("a spatial filter", s.Filters...), s.Check(want))
}
