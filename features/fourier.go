package features

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/vigil/vigil/internal/vec"
)

// A transform adds the squared magnitudes of the Fourier coefficients 0 to n/2
// of the n values (x[j]-origin)·taper[j] to dst.
type transform interface {
	AddPower(dst, x, taper []float64, origin float64)
}

func newTransform(n int) transform {
	if n&(n-1) == 0 {
		return vec.NewPowerFFT(n)
	}
	rest := n
	for p := 2; p <= 13; p++ {
		for rest%p == 0 {
			rest /= p
		}
	}
	if rest == 1 {
		return &mixedRadix{fourier.NewFFT(n), make([]float64, n), make([]complex128, n/2+1)}
	}
	return newChirp(n)
}

// A mixedRadix serves lengths with small factors only.
type mixedRadix struct {
	fft     *fourier.FFT
	tapered []float64
	coeff   []complex128
}

func (t *mixedRadix) AddPower(dst, x, taper []float64, origin float64) {
	for j, v := range x {
		t.tapered[j] = (v - origin) * taper[j]
	}
	for k, c := range t.fft.Coefficients(t.coeff, t.tapered) {
		dst[k] += real(c)*real(c) + imag(c)*imag(c)
	}
}

// A chirp serves lengths with a large prime factor, which would cost a
// mixed-radix transform quadratic time. It is Bluestein's algorithm: the
// transform as a convolution with exp(iπj²/n).
type chirp struct {
	fft      *vec.FFT
	cos, sin []float64 // the chirp
	hRe, hIm []float64 // its transform, over the padded length
	re, im   []float64
}

func newChirp(n int) *chirp {
	m := 1 << bits.Len(uint(n+n/2))
	t := &chirp{
		fft: vec.NewFFT(m),
		cos: make([]float64, n), sin: make([]float64, n),
		hRe: make([]float64, m), hIm: make([]float64, m),
		re: make([]float64, m), im: make([]float64, m),
	}
	for j := range n {
		t.sin[j], t.cos[j] = math.Sincos(math.Pi * float64(int64(j)*int64(j)%int64(2*n)) / float64(n))
		c, s := t.cos[j]/float64(m), t.sin[j]/float64(m)
		t.hRe[(m-j)%m], t.hIm[(m-j)%m] = c, s
		if j <= n/2 {
			t.hRe[j], t.hIm[j] = c, s
		}
	}
	t.fft.Transform(t.hRe, t.hIm)
	return t
}

func (t *chirp) AddPower(dst, x, taper []float64, origin float64) {
	re, im := t.re, t.im
	for j, v := range x {
		v = (v - origin) * taper[j]
		re[j], im[j] = v*t.cos[j], -v*t.sin[j]
	}
	clear(re[len(x):])
	clear(im[len(x):])
	t.fft.Transform(re, im)
	for k := range re {
		re[k], im[k] = re[k]*t.hRe[k]-im[k]*t.hIm[k], re[k]*t.hIm[k]+im[k]*t.hRe[k]
	}
	t.fft.Transform(im, re) // Exchanging the parts gives the inverse.
	for k := range dst {
		dst[k] += re[k]*re[k] + im[k]*im[k]
	}
}
