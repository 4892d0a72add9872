package vec

import "math"

// A complexOctet holds one complex value from each of eight signals.
type complexOctet = [2]Octet

// An OctetFFT computes the squared magnitudes of the Fourier transforms of eight
// real signals side by side. Every step then does the same to all lanes, so any radix
// fills whole vectors. It owns scratch space, so it belongs to one goroutine.
//
// As in [PowerFFT], the even and the odd values are packed into a complex transform
// of half the length, which is Stockham's.
type OctetFFT struct {
	passes []octetPass
	unpack []complex128 // exp(-2πik/n)
	rows   []float64    // the tapered signals, and in the end their powers
	x, y   []Octet      // real and imaginary parts in turn
	power  []Octet
}

// An octetPass has radix-1 twiddle factors for each group of butterflies.
type octetPass struct {
	radix    int
	twiddles []complex128
}

// NewOctetFFT returns a plan for signals of n values, or nil unless n is even and has
// no prime factor above 5.
func NewOctetFFT(n int) *OctetFFT {
	if n < 2 || n%2 != 0 {
		return nil
	}
	root := func(k, n int) complex128 {
		sin, cos := math.Sincos(-2 * math.Pi * float64(k) / float64(n))
		return complex(cos, sin)
	}
	f, m := new(OctetFFT), n/2
	for _, radix := range []int{5, 3, 4} {
		for ; m%radix == 0; m /= radix {
			pass := octetPass{radix: radix}
			for p := range m / radix {
				for k := 1; k < radix; k++ {
					pass.twiddles = append(pass.twiddles, root(p*k, m))
				}
			}
			f.passes = append(f.passes, pass)
		}
	}
	if m > 2 {
		return nil
	}
	if m == 2 {
		f.passes = append(f.passes, octetPass{radix: 2})
	}
	for k := range n/2 + 1 {
		f.unpack = append(f.unpack, root(k, n))
	}
	f.rows, f.x, f.y, f.power = make([]float64, 8*n), make([]Octet, n+2), make([]Octet, n+2), make([]Octet, n/2+1)
	return f
}

// Powers stores in dst, one signal after another, the sum over the tapers of |X[k]|²
// for k from 0 to n/2, where X is the transform of (signal[j]-origin)*taper[j]. A
// result does not depend on the other signals, nor on its place among them.
//
// It panics unless there are at most eight signals, each with an origin, and all
// lengths fit.
func (f *OctetFFT) Powers(dst []float64, signals [][]float64, origins []float64, tapers [][]float64) {
	n, bins := len(f.rows)/8, len(f.power)
	if len(signals) > 8 || len(origins) != len(signals) || len(dst) != len(signals)*bins {
		panic(badLength)
	}
	clear(f.power)
	clear(f.rows[len(signals)*n:])
	for _, w := range tapers {
		for r, signal := range signals {
			if len(signal) != n || len(w) != n {
				panic(badLength)
			}
			taper(f.rows[r*n:][:n], signal, w, origins[r])
		}
		x, y, stride := f.x, f.y, 1
		toOctets(x[:n], f.rows)
		for _, p := range f.passes {
			octetButterflies(y[:n], x[:n], p.twiddles, p.radix, stride)
			x, y, stride = y, x, stride*p.radix
		}
		x[n], x[n+1] = x[0], x[1]
		octetPower(f.power, x, f.unpack)
	}
	if len(signals) == 8 {
		fromOctets(dst, f.power)
		return
	}
	fromOctets(f.rows[:8*bins], f.power)
	copy(dst, f.rows)
}

func taperGo(dst, x, w []float64, origin float64) {
	dst, w = dst[:len(x)], w[:len(x)]
	for i, v := range x {
		dst[i] = (v - origin) * w[i]
	}
}

// The cosines and sines of a fifth and two fifths of a turn, and of a third.
const (
	cos72, sin72   = 0.30901699437494742410, 0.95105651629515357212
	cos144, sin144 = -0.80901699437494742410, 0.58778525229247312917
	cos120, sin120 = -0.5, 0.86602540378443864676
)

// octetConstants is in the order that the assembly expects.
//
//nolint:unused // Only the assembly reads it.
var octetConstants = [...]float64{cos72, cos144, sin72, sin144, cos120, sin120, 0.25}

// octetButterfliesGo is one pass. A radix of 2 must be the last, and has no twiddles.
func octetButterfliesGo(y, x []Octet, w []complex128, radix, stride int) {
	legs := len(x) / 2 / radix
	var v [5]complex128
	for i := range legs {
		p, o := i/stride, i/stride*radix*stride+i%stride
		for r := range 8 {
			for k := range radix {
				z := (*complexOctet)(x[2*(i+k*legs):])
				v[k] = complex(z[0][r], z[1][r])
			}
			smallDFT(&v, radix)
			for k, c := range v[:radix] {
				if k > 0 && p > 0 {
					c *= w[p*(radix-1)+k-1]
				}
				z := (*complexOctet)(y[2*(o+k*stride):])
				z[0][r], z[1][r] = real(c), imag(c)
			}
		}
	}
}

// smallDFT replaces the first 2 to 5 values of v by their Fourier transform.
func smallDFT(v *[5]complex128, n int) {
	times := func(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }
	switch a := v[0]; n {
	case 2:
		v[0], v[1] = a+v[1], a-v[1]
	case 3:
		s := v[1] + v[2]
		t, u := a+times(cos120, s), timesI(times(sin120, v[1]-v[2]))
		v[0], v[1], v[2] = a+s, t-u, t+u
	case 4:
		s1, s2, t, u := a+v[2], v[1]+v[3], a-v[2], timesI(v[1]-v[3])
		v[0], v[1], v[2], v[3] = s1+s2, t-u, s1-s2, t+u
	case 5:
		s1, d1, s2, d2 := v[1]+v[4], v[1]-v[4], v[2]+v[3], v[2]-v[3]
		t1, u1 := a+times(cos72, s1)+times(cos144, s2), timesI(times(sin72, d1)+times(sin144, d2))
		t2, u2 := a+times(cos144, s1)+times(cos72, s2), timesI(times(sin144, d1)-times(sin72, d2))
		*v = [5]complex128{a + s1 + s2, t1 - u1, t2 - u2, t2 + u2, t1 + u1}
	}
}

// octetPowerGo is fftPowerGo in each lane. x ends with its first value again.
func octetPowerGo(dst, x []Octet, w []complex128) {
	for k := range dst {
		a, b := (*complexOctet)(x[2*k:]), (*complexOctet)(x[len(x)-2-2*k:])
		for r := range 8 {
			z := complex(a[0][r]+b[0][r], a[1][r]-b[1][r]) + complex(a[1][r]+b[1][r], b[0][r]-a[0][r])*w[k]
			dst[k][r] += (real(z)*real(z) + imag(z)*imag(z)) / 4
		}
	}
}
