package wavelet

import (
	"fmt"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// TransformBatch transforms many signals of Len samples that follow one another
// in x, such as the rows of a matrix, and writes their Size coefficients to dst
// in the same order. It panics unless x holds a whole number of signals.
//
// For a DWT of up to 512 samples it is faster than Transform, and the two agree
// within rounding.
func (p *Plan) TransformBatch(dst, x []float64) []float64 {
	n, size := p.Len(), p.Size()
	if len(x)%n != 0 {
		panic(fmt.Sprintf("wavelet: x has length %d, want a multiple of %d", len(x), n))
	}
	count := len(x) / n
	dst = destination(dst, count*size)
	i, spill := 0, len(dst) >= spilledValues && vec.SpillPays()
	for ; p.octets != nil && i+8 <= count; i += 8 {
		if i%touchedSignals == 0 {
			p.octets.touch(x[i*n : min(i+touchedSignals+8, count)*n])
			p.octets.touch(dst[i*size : min(i+touchedSignals+8, count)*size])
		}
		c := dst[i*size:][:8*size]
		if spill {
			p.forwardOctets(p.octets.rows, x[i*n:], x[min(i+16, count)*n:])
			vec.Spill(c, p.octets.rows)
		} else {
			p.forwardOctets(c, x[i*n:], dst[(i+8)*size:])
		}
	}
	if spill {
		vec.EndSpills()
	}
	for ; i < count; i++ {
		p.Transform(dst[i*size:][:size], x[i*n:][:n])
	}
	return dst
}

// spilledValues is the size from which a batch's coefficients are taken not to stay
// in the cache until the caller reads them.
const spilledValues = 2 << 20

// octetWork is what a DWT needs to transform eight short signals side by side.
type octetWork struct {
	inputs  [2][]vec.Octet // with margins; odd and even levels take turns
	margins [][]marginCopy // of each level's input
	c       []vec.Octet
	rows    []float64    // c, one signal after another, on its way to main memory; nil unless spilling pays
	lattice *vec.Lattice // nil unless the filters have one
	touched float64      // only keeps the compiler from dropping the reads of touch
}

// touchedSignals is how many signals' pages are touched at a time: few enough
// that the processor remembers where they all are.
const touchedSignals = 256

// touch reads one value from each 4 KiB page of x. The processor looks up many
// pages at once here, where it would otherwise stall on each in turn.
func (w *octetWork) touch(x []float64) {
	for i := 0; i < len(x); i += 512 {
		w.touched = x[i]
	}
}

// A marginCopy says which sample of an extended signal another repeats.
type marginCopy struct{ to, from int }

// newOctetWork returns nil if the signals would overflow the nearest caches, or
// if the mode does more than repeat samples.
func newOctetWork(p *Plan) *octetWork {
	const longest = 512
	mode, margin := p.stage.mode, p.stage.taps-1
	if p.Len() > longest || mode == Antisymmetric || mode == Antireflect || mode == Smooth {
		return nil
	}
	// The last octet of each input stays zero, for the mode of that name to copy.
	zero := slices.Max(p.lengths) + 2*margin
	w := &octetWork{c: make([]vec.Octet, p.Size()), lattice: vec.NewLattice(p.stage.decLow, p.stage.decHigh)}
	if vec.SpillPays() {
		w.rows = make([]float64, 8*p.Size())
	}
	for i := range w.inputs {
		w.inputs[i] = make([]vec.Octet, zero+1)
	}
	// Extending a signal of distances from that octet shows what goes where.
	distances := make([]float64, zero)
	for _, n := range p.lengths[:p.Levels()] {
		for i := range distances {
			distances[i] = float64(zero - i)
		}
		mode.extend(distances[:n+2*margin], margin)
		var copies []marginCopy
		for to, d := range distances[:n+2*margin] {
			if from := zero - int(d); from != to && to >= p.stage.shift {
				copies = append(copies, marginCopy{to, from})
			}
		}
		w.margins = append(w.margins, copies)
	}
	return w
}

// forwardOctets is forwardDWT for the first eight signals of a batch. A long
// batch does not fit in the cache, so it also fetches the next eight during the
// first level, and the start of the slice later during the others.
func (p *Plan) forwardOctets(c, x, later []float64) {
	x, ahead := x[:8*p.Len()], x[8*p.Len():]
	w, s := p.octets, &p.stage
	margin := s.taps - 1
	in, out := w.inputs[0], w.inputs[1]
	vec.ToOctets(in[margin:][:p.Len()], x)
	for level := 1; level <= p.Levels(); level++ {
		for _, m := range w.margins[level-1] {
			in[m.to] = in[m.from]
		}
		b := &p.bands[len(p.bands)-level]
		lo, hi := out[margin:], w.c[b.Start:b.End]
		if level == p.Levels() {
			lo = w.c
		}
		if w.lattice != nil {
			w.lattice.Analyze(lo[:len(hi)], hi, in[s.shift:], ahead)
		} else {
			vec.AnalyzeOctets(lo[:len(hi)], hi, in[s.shift:], s.decLow, s.decHigh, ahead)
		}
		if level == 1 {
			ahead = later
		} else {
			ahead = ahead[min(len(ahead), 16*len(hi)):]
		}
		in, out = out, in
	}
	vec.FromOctets(c, w.c)
}
