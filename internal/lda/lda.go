// Package lda is the solver of shrinkage linear discriminant analysis (LDA), which
// packages regress and rhythm share.
package lda

import "gonum.org/v1/gonum/mat"

// Shrink returns a covariance shrunk towards its own diagonal: the terms off the
// diagonal are multiplied by 1 - shrinkage, and ridge is added to those on it.
func Shrink(covariance mat.Symmetric, shrinkage, ridge float64) *mat.SymDense {
	n := covariance.SymmetricDim()
	shrunk := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			shrunk.SetSym(i, j, covariance.At(i, j)*(1-shrinkage))
		}
		shrunk.SetSym(i, i, covariance.At(i, i)+ridge)
	}
	return shrunk
}

// Weights returns covariance⁻¹·m for each m of means. For a difference of two class
// means that is Fisher's discriminant. The error is gonum's for a matrix that is
// singular, or nearly so.
func Weights(covariance mat.Symmetric, means ...[]float64) ([][]float64, error) {
	var cholesky mat.Cholesky
	if !cholesky.Factorize(covariance) {
		return nil, mat.ErrSingular
	}
	weights := make([][]float64, len(means))
	for k, m := range means {
		var w mat.VecDense
		if err := cholesky.SolveVecTo(&w, mat.NewVecDense(len(m), m)); err != nil {
			return nil, err
		}
		weights[k] = w.RawVector().Data
	}
	return weights, nil
}
