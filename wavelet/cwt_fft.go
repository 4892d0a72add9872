package wavelet

import (
	"fmt"
	"maps"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// maxSpectra bounds the bins of all the wavelets' spectra in a plan, to 1 GiB.
const maxSpectra = 1 << 26

// An fftGroup convolves a signal with wavelets of about one length, by the
// overlap-save method. They share the spectrum of each block of the signal.
type fftGroup struct {
	fft     *vec.Convolver
	real    bool           // whether the wavelets are
	reach   int            // of the longest wavelet
	rows    []int          // of the transform
	spectra [][]complex128 // of each row's wavelet

	block, out []complex128
}

// newFFTGroups groups the scales by the length of block that suits them: long
// enough that the overlap wastes at most a third, or that one block does all.
func newFFTGroups(n int, m mother, scales []float64) ([]*fftGroup, error) {
	const shortest = 512 // below this, the cost of calls outweighs the saving
	rows := make(map[int][]int)
	bins := 0
	for row, scale := range scales {
		overlap := 2 * int(m.reach(scale))
		size := vec.ConvolverLen(min(max(3*overlap, shortest), n+overlap))
		rows[size] = append(rows[size], row)
		if bins += size; bins > maxSpectra {
			return nil, fmt.Errorf("wavelet: the wavelets of the first %d scales need more than 1 GiB", row+1)
		}
	}
	var groups []*fftGroup
	for _, size := range slices.Sorted(maps.Keys(rows)) {
		g := &fftGroup{
			fft: vec.NewConvolver(size), real: m.shape != Morlet, rows: rows[size],
			block: make([]complex128, size), out: make([]complex128, size),
		}
		for _, row := range g.rows {
			g.add(m, scales[row])
		}
		groups = append(groups, g)
	}
	return groups, nil
}

// add appends the spectrum of a wavelet. Since ψ(-t) = conj(ψ(t)), to correlate
// with its conjugate is to convolve with ψ itself.
func (g *fftGroup) add(m mother, scale float64) {
	size, reach := g.fft.Len(), int(m.reach(scale))
	kernel := make([]complex128, size)
	gain := complex(1/float64(size), 0)
	for t := -reach; t <= reach; t++ {
		kernel[(t+size)%size] = gain * m.at(t, scale)
	}
	g.fft.Spectrum(kernel)
	g.spectra = append(g.spectra, kernel)
	g.reach = max(g.reach, reach)
}

// each passes on the coefficients of the signal e, whose margins are g.reach.
func (g *fftGroup) each(e []float64, emit func(row, start int, w []complex128)) {
	overlap := 2 * g.reach
	for start := 0; start+overlap < len(e); start += len(g.block) - overlap {
		x := e[start:min(start+len(g.block), len(e))]
		for i, v := range x {
			g.block[i] = complex(v, 0)
		}
		clear(g.block[len(x):])
		g.fft.Spectrum(g.block)
		for i, row := range g.rows {
			g.fft.Convolve(g.out, g.block, g.spectra[i])
			w := g.out[g.reach : len(x)-g.reach]
			if g.real {
				for t, v := range w {
					w[t] = complex(real(v), 0) // the rest is rounding
				}
			}
			emit(row, start, w)
		}
	}
}
