package wavelet

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

// Settings describe a discrete transform. The zero value is the Haar wavelet,
// taken as deep as the signal allows.
type Settings struct {
	// Wavelet is a name that Filters knows, such as "db4". Filters gives a
	// wavelet of the caller's own instead, and is copied. The default is "haar".
	Wavelet string
	Filters FilterBank

	// Mode says how the signal goes on beyond its ends.
	Mode Mode

	// Levels is the depth, up to 30, or 16 for packets. The default is
	// ⌊log₂(n/(taps-1))⌋ and at least 1. Deeper levels are allowed and still
	// invert, but all their coefficients feel the ends of the signal.
	Levels int

	// Rate is the sampling rate in Hz. It only labels the bands. The default
	// of 1 gives their ranges in cycles per sample.
	Rate float64

	// NaturalOrder lists the nodes of a packet transform in the order of their
	// names, which is PyWavelets' default, instead of by frequency.
	NaturalOrder bool
}

const (
	maxLevels       = 30
	maxPacketLevels = 16
)

// resolve checks s and fills in its defaults for a signal of n samples.
func (s Settings) resolve(n int, mode Mode, deepest int) (Settings, error) {
	err := checkLength(n)
	if err != nil {
		return s, err
	}
	switch {
	case s.Filters.empty():
		s.Filters, err = Filters(cmp.Or(s.Wavelet, "haar"))
	case s.Wavelet != "":
		err = errors.New("wavelet: both Wavelet and Filters are set")
	default:
		err = s.Filters.check()
	}
	if err != nil {
		return s, err
	}
	if s.Mode, err = s.Mode.or(mode); err != nil {
		return s, err
	}
	if s.Levels < 0 || s.Levels > deepest {
		return s, fmt.Errorf("wavelet: Levels is %d, want 1 to %d", s.Levels, deepest)
	}
	if s.Levels == 0 {
		useful := bits.Len(uint(n/(len(s.Filters.DecLow)-1))) - 1
		s.Levels = min(max(useful, 1), deepest)
	}
	s.Rate, err = setting("Rate", s.Rate, 1)
	return s, err
}

// lengths returns n and then the length of a band at each decimated level.
func (s Settings) lengths(n int) []int {
	lengths := []int{n}
	for range s.Levels {
		n = halfLen(n, len(s.Filters.DecLow), s.Mode)
		lengths = append(lengths, n)
	}
	return lengths
}

// A Band is a run of coefficients that stand for one range of frequencies.
//
// The range is nominal: it is what ideal filters would pass. Real ones overlap,
// and short ones overlap widely. At level 3 of Haar packets, a tone in the
// middle of a node can leave less than half its energy there.
type Band struct {
	// Name is "A5" or "D3" for the approximation or a detail at that level.
	// For a packet node it is the path from the root, such as "aad".
	Name string

	Level      int
	Low, High  float64 // Hz
	Start, End int     // the band is c[Start:End]
}

// Of returns the band's part of the coefficients c, without copying it.
func (b Band) Of(c []float64) []float64 { return c[b.Start:b.End:b.End] }

type kind int

const (
	decimated kind = iota
	stationary
	packets
)

// A Plan is a discrete transform and its inverse for signals of one length. It
// is made by NewDWT, NewSWT or NewPackets, and is not safe for concurrent use.
//
// The coefficients lie in one slice, band after band in the order of Bands.
type Plan struct {
	kind    kind
	stage   stage
	natural bool
	lengths []int // of the signal, then of a band at each level
	bands   []Band

	workLens []int
	work     [][]float64 // the nodes between the signal and the bands
	chosen   []float64   // the coefficients that Reconstruct keeps
	octets   *octetWork  // nil unless batches gain by it
}

// A layout returns a plan that lacks its storage.
type layout = func(n int, s Settings) (*Plan, error)

// newPlan returns a plan that lacks its storage, and will need work spaces of the
// given lengths.
func newPlan(k kind, s Settings, lengths []int, bands []Band, workLens ...int) *Plan {
	return &Plan{
		kind:     k,
		stage:    newStage(s.Filters, s.Mode),
		natural:  s.NaturalOrder,
		lengths:  lengths,
		bands:    bands,
		workLens: workLens,
		work:     make([][]float64, len(workLens)),
	}
}

// allocated returns a plan with storage of its own.
func allocated(l layout, n int, s Settings) (*Plan, error) {
	p, err := l(n, s)
	if err != nil {
		return nil, err
	}
	p.setScratch(make([]float64, p.scratchLen()))
	p.chosen = make([]float64, p.Size())
	return p, nil
}

// wholeLines rounds n values up to whole cache lines.
func wholeLines(n int) int { return (n + 7) &^ 7 }

// scratchLen returns the number of values that Transform and Inverse work in.
func (p *Plan) scratchLen() int {
	n := p.stage.wrappedLen(p.Len())
	for _, length := range p.workLens {
		n += wholeLines(length)
	}
	return n
}

// setScratch shares out scratchLen values, whatever they hold.
func (p *Plan) setScratch(scratch []float64) {
	for i, n := range p.workLens {
		p.work[i], scratch = scratch[:n:n], scratch[wholeLines(n):]
	}
	p.stage.wrapped = scratch
}

// Len returns the number of samples in a signal.
func (p *Plan) Len() int { return p.lengths[0] }

// Size returns the number of coefficients in all the bands together.
func (p *Plan) Size() int { return p.bands[len(p.bands)-1].End }

// Levels returns the depth of the transform.
func (p *Plan) Levels() int { return len(p.lengths) - 1 }

// Bands returns a new list of the bands. They rise in frequency, as in A3, D3,
// D2, D1, unless they are packets in natural order.
func (p *Plan) Bands() []Band { return slices.Clone(p.bands) }

// BandsIn returns a new list of the bands whose middle is at least low Hz and
// below high Hz. Ranges that abut therefore share out the bands between them.
func (p *Plan) BandsIn(low, high float64) []Band {
	var in []Band
	for _, b := range p.bands {
		if middle := (b.Low + b.High) / 2; low <= middle && middle < high {
			in = append(in, b)
		}
	}
	return in
}

// Transform writes the Size coefficients of the Len samples x to dst.
func (p *Plan) Transform(dst, x []float64) []float64 {
	mustHaveLength("x", len(x), p.Len())
	dst = destination(dst, p.Size())
	switch p.kind {
	case decimated:
		p.forwardDWT(dst, x)
	case stationary:
		p.forwardSWT(dst, x)
	case packets:
		p.forwardPackets(dst, x, 0, false)
	}
	return dst
}

// Inverse writes to dst the signal whose Size coefficients are c. It has
// exactly Len samples, whether that is odd or even.
func (p *Plan) Inverse(dst, c []float64) []float64 {
	mustHaveLength("c", len(c), p.Size())
	dst = destination(dst, p.Len())
	switch p.kind {
	case decimated:
		p.inverseDWT(dst, c)
	case stationary:
		p.inverseSWT(dst, c)
	case packets:
		p.inversePackets(dst, c, 0, false)
	}
	return dst
}

// Reconstruct writes to dst the part of the signal that lies in the given
// bands: it is Inverse with all the others set to zero, as MATLAB's wrcoef. The
// parts of all the bands add up to the signal. It leaves c as it was, and
// panics if a band is not one of the plan's.
func (p *Plan) Reconstruct(dst, c []float64, bands ...Band) []float64 {
	mustHaveLength("c", len(c), p.Size())
	clear(p.chosen)
	for _, b := range bands {
		i, ok := slices.BinarySearchFunc(p.bands, b.Start, func(b Band, start int) int { return b.Start - start })
		if !ok || p.bands[i].End != b.End {
			panic(fmt.Sprintf("wavelet: band %q, coefficients %d to %d, is not of this plan", b.Name, b.Start, b.End))
		}
		copy(b.Of(p.chosen), b.Of(c))
	}
	return p.Inverse(dst, p.chosen)
}
