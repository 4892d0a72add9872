package vec

// A Biquad is a second-order section with its state, in direct form I:
//
//	y = B2*X2 + B1*X1 + B0*x - A2*Y2 - A1*Y1
//	X1, X2, Y1, Y2 = x, X1, y, Y1
//
// In this form only the last multiply-add waits for the sample before. The
// kernels of one path all take the terms in one order, so a signal gives the same
// bits whichever of them its blocks go through.
type Biquad struct {
	B0, B1, B2, A1, A2 float64
	X1, X2, Y1, Y2     float64
}

// Cascade passes src through each of the sections in turn, into dst, which may
// be src itself. It panics if the lengths differ or there is no section.
func Cascade(dst, src []float64, sections []Biquad) {
	if len(dst) != len(src) || len(sections) == 0 {
		panic(badLength)
	}
	cascade(dst, src, sections)
}

// BiquadLanes is the number of signals that a BiquadBank filters at once.
const BiquadLanes = 4

// A BiquadBank filters signals in parallel lanes, through cascades that differ only
// in their state. It owns scratch space, so it belongs to one goroutine.
type BiquadBank struct {
	sections int
	groups   []biquadQuad
}

// NewBiquadBank returns a bank for cascades with the coefficients of design. It is
// quickest if, of each four sections, the last three have a B0 and B2 of one.
func NewBiquadBank(design []Biquad) *BiquadBank {
	return &BiquadBank{len(design), newBiquadQuads(design)}
}

// Cascade is
//
//	for i := range BiquadLanes {
//		Cascade(dst[i], src[i], sections[i])
//	}
//
// for cascades with the coefficients that b was made for, in which the X1 and X2 of
// each section are the Y1 and Y2 of the one before, as filtering leaves them. It
// panics unless all signals have one length, and all cascades that of the design.
func (b *BiquadBank) Cascade(dst, src *[BiquadLanes][]float64, sections *[BiquadLanes][]Biquad) {
	for i := range BiquadLanes {
		if len(dst[i]) != len(src[0]) || len(src[i]) != len(src[0]) || len(sections[i]) != b.sections {
			panic(badLength)
		}
	}
	n := b.cascadeLanes(dst, src, sections)
	for i := 0; n < len(src[0]) && i < BiquadLanes; i++ {
		Cascade(dst[i][n:], src[i][n:], sections[i])
	}
}

// cascadeGo takes two sections at a time, so that one works while the other
// waits for its last output.
func cascadeGo(dst, src []float64, sections []Biquad) {
	dst = dst[:len(src)]
	for ; len(sections) >= 2; sections, src = sections[2:], dst {
		s, t := &sections[0], &sections[1]
		x1, x2, y1, y2, u1, u2, z1, z2 := s.X1, s.X2, s.Y1, s.Y2, t.X1, t.X2, t.Y1, t.Y2
		for i, x := range src {
			y := s.B2*x2 + s.B1*x1 + s.B0*x - s.A2*y2 - s.A1*y1
			z := t.B2*u2 + t.B1*u1 + t.B0*y - t.A2*z2 - t.A1*z1
			x1, x2, y1, y2, u1, u2, z1, z2 = x, x1, y, y1, y, u1, z, z1
			dst[i] = z
		}
		s.X1, s.X2, s.Y1, s.Y2, t.X1, t.X2, t.Y1, t.Y2 = x1, x2, y1, y2, u1, u2, z1, z2
	}
	if len(sections) == 1 {
		s := &sections[0]
		x1, x2, y1, y2 := s.X1, s.X2, s.Y1, s.Y2
		for i, x := range src {
			y := s.B2*x2 + s.B1*x1 + s.B0*x - s.A2*y2 - s.A1*y1
			x1, x2, y1, y2 = x, x1, y, y1
			dst[i] = y
		}
		s.X1, s.X2, s.Y1, s.Y2 = x1, x2, y1, y2
	}
}
