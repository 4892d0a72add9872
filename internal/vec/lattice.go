package vec

import (
	"math"
	"slices"
)

// A Lattice is an orthogonal pair of eight-tap filters, such as db4's, factored
// into four plane rotations with a delay between each and the next. It does the
// work of AnalyzeOctets in ten multiplications instead of sixteen.
type Lattice struct {
	tan  [4]float64 // of each rotation; their cosines are gathered in gain
	gain [2]float64 // of each output
	g, h [8]float64 // the filters themselves
}

// NewLattice factors the filters g and h of Analyze. It returns nil unless they
// have eight taps and the factors give them back to within rounding.
func NewLattice(g, h []float64) *Lattice {
	if len(g) != 8 || len(h) != 8 {
		return nil
	}
	// Rotations cannot reflect, so the second output may need its sign changed.
	for _, sign := range []float64{1, -1} {
		l := Lattice{g: [8]float64(g), h: [8]float64(h)}
		u, v := slices.Clone(g), make([]float64, 8)
		addScaledGo(v, sign, h)
		// Undoing the last rotation clears one end of each filter.
		for s := 3; s > 0; s-- {
			t := dotGo(u[2*s:], v[2*s:]) / dotGo(v[2*s:], v[2*s:])
			for k := range u {
				u[k], v[k] = (u[k]-t*v[k])/(1+t*t), (v[k]+t*u[k])/(1+t*t)
			}
			l.tan[s], u, v = t, u[:2*s], v[2:]
		}
		l.tan[0], l.gain = u[1]/u[0], [2]float64{u[0], sign * u[0]}
		if l.equals(g, h) {
			return &l
		}
	}
	return nil
}

// equals reports whether the impulse responses of l are g and h.
func (l *Lattice) equals(g, h []float64) bool {
	const tolerance = 2e-15
	var lo, hi [1]Octet
	var impulses [8]Octet
	for k := range impulses {
		impulses[k][k] = 1
	}
	latticeGo(lo[:], hi[:], impulses[:], l)
	for k := range impulses {
		if !(math.Abs(lo[0][k]-g[k]) <= tolerance && math.Abs(hi[0][k]-h[k]) <= tolerance) {
			return false
		}
	}
	return true
}

// Analyze is AnalyzeOctets with the lattice's filters.
func (l *Lattice) Analyze(lo, hi, x []Octet, ahead []float64) {
	if len(lo) != len(hi) || len(x) < 2*len(lo)+6 {
		panic(badLength)
	}
	lattice(lo, hi, x, l, ahead)
}

func latticeGo(lo, hi, x []Octet, l *Lattice) {
	t0, t1, t2, t3 := l.tan[0], l.tan[1], l.tan[2], l.tan[3]
	for r := range 8 {
		var d1, d2, d3 float64
		for i := range len(lo) + 3 {
			u, v := x[2*i][r], x[2*i+1][r]
			u, v = u+t0*v, v-t0*u
			u, v, d1 = d1+t1*v, v-t1*d1, u
			u, v, d2 = d2+t2*v, v-t2*d2, u
			u, v, d3 = d3+t3*v, v-t3*d3, u
			if i >= 3 { // the delays are full
				lo[i-3][r], hi[i-3][r] = l.gain[0]*u, l.gain[1]*v
			}
		}
	}
}
