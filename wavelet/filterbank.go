package wavelet

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// A FilterBank defines a discrete wavelet, orthogonal or biorthogonal, by the
// four filters of PyWavelets' filter_bank and MATLAB's wfilters. They must have
// one even length of at most 1024 taps, so pad short ones with zeros as those
// tools do, and must reconstruct a signal to within one part in a million.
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
//	Name             Taps  Vanishing moments
//	haar             2     1
//	db1 to db38      2N    N
//	sym2 to sym20    2N    N
//	coif1 to coif17  6N    2N
//
// As in PyWavelets and MATLAB, db4 has eight taps. The four-tap wavelet that
// some texts call D4 or "Daubechies 4" is db2.
func Filters(name string) (FilterBank, error) {
	if name == "haar" {
		name = "db1"
	}
	scaling, ok := scalingFilters[name]
	if !ok {
		return FilterBank{}, fmt.Errorf("wavelet: unknown wavelet %q, want haar, db1 to db38, sym2 to sym20 or coif1 to coif17", name)
	}
	return Orthogonal(scaling), nil
}

// Names returns the names that Filters knows, sorted as strings.
func Names() []string {
	return append(slices.Sorted(maps.Keys(scalingFilters)), "haar")
}

// Orthogonal returns the filter bank of the orthogonal wavelet whose scaling
// filter, RecLow, is given. Its taps should sum to √2.
func Orthogonal(scaling []float64) FilterBank {
	high := reversed(scaling)
	for i := 1; i < len(high); i += 2 {
		high[i] = -high[i]
	}
	return FilterBank{
		DecLow: reversed(scaling), DecHigh: reversed(high),
		RecLow: slices.Clone(scaling), RecHigh: high,
	}
}

func reversed(x []float64) []float64 {
	x = slices.Clone(x)
	slices.Reverse(x)
	return x
}

func (f FilterBank) empty() bool {
	return len(f.DecLow)+len(f.DecHigh)+len(f.RecLow)+len(f.RecHigh) == 0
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
