// Package csp finds common spatial patterns (CSP): the mixtures of several channels
// whose variance differs most between two classes of trials. They suit any array of
// sensors that share a background, such as electrodes, microphones or accelerometers.
//
// With A and B the covariances of the first and the second class, a filter w solves
//
//	B·w = λ(A + B)·w,  wᵀ(A + B)·w = 1
//
// so that λ, from 0 to 1, is the second class's share of the variance of its output.
// The filters at both ends tell the classes apart best, and the log variances of their
// outputs are the usual features for linear discriminant analysis. The sign of a
// filter is arbitrary.
//
// A trial is a matrix with a row for each sample and a column for each channel.
// Band-pass it first if the classes differ in one band.
package csp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/internal/dataset"
)

// Settings control a fit. The zero value keeps every filter, and has no shrinkage.
type Settings struct {
	// Pairs, if not zero, is the number of filters to keep at each end. Two or three
	// is usual. There are never more filters than channels.
	Pairs int

	// Shrinkage, from 0 to 1, draws each covariance C of n channels to
	// (1-s)·C + s·trace(C)/n·I. It is the reg of MNE's CSP. Channels that are
	// dependent, as after an average reference, need some.
	Shrinkage float64
}

// A Model holds spatial filters in increasing order of λ. It is immutable, safe for
// concurrent use, and saved exactly by encoding/json.
type Model struct {
	filters, patterns [][]float64
	eigenvalues       []float64
}

// Fit returns the filters for trials with labels of two classes, of which the lesser
// is the first. A class's covariance is the mean of those of its trials, each about
// its own mean. Trials may differ in length, and need two samples or more.
func Fit(trials []mat.Matrix, y []int, s Settings) (*Model, error) {
	classes, err := dataset.Classes(y, len(trials))
	if err != nil {
		return nil, fmt.Errorf("csp: %w", err)
	}
	if len(classes) != 2 {
		return nil, fmt.Errorf("csp: there are %d classes rather than two", len(classes))
	}
	var (
		sums   [2]*mat.SymDense
		counts [2]float64
	)
	for i, trial := range trials {
		x, err := dataset.Copy(trial)
		if err != nil {
			return nil, fmt.Errorf("csp: trial %d: %w", i, err)
		}
		samples, channels := x.Dims()
		if i == 0 {
			sums[0], sums[1] = mat.NewSymDense(channels, nil), mat.NewSymDense(channels, nil)
		}
		if want := sums[0].SymmetricDim(); samples < 2 || channels != want {
			return nil, fmt.Errorf("csp: trial %d has %d samples of %d channels, and needs two or more of %d", i, samples, channels, want)
		}
		var covariance mat.SymDense
		stat.CovarianceMatrix(&covariance, x, nil)
		k := slices.Index(classes, y[i])
		sums[k].AddSym(sums[k], &covariance)
		counts[k]++
	}
	for k, sum := range sums {
		sum.ScaleSym(1/counts[k], sum)
	}
	return FromCovariances(sums[0], sums[1], s)
}

var errSingular = errors.New("csp: the channels do not vary independently; leave one out, or set a shrinkage")

// FromCovariances is [Fit] for covariances of the first and the second class that the
// caller has estimated.
func FromCovariances(first, second mat.Symmetric, s Settings) (*Model, error) {
	if err := check(first, second, s); err != nil {
		return nil, fmt.Errorf("csp: %w", err)
	}
	a, b := shrink(first, s.Shrinkage), shrink(second, s.Shrinkage)
	n := a.SymmetricDim()

	// Whitening by the Cholesky factor of the sum leaves an ordinary eigenproblem.
	var (
		sum       mat.SymDense
		cholesky  mat.Cholesky
		whitening mat.TriDense
		whitened  mat.Dense
	)
	sum.AddSym(a, b)
	if !cholesky.Factorize(&sum) || dependent(&sum, cholesky.RawU()) || whitening.InverseTri(cholesky.RawU()) != nil {
		return nil, errSingular
	}
	whitened.Product(whitening.T(), b, &whitening)
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, whitened.RawMatrix().Data), true) {
		return nil, errSingular
	}
	var vectors, filters, patterns mat.Dense
	eigen.VectorsTo(&vectors)
	filters.Mul(&whitening, &vectors)
	patterns.Mul(&sum, &filters)

	m := new(Model)
	for j, value := range eigen.Values(nil) {
		if s.Pairs == 0 || j < s.Pairs || j >= n-s.Pairs {
			m.filters = append(m.filters, mat.Col(nil, j, &filters))
			m.patterns = append(m.patterns, mat.Col(nil, j, &patterns))
			m.eigenvalues = append(m.eigenvalues, value)
		}
	}
	return m, nil
}

func check(first, second mat.Symmetric, s Settings) error {
	for _, c := range []mat.Symmetric{first, second} {
		if sym, ok := c.(*mat.SymDense); ok && sym == nil {
			c = nil
		}
		if _, err := dataset.Copy(c); err != nil {
			return fmt.Errorf("a covariance: %w", err)
		}
	}
	switch {
	case first.SymmetricDim() != second.SymmetricDim():
		return fmt.Errorf("the covariances are of %d and %d channels", first.SymmetricDim(), second.SymmetricDim())
	case s.Pairs < 0:
		return fmt.Errorf("cannot keep %d pairs of filters", s.Pairs)
	case !(s.Shrinkage >= 0 && s.Shrinkage <= 1):
		return fmt.Errorf("a shrinkage of %v is not between 0 and 1", s.Shrinkage)
	}
	return nil
}

// shrink returns a copy of c, drawn towards the multiple of the identity with its trace.
func shrink(c mat.Symmetric, shrinkage float64) *mat.SymDense {
	n := c.SymmetricDim()
	shrunk := mat.NewSymDense(n, nil)
	shrunk.CopySym(c)
	target := shrinkage * shrunk.Trace() / float64(n)
	shrunk.ScaleSym(1-shrinkage, shrunk)
	for i := range n {
		shrunk.SetSym(i, i, shrunk.At(i, i)+target)
	}
	return shrunk
}

// dependent reports whether some channel is a mixture of those before it, but for
// rounding. The Cholesky factor's diagonal holds the deviation that they leave unexplained.
func dependent(covariance mat.Symmetric, factor mat.Triangular) bool {
	const minUnexplained = 1e-12 // as a share of the channel's variance
	for i := range covariance.SymmetricDim() {
		if u := factor.At(i, i); !(u*u > minUnexplained*covariance.At(i, i)) {
			return true
		}
	}
	return false
}

// Filters returns a copy of the filters, each with a weight for each channel.
func (m *Model) Filters() [][]float64 { return clone(m.filters) }

// Patterns returns, for each filter, how its source appears on each channel. These,
// and not the filters, are what to plot and interpret.
func (m *Model) Patterns() [][]float64 { return clone(m.patterns) }

// Eigenvalues returns a copy of each filter's λ.
func (m *Model) Eigenvalues() []float64 { return slices.Clone(m.eigenvalues) }

func clone(rows [][]float64) [][]float64 {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i] = slices.Clone(rows[i])
	}
	return rows
}

// LogVariance stores the natural logarithm of the sample variance of each filter's
// output in dst, which is allocated if nil, and returns it. It allocates nothing else.
// A flat trial gives -Inf, and one with a NaN or a single sample gives NaN. It panics
// if dst has the wrong length, or the trial the wrong number of channels.
func (m *Model) LogVariance(dst []float64, trial mat.Matrix) []float64 {
	if dst == nil {
		dst = make([]float64, len(m.filters))
	}
	if len(dst) != len(m.filters) {
		panic(fmt.Sprintf("csp: room for %d features but %d filters", len(dst), len(m.filters)))
	}
	samples, channels := trial.Dims()
	for k, filter := range m.filters {
		if channels != len(filter) {
			panic(fmt.Sprintf("csp: %d channels for a model of %d", channels, len(filter)))
		}
		var mean, squares float64 // by Welford's recurrence
		for i := range samples {
			var v float64
			for j, w := range filter {
				v += w * trial.At(i, j)
			}
			step := v - mean
			mean += step / float64(i+1)
			squares += step * (v - mean)
		}
		dst[k] = math.Log(squares / float64(samples-1))
	}
	return dst
}
