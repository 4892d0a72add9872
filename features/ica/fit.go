package ica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/internal/vec"
)

const (
	maxChannels = 512
	maxSample   = 1e100 // its square, summed over any recording, is finite

	// A direction with less than this share of the largest variance is taken to
	// be rounding noise.
	rankTolerance = 1e-12
)

// Settings are the settings of [Fit]. The zero value is a good start.
type Settings struct {
	// Components is how many to find, within as many principal components. The
	// default is the rank of the signal: one for each channel, less those that are
	// flat or, as under an average reference, follow from the others.
	Components int

	// Tolerance ends the search when 1 - |cos| of the angle by which each
	// component turns is below it. The default is 1e-6.
	Tolerance float64

	// MaxIterations ends the search in any case. The default is 200.
	MaxIterations int

	// Seed chooses the starting point.
	Seed uint64

	// Progress, if not nil, is called after each iteration with the change that
	// Tolerance is compared with.
	Progress func(iteration int, change float64)
}

// Fit finds the independent components of x, which has a row for each sample and a
// column for each of up to 512 channels. Rows with a lost sample (NaN) are left
// out. The same input gives the same model.
//
// Reaching MaxIterations is no error; see [Model.Converged].
func Fit(ctx context.Context, x mat.Matrix, s Settings) (*Model, error) {
	if s.Components < 0 || s.MaxIterations < 0 || !(s.Tolerance >= 0) {
		return nil, fmt.Errorf("ica: Components (%d), MaxIterations (%d) and Tolerance (%g) must be zero or more",
			s.Components, s.MaxIterations, s.Tolerance)
	}
	channels, err := goodSamples(x)
	if err != nil {
		return nil, err
	}
	mean := make([]float64, len(channels))
	for c, v := range channels {
		mean[c] = features.Mean(v)
		floats.AddConst(-mean[c], v)
	}
	whiten, colour, err := whitening(ctx, channels, s.Components)
	if err != nil {
		return nil, err
	}
	white := make([][]float64, whiten.RawMatrix().Rows)
	for k := range white {
		if err := ctx.Err(); err != nil {
			return nil, fmt.Errorf("ica: %w", err)
		}
		white[k] = make([]float64, len(channels[0]))
		combine(white[k], whiten.RawRowView(k), channels, 0)
	}
	rotation, converged, err := search(ctx, white, s)
	if err != nil {
		return nil, err
	}

	var weights, patterns mat.Dense
	weights.Mul(rotation, whiten)
	patterns.Mul(rotation, colour)
	m := &Model{mean: mean, converged: converged}
	source := channels[0] // no longer needed
	for k := range white {
		combine(source, rotation.RawRowView(k), white, 0)
		c := component{Weights: weights.RawRowView(k), Pattern: patterns.RawRowView(k), Kurtosis: features.Kurtosis(source)}
		if floats.Max(c.Pattern) < -floats.Min(c.Pattern) {
			floats.Scale(-1, c.Weights)
			floats.Scale(-1, c.Pattern)
		}
		m.components = append(m.components, c)
	}
	slices.SortStableFunc(m.components, func(a, b component) int {
		return cmp.Compare(floats.Norm(b.Pattern, 2), floats.Norm(a.Pattern, 2))
	})
	return m, nil
}

// goodSamples returns a copy of each column of x, without the rows that hold NaN.
func goodSamples(x mat.Matrix) ([][]float64, error) {
	rows, cols, err := dims(x)
	if err != nil {
		return nil, err
	}
	if cols > maxChannels {
		return nil, fmt.Errorf("ica: %d channels are more than %d; each row must be a sample", cols, maxChannels)
	}
	channels, row, lost := make([][]float64, cols), make([]float64, cols), make([]int, cols)
	for i := range rows {
		good := true
		for c, v := range mat.Row(row, i, x) {
			if math.Abs(v) > maxSample {
				return nil, fmt.Errorf("ica: row %d, column %d is %g", i, c, v)
			}
			if math.IsNaN(v) {
				good = false
				lost[c]++
			}
		}
		for c := 0; good && c < cols; c++ {
			channels[c] = append(channels[c], row[c])
		}
	}
	if n := len(channels[0]); n <= cols {
		if most := slices.Max(lost); most > 0 {
			return nil, fmt.Errorf("ica: %d complete rows are too few for %d channels; column %d lost %d samples",
				n, cols, slices.Index(lost, most), most)
		}
		return nil, fmt.Errorf("ica: %d rows are too few for %d channels", n, cols)
	}
	return channels, nil
}

func dims(x mat.Matrix) (rows, cols int, err error) {
	if d, ok := x.(*mat.Dense); x != nil && (!ok || d != nil) {
		rows, cols = x.Dims()
	}
	if rows == 0 || cols == 0 {
		return 0, 0, errors.New("ica: no rows")
	}
	return rows, cols, nil
}

// whitening returns a row for each of the first k principal components of centred
// channels: in whiten the weights that give it unit variance, and in colour the
// pattern that puts it back. A k of zero means as many as there are.
func whitening(ctx context.Context, channels [][]float64, k int) (whiten, colour *mat.Dense, err error) {
	n := len(channels)
	covariance := mat.NewSymDense(n, nil)
	for i, a := range channels {
		if err := ctx.Err(); err != nil {
			return nil, nil, fmt.Errorf("ica: %w", err)
		}
		for j, b := range channels[:i+1] {
			covariance.SetSym(i, j, vec.Dot(a, b)/float64(len(a)))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return nil, nil, errors.New("ica: the covariance of the channels cannot be decomposed")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	variances, rank := eigen.Values(nil), 0 // in increasing order
	for rank < n && variances[n-1-rank] > rankTolerance*variances[n-1] {
		rank++
	}
	if rank == 0 {
		return nil, nil, errors.New("ica: every channel is flat")
	}
	if k = cmp.Or(k, rank); k > rank {
		return nil, nil, fmt.Errorf("ica: %d components were asked for, but the %d channels have rank %d", k, n, rank)
	}
	whiten, colour = mat.NewDense(k, n, nil), mat.NewDense(k, n, nil)
	for i := range k {
		v, sd := mat.Col(nil, n-1-i, &vectors), math.Sqrt(variances[n-1-i])
		floats.ScaleTo(whiten.RawRowView(i), 1/sd, v)
		floats.ScaleTo(colour.RawRowView(i), sd, v)
	}
	return whiten, colour, nil
}

// combine stores in dst the weighted sum of signals, from sample at on.
func combine(dst, weights []float64, signals [][]float64, at int) {
	clear(dst)
	for i, w := range weights {
		vec.AddScaled(dst, w, signals[i][at:at+len(dst)])
	}
}

// search returns the rotation that makes white signals independent. It repeats
//
//	w = E[z·tanh(w·z)] - E[1 - tanh²(w·z)]·w
//
// for every row w, and then makes the rows orthonormal again.
func search(ctx context.Context, white [][]float64, s Settings) (w *mat.Dense, converged bool, err error) {
	const block = 512 // samples of every signal stay in the cache
	k, n := len(white), len(white[0])
	w, next := mat.NewDense(k, k, nil), mat.NewDense(k, k, nil)
	rng := rand.New(rand.NewPCG(s.Seed, 0))
	w.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, w)
	if err := orthonormalize(w); err != nil {
		return nil, false, err
	}
	buf := make([]float64, block)
	for iteration := range cmp.Or(s.MaxIterations, 200) {
		next.Zero()
		for at := 0; at < n; at += block {
			if err := ctx.Err(); err != nil {
				return nil, false, fmt.Errorf("ica: %w", err)
			}
			g := buf[:min(block, n-at)]
			for i := range k {
				old, row := w.RawRowView(i), next.RawRowView(i)
				combine(g, old, white, at)
				vec.Tanh(g)
				for j, z := range white {
					row[j] += vec.Dot(g, z[at:at+len(g)])
				}
				vec.AddScaled(row, vec.Dot(g, g)-float64(len(g)), old)
			}
		}
		if err := orthonormalize(next); err != nil {
			return nil, false, err
		}
		var change float64
		for i := range k {
			change = max(change, 1-math.Abs(vec.Dot(w.RawRowView(i), next.RawRowView(i))))
		}
		w, next = next, w
		if s.Progress != nil {
			s.Progress(iteration+1, change)
		}
		if change < cmp.Or(s.Tolerance, 1e-6) {
			return w, true, nil
		}
	}
	return w, false, nil
}

// orthonormalize replaces w by the nearest orthogonal matrix, (w·wᵀ)^-½·w.
func orthonormalize(w *mat.Dense) error {
	var svd mat.SVD
	if !svd.Factorize(w, mat.SVDThin) {
		return errors.New("ica: the components cannot be made orthogonal")
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	w.Mul(&u, v.T())
	return nil
}
