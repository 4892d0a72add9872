package wavelet

import "sync"

// A Decomposition is a signal taken apart into bands. Its coefficients may be
// changed in place before it is put together again. It is not safe for
// concurrent use.
type Decomposition struct {
	Bands        []Band
	Coefficients []float64 // those of band b are b.Of(Coefficients)

	plan *Plan // which has scratch space only during a call
}

// Decompose returns the discrete wavelet transform of x. See NewDWT.
func Decompose(x []float64, s Settings) (*Decomposition, error) {
	return decompose(dwtLayout, x, s)
}

// DecomposeStationary returns the stationary wavelet transform of x. See NewSWT.
func DecomposeStationary(x []float64, s Settings) (*Decomposition, error) {
	return decompose(swtLayout, x, s)
}

// DecomposePackets returns the wavelet packet transform of x. See NewPackets.
func DecomposePackets(x []float64, s Settings) (*Decomposition, error) {
	return decompose(packetLayout, x, s)
}

func decompose(plan layout, x []float64, s Settings) (*Decomposition, error) {
	if len(x) == 0 {
		return nil, errEmptySignal
	}
	p, err := plan(len(x), s)
	if err != nil {
		return nil, err
	}
	defer p.repay(p.borrow())
	c := p.Transform(nil, x)
	// Every sample has a part in the lowest band, which is far quicker to check.
	if checkSignal(p.bands[0].Of(c)) != nil {
		if err := checkSignal(x); err != nil {
			return nil, err
		}
	}
	return &Decomposition{Bands: p.Bands(), Coefficients: c, plan: p}, nil
}

// scratchPool lends a Decomposition its scratch space. Allocating and clearing that
// for each call would take longer than the transform does.
var scratchPool = sync.Pool{New: func() any { return new([]float64) }}

func (p *Plan) borrow() *[]float64 {
	loan := scratchPool.Get().(*[]float64)
	if n := p.scratchLen(); len(*loan) < n {
		*loan = make([]float64, n)
	}
	p.setScratch(*loan)
	return loan
}

func (p *Plan) repay(loan *[]float64) {
	clear(p.work)
	p.stage.wrapped = nil
	scratchPool.Put(loan)
}

// BandsIn returns the bands whose middle is at least low Hz and below high Hz.
func (d *Decomposition) BandsIn(low, high float64) []Band { return d.plan.BandsIn(low, high) }

// Inverse returns the signal that the coefficients stand for, at its original
// length.
func (d *Decomposition) Inverse() []float64 {
	defer d.plan.repay(d.plan.borrow())
	return d.plan.Inverse(nil, d.Coefficients)
}

// Reconstruct returns the part of the signal that lies in the given bands. It
// panics if one of them is not among d.Bands.
func (d *Decomposition) Reconstruct(bands ...Band) []float64 {
	defer d.plan.repay(d.plan.borrow())
	d.plan.chosen = destination(d.plan.chosen, d.plan.Size())
	return d.plan.Reconstruct(nil, d.Coefficients, bands...)
}
