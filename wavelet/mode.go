package wavelet

import "fmt"

// A Mode says how a signal goes on beyond its ends. Each has the name of its
// equivalent in PyWavelets. For the signal 1 2 4:
//
//	Symmetric       2  1 | 1 2 4 |  4  2
//	Reflect         4  2 | 1 2 4 |  2  1
//	Antisymmetric  -2 -1 | 1 2 4 | -4 -2
//	Antireflect    -2  0 | 1 2 4 |  6  7
//	Zero            0  0 | 1 2 4 |  0  0
//	Constant        1  1 | 1 2 4 |  4  4
//	Smooth         -1  0 | 1 2 4 |  6  8
//	Periodic        2  4 | 1 2 4 |  1  2
//	Periodization   4  4 | 1 2 4 |  4  1
//
// One level of a DWT turns n samples into two bands of ⌊(n+taps-1)/2⌋
// coefficients, which is more than half of n for any wavelet longer than Haar's.
// Periodization alone gives ⌈n/2⌉: it repeats the last sample if n is odd, and
// then keeps one period of coefficients. It is also aligned differently, so its
// values are not always among those of Periodic.
//
// Every mode reconstructs the signal. With an orthogonal wavelet, Zero preserves
// its energy at any length, and Periodization does when 2^levels divides the
// length. The others count the samples near the ends more than once.
//
// A single sample has no slope and no neighbour to reflect, so Reflect,
// Antireflect and Smooth repeat it.
type Mode int

// The modes. DefaultMode is what PyWavelets does unasked: Symmetric for the DWT
// and packets, Periodic for the SWT and Zero for the CWT.
const (
	DefaultMode Mode = iota
	Symmetric
	Reflect
	Antisymmetric
	Antireflect
	Zero
	Constant
	Smooth
	Periodic
	Periodization
)

var modeNames = [...]string{
	"default", "symmetric", "reflect", "antisymmetric", "antireflect",
	"zero", "constant", "smooth", "periodic", "periodization",
}

// String returns the mode's name in PyWavelets.
func (m Mode) String() string {
	if m < 0 || m > Periodization {
		return fmt.Sprintf("Mode(%d)", int(m))
	}
	return modeNames[m]
}

// or returns m, or the fallback if m is DefaultMode.
func (m Mode) or(fallback Mode) (Mode, error) {
	switch {
	case m < 0 || m > Periodization:
		return 0, fmt.Errorf("wavelet: unknown mode %d", int(m))
	case m == DefaultMode:
		return fallback, nil
	}
	return m, nil
}

// extend fills the margin at each end of e from the signal between them. The
// margins grow together, a sample at a time, so that one longer than the signal
// can draw on the other.
func (m Mode) extend(e []float64, margin int) {
	first, last := margin, len(e)-margin-1
	if first == last && (m == Reflect || m == Antireflect || m == Smooth) {
		m = Constant
	}
	if m == Periodization && margin > 0 && (last-first)%2 == 0 {
		// The repeated sample takes one place of the right margin, which
		// leaves the left one a step to make alone.
		e[last+1] = e[last]
		Periodic.extend(e[1:], margin-1)
		e[0] = e[last-first+2]
		return
	}
	for k := 1; k <= margin; k++ {
		var left, right float64
		switch m {
		case Symmetric:
			left, right = e[first+k-1], e[last-k+1]
		case Reflect:
			left, right = e[first+k], e[last-k]
		case Antisymmetric:
			left, right = -e[first+k-1], -e[last-k+1]
		case Antireflect:
			left, right = 2*e[first]-e[first+k], 2*e[last]-e[last-k]
		case Constant:
			left, right = e[first], e[last]
		case Smooth:
			left = e[first] + float64(k)*(e[first]-e[first+1])
			right = e[last] + float64(k)*(e[last]-e[last-1])
		case Periodic, Periodization:
			left, right = e[last-k+1], e[first+k-1]
		}
		e[first-k], e[last+k] = left, right
	}
}

// extended copies x into the start of buf with a margin at each end, and
// returns the part of buf that it filled.
func (m Mode) extended(buf, x []float64, margin int) []float64 {
	buf = buf[:len(x)+2*margin]
	copy(buf[margin:], x)
	m.extend(buf, margin)
	return buf
}
