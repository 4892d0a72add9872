package features

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// dpss returns the first k discrete prolate spheroidal (Slepian) sequences of n
// samples and time-half-bandwidth product nw, with unit energy and arbitrary sign.
// They are the leading eigenvectors of a tridiagonal matrix that commutes with the
// concentration problem, which makes the time and memory linear in n.
func dpss(n int, nw float64, k int) [][]float64 {
	t := tridiagonal{diag: make([]float64, n), off: make([]float64, n+1)}
	cos := math.Cos(2 * math.Pi * nw / float64(n))
	for i := range n {
		centred := float64(n-1-2*i) / 2
		t.diag[i], t.off[i] = centred*centred*cos, float64(i)*float64(n-i)/2
	}
	tapers := make([][]float64, k)
	for j := range tapers {
		tapers[j] = t.eigenvector(t.eigenvalue(j))
	}
	return tapers
}

// A tridiagonal is a symmetric matrix in which off[i] joins rows i-1 and i. The
// first and last values of off are zero, and the others positive.
type tridiagonal struct{ diag, off []float64 }

// pivot returns the pivot that follows last in a factorisation of t - λI, at row i
// and by way of off[link]. It is never zero.
func (t tridiagonal) pivot(i, link int, lambda, last float64) float64 {
	const least = 1e-100
	p := t.diag[i] - lambda - t.off[link]*t.off[link]/last
	if math.Abs(p) < least {
		return -least
	}
	return p
}

// eigenvalue returns the one that has the given number above it. It bisects on the
// count of positive pivots, which by Sylvester's law is that of greater eigenvalues.
func (t tridiagonal) eigenvalue(above int) float64 {
	bound := floats.Norm(t.diag, math.Inf(1)) + 2*floats.Max(t.off)
	lo, hi := -bound, bound
	for range 56 {
		middle, positive, p := (lo+hi)/2, 0, 1.0
		for i := range t.diag {
			if p = t.pivot(i, i, middle, p); p > 0 {
				positive++
			}
		}
		if positive > above {
			lo = middle
		} else {
			hi = middle
		}
	}
	return (lo + hi) / 2
}

// eigenvector returns the unit vector of an eigenvalue by twisted factorisation:
// t - λI is factored from both ends, and solved outwards from the row where the
// two leave the least residual.
func (t tridiagonal) eigenvector(lambda float64) []float64 {
	n := len(t.diag)
	down, up := make([]float64, n), make([]float64, n)
	for i, d, u := 0, 1.0, 1.0; i < n; i++ {
		d, u = t.pivot(i, i, lambda, d), t.pivot(n-1-i, n-i, lambda, u)
		down[i], up[n-1-i] = d, u
	}
	twist, least := 0, math.Inf(1)
	for i := range n {
		if residual := math.Abs(down[i] + up[i] - (t.diag[i] - lambda)); residual < least {
			twist, least = i, residual
		}
	}
	v := make([]float64, n)
	v[twist] = 1
	for i := twist - 1; i >= 0; i-- {
		v[i] = -t.off[i+1] / down[i] * v[i+1]
	}
	for i := twist + 1; i < n; i++ {
		v[i] = -t.off[i] / up[i] * v[i-1]
	}
	floats.Scale(1/floats.Norm(v, 2), v)
	return v
}
