package vec

import "math"

// An FFT computes discrete Fourier transforms of one power-of-two length. It owns
// scratch space, so it belongs to one goroutine.
//
// It is Stockham's algorithm in radix 4, on real and imaginary parts kept apart.
// That needs no bit reversal, and every pass reads whole vectors in order.
type FFT struct {
	// For each pass, of m butterflies times a stride: m cosines and m sines of
	// the first, then of the second and third powers of the twiddle factors.
	twiddle []float64
	re, im  []float64
}

// NewFFT returns a plan for n values. It panics unless n is a power of two.
func NewFFT(n int) *FFT {
	if n < 1 || n&(n-1) != 0 {
		panic("vec: length is not a power of two")
	}
	f := &FFT{twiddle: make([]float64, 2*n), re: make([]float64, n), im: make([]float64, n)}
	for m, w := n/4, f.twiddle; m > 0; m, w = m/4, w[6*m:] {
		for j := range 3 {
			for p := range m {
				w[(2*j+1)*m+p], w[2*j*m+p] = math.Sincos(-math.Pi * float64((j+1)*p) / float64(2*m))
			}
		}
	}
	return f
}

// Transform replaces x[k] by the sum over j of x[j]·exp(-2πijk/n), where x is
// re + i·im. It panics if a length is not n.
func (f *FFT) Transform(re, im []float64) {
	n := len(f.re)
	if len(re) != n || len(im) != n {
		panic(badLength)
	}
	xr, xi, yr, yi := re, im, f.re, f.im
	stride := 1
	for m, w := n/4, f.twiddle; m > 0; m, w = m/4, w[6*m:] {
		if m == 1 {
			yr, yi = re, im // The last pass can work in place.
		}
		fftPass4(yr, yi, xr, xi, w[:6*m], stride)
		xr, xi, yr, yi, stride = yr, yi, xr, xi, 4*stride
	}
	if stride < n {
		fftPass2(re, xr)
		fftPass2(im, xi)
	}
}

func fftPass4Go(yr, yi, xr, xi, w []float64, stride int) {
	m, quarter := len(w)/6, len(xr)/4
	xi, yi = xi[:len(xr)], yi[:len(yr)]
	for p := range m {
		w1, w2, w3 := complex(w[p], w[m+p]), complex(w[2*m+p], w[3*m+p]), complex(w[4*m+p], w[5*m+p])
		for i, o := p*stride, 4*p*stride; i < (p+1)*stride; i, o = i+1, o+1 {
			a, b := complex(xr[i], xi[i]), complex(xr[i+quarter], xi[i+quarter])
			c, d := complex(xr[i+2*quarter], xi[i+2*quarter]), complex(xr[i+3*quarter], xi[i+3*quarter])
			a, b, c, d = a+c, b+d, a-c, b-d
			d = complex(imag(d), -real(d))
			a, b, c, d = a+b, c+d, a-b, c-d
			if p > 0 {
				b, c, d = b*w1, c*w2, d*w3
			}
			yr[o], yi[o] = real(a), imag(a)
			yr[o+stride], yi[o+stride] = real(b), imag(b)
			yr[o+2*stride], yi[o+2*stride] = real(c), imag(c)
			yr[o+3*stride], yi[o+3*stride] = real(d), imag(d)
		}
	}
}

func fftPass2Go(y, x []float64) {
	half := len(x) / 2
	for i := range half {
		y[i], y[half+i] = x[i]+x[half+i], x[i]-x[half+i]
	}
}

// A PowerFFT computes the squared magnitudes of the Fourier transform of real
// values, by packing the even and the odd ones into an FFT of half the length.
type PowerFFT struct {
	fft      *FFT
	re, im   []float64 // with the first value again at the end
	cos, sin []float64
}

// NewPowerFFT returns a plan for n values. It panics unless n/2 is a power of two.
func NewPowerFFT(n int) *PowerFFT {
	h := n / 2
	f := &PowerFFT{NewFFT(h), make([]float64, h+1), make([]float64, h+1), make([]float64, h), make([]float64, h)}
	for k := range h {
		f.sin[k], f.cos[k] = math.Sincos(-math.Pi * float64(k) / float64(h))
	}
	return f
}

// AddPower adds |X[k]|² to dst[k] for k from 0 to n/2, where X is the transform of
// (x[j]-origin)*taper[j]. It panics if a slice has another length.
func (f *PowerFFT) AddPower(dst, x, taper []float64, origin float64) {
	re, im, h := f.re, f.im, len(f.cos)
	if len(dst) != h+1 || len(x) != 2*h || len(taper) != 2*h {
		panic(badLength)
	}
	fftPack(re[:h], im[:h], x, taper, origin)
	f.fft.Transform(re[:h], im[:h])
	re[h], im[h] = re[0], im[0]
	dst[h] += (re[0] - im[0]) * (re[0] - im[0])
	fftPower(dst[:h], re, im, f.cos, f.sin)
}

func fftPackGo(re, im, x, taper []float64, origin float64) {
	for i := range re {
		re[i], im[i] = (x[2*i]-origin)*taper[2*i], (x[2*i+1]-origin)*taper[2*i+1]
	}
}

// fftPowerGo parts the transforms of the even and the odd values, e and o, by
// their symmetry, and joins them as e + o·(cos + i·sin).
func fftPowerGo(dst, re, im, cos, sin []float64) {
	for k := range dst {
		j := len(dst) - k
		er, ei, or, oi := re[k]+re[j], im[k]-im[j], im[k]+im[j], re[j]-re[k]
		r, i := er+or*cos[k]-oi*sin[k], ei+or*sin[k]+oi*cos[k]
		dst[k] += (r*r + i*i) / 4
	}
}

// SumAbout is
//
//	for _, v := range x {
//		sum += v - origin
//	}
func SumAbout(x []float64, origin float64) float64 { return sumAbout(x, origin) }

func sumAboutGo(x []float64, origin float64) float64 {
	var even, odd float64
	for i := 1; i < len(x); i += 2 {
		even += x[i-1] - origin
		odd += x[i] - origin
	}
	if len(x)%2 == 1 {
		even += x[len(x)-1] - origin
	}
	return even + odd
}
