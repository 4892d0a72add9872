package wavelet

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// A FilterBank defines a discrete wavelet, orthogonal or biorthogonal, by the
// four filters of PyWavelets' filter_bank and MATLAB's wfilters. They must have
// one even length of at most 1024 taps, so pad short ones with zeros as those
// tools do, and must reconstruct a signal to within one part in a million,
// unless they are those of dmey.
type FilterBank struct {
	DecLow, DecHigh []float64 // decomposition
	RecLow, RecHigh []float64 // reconstruction
}

const (
	maxTaps            = 1024
	maxReconstructDiff = 1e-6
)

// Filters returns a new copy of the filters of a named wavelet:
//
//	Name              Taps  Vanishing moments
//	haar              2     1
//	db1 to db38       2N    N
//	sym2 to sym20     2N    N
//	coif1 to coif17   6N    2N
//	biorM.N, rbioM.N  2-20  M and N, for the splines up to 3.9
//	dmey              62
//
// As in PyWavelets and MATLAB, db4 has eight taps. The four-tap wavelet that
// some texts call D4 or "Daubechies 4" is db2.
//
// The biorthogonal wavelets are symmetric, and do not preserve energy. M.N is one of
// 1.1, 1.3, 1.5, 2.2, 2.4, 2.6, 2.8, 3.1, 3.3, 3.5, 3.7, 3.9, 4.4, 5.5 and 6.8, and
// rbio exchanges the roles of decomposition and reconstruction.
//
// dmey is PyWavelets' truncation of the Meyer wavelet. Here as there it is only
// nearly orthogonal: the inverse is off by some parts in a thousand at each level.
func Filters(name string) (FilterBank, error) {
	if name == "haar" {
		name = "db1"
	}
	if scaling, ok := scalingFilters[name]; ok {
		return Orthogonal(scaling), nil
	}
	if len(name) > 4 {
		switch low, ok := biorthogonalFilters[name[4:]]; {
		case ok && name[:4] == "bior":
			return biorthogonal(low[0], low[1]), nil
		case ok && name[:4] == "rbio":
			return biorthogonal(reversed(low[1]), reversed(low[0])), nil
		}
	}
	return FilterBank{}, fmt.Errorf("wavelet: unknown wavelet %q, want haar, db1 to db38, sym2 to sym20, coif1 to coif17, dmey, or bior or rbio and one of %s",
		name, strings.Join(slices.Sorted(maps.Keys(biorthogonalFilters)), ", "))
}

// Names returns the names that Filters knows, sorted as strings.
func Names() []string {
	names := slices.AppendSeq([]string{"haar"}, maps.Keys(scalingFilters))
	for orders := range biorthogonalFilters {
		names = append(names, "bior"+orders, "rbio"+orders)
	}
	slices.Sort(names)
	return names
}

// Orthogonal returns the filter bank of the orthogonal wavelet whose scaling
// filter, RecLow, is given. Its taps should sum to √2.
func Orthogonal(scaling []float64) FilterBank { return biorthogonal(reversed(scaling), scaling) }

// biorthogonal completes two low-pass filters. Each high-pass filter is the other
// side's low-pass one with alternating signs, which cancels the aliasing.
func biorthogonal(decLow, recLow []float64) FilterBank {
	f := FilterBank{
		DecLow: slices.Clone(decLow), DecHigh: slices.Clone(recLow),
		RecLow: slices.Clone(recLow), RecHigh: slices.Clone(decLow),
	}
	for i := 1; i < len(decLow); i += 2 {
		f.DecHigh[i-1], f.RecHigh[i] = -f.DecHigh[i-1], -f.RecHigh[i]
	}
	return f
}

func reversed(x []float64) []float64 {
	x = slices.Clone(x)
	slices.Reverse(x)
	return x
}

func (f FilterBank) empty() bool {
	return len(f.DecLow)+len(f.DecHigh)+len(f.RecLow)+len(f.RecHigh) == 0
}

func (f FilterBank) equals(g FilterBank) bool {
	return slices.Equal(f.DecLow, g.DecLow) && slices.Equal(f.DecHigh, g.DecHigh) &&
		slices.Equal(f.RecLow, g.RecLow) && slices.Equal(f.RecHigh, g.RecHigh)
}

func (f FilterBank) check() error {
	taps := len(f.DecLow)
	if taps < 2 || taps > maxTaps || taps%2 != 0 {
		return fmt.Errorf("wavelet: DecLow has %d taps, want an even number from 2 to %d", taps, maxTaps)
	}
	names := [...]string{"DecLow", "DecHigh", "RecLow", "RecHigh"}
	for i, filter := range [...][]float64{f.DecLow, f.DecHigh, f.RecLow, f.RecHigh} {
		if len(filter) != taps {
			return fmt.Errorf("wavelet: %s has %d taps, but DecLow has %d", names[i], len(filter), taps)
		}
		if k := slices.IndexFunc(filter, func(v float64) bool { return !finite(v) }); k >= 0 {
			return fmt.Errorf("wavelet: tap %d of %s is %v", k, names[i], filter[k])
		}
	}
	if f.equals(Orthogonal(scalingFilters["dmey"])) {
		return nil
	}
	// An impulse meets either the even or the odd taps of decomposition. Both
	// ways, it must come back as an impulse delayed by taps-1.
	for phase := range 2 {
		diff := make([]float64, 2*taps-1)
		diff[taps-1] = -1
		for j := phase; j < taps; j += 2 {
			for k := range taps {
				diff[j+k] += f.DecLow[j]*f.RecLow[k] + f.DecHigh[j]*f.RecHigh[k]
			}
		}
		if worst := max(slices.Max(diff), -slices.Min(diff)); worst > maxReconstructDiff || math.IsNaN(worst) {
			return fmt.Errorf("wavelet: filters reconstruct a unit impulse with an error of %.2g, and the limit is %g", worst, maxReconstructDiff)
		}
	}
	return nil
}
