package vec

import (
	"math"
	"math/bits"
)

// A Convolver does circular convolution of one length by fast Fourier
// transforms. A product of spectra does not care about the order of the bins,
// so they stay in the order that the butterflies leave them in, and no pass is
// spent on sorting them. A Convolver is immutable.
type Convolver struct {
	n int
	// twiddles has a table for each radix-4 pass, widest first. For butterflies
	// whose legs are q apart, it has the runs w^j, w^2j and w^3j for j < q,
	// where w = exp(-2πi/4q).
	twiddles [][]complex128
}

// ConvolverLen returns the least length of a Convolver that is at least n.
// The lengths are 8, 32, 128 and so on.
func ConvolverLen(n int) int {
	return 2 << (bits.Len(uint(max(n, 8)-1)) &^ 1)
}

// NewConvolver returns a Convolver of length ConvolverLen(n).
func NewConvolver(n int) *Convolver {
	c := &Convolver{n: ConvolverLen(n)}
	for q := c.n / 4; q >= 2; q /= 4 {
		w := make([]complex128, 0, 3*q)
		for leg := 1; leg <= 3; leg++ {
			for j := range q {
				sin, cos := math.Sincos(-math.Pi / 2 * float64(leg*j) / float64(q))
				w = append(w, complex(cos, sin))
			}
		}
		c.twiddles = append(c.twiddles, w)
	}
	return c
}

// Len returns the length of the sequences.
func (c *Convolver) Len() int { return c.n }

// Spectrum replaces x by its discrete Fourier transform, in an order that only
// Convolve knows. It panics unless len(x) is c.Len().
func (c *Convolver) Spectrum(x []complex128) {
	if len(x) != c.n {
		panic(badLength)
	}
	for _, w := range c.twiddles {
		forwardPass(x, w)
	}
	for i := 1; i < len(x); i += 2 {
		x[i-1], x[i] = x[i-1]+x[i], x[i-1]-x[i]
	}
}

// Convolve takes the spectra of two sequences u and v of length n, and is
//
//	for t := range dst {
//		dst[t] = 0
//		for k := range n {
//			dst[t] += n * u[k] * v[(t-k+n)%n]
//		}
//	}
//
// It panics unless all the lengths are c.Len().
func (c *Convolver) Convolve(dst, a, b []complex128) {
	if len(dst) != c.n || len(a) != c.n || len(b) != c.n {
		panic(badLength)
	}
	convolveParts(dst, a, b, c.twiddles)
}

// convolveParts finishes each quarter of a long transform before it starts the
// next, so that most passes run within the first-level cache.
func convolveParts(dst, a, b []complex128, twiddles [][]complex128) {
	const cached = 512
	if len(dst) <= cached {
		productPass(dst, a, b)
		for i := len(twiddles) - 1; i >= 0; i-- {
			inversePass(dst, twiddles[i])
		}
		return
	}
	for i, q := 0, len(dst)/4; i < len(dst); i += q {
		convolveParts(dst[i:i+q], a[i:i+q], b[i:i+q], twiddles[1:])
	}
	inversePass(dst, twiddles[0])
}

// forwardPassGo is a radix-4 pass of decimation in frequency.
func forwardPassGo(x, w []complex128) {
	q := len(w) / 3
	w1, w2, w3 := w[:q], w[q:][:q], w[2*q:][:q]
	for ; len(x) > 0; x = x[4*q:] {
		x0, x1, x2, x3 := x[:q], x[q:][:q], x[2*q:][:q], x[3*q:][:q]
		for j := range x0 {
			a, b := x0[j]+x2[j], x0[j]-x2[j]
			c, d := x1[j]+x3[j], timesI(x1[j]-x3[j])
			x0[j], x1[j], x2[j], x3[j] = a+c, (b-d)*w1[j], (a-c)*w2[j], (b+d)*w3[j]
		}
	}
}

// inversePassGo undoes forwardPassGo, but for a factor of 4.
func inversePassGo(x, w []complex128) {
	q := len(w) / 3
	w1, w2, w3 := w[:q], w[q:][:q], w[2*q:][:q]
	for ; len(x) > 0; x = x[4*q:] {
		x0, x1, x2, x3 := x[:q], x[q:][:q], x[2*q:][:q], x[3*q:][:q]
		for j := range x0 {
			y1, y2, y3 := timesConj(x1[j], w1[j]), timesConj(x2[j], w2[j]), timesConj(x3[j], w3[j])
			a, b := x0[j]+y2, x0[j]-y2
			c, d := y1+y3, timesI(y1-y3)
			x0[j], x1[j], x2[j], x3[j] = a+c, b+d, a-c, b-d
		}
	}
}

// productPassGo multiplies two spectra and does the inverse's radix-2 pass.
func productPassGo(dst, a, b []complex128) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := 1; i < len(dst); i += 2 {
		u, v := a[i-1]*b[i-1], a[i]*b[i]
		dst[i-1], dst[i] = u+v, u-v
	}
}

func timesI(z complex128) complex128 { return complex(-imag(z), real(z)) }

func timesConj(z, w complex128) complex128 {
	return complex(real(z)*real(w)+imag(z)*imag(w), imag(z)*real(w)-real(z)*imag(w))
}
