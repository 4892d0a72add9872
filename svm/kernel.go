package svm

import (
	"fmt"
	"math"
	"slices"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/vec"
)

// A Kernel measures the likeness of two rows u and v. Its parameters are in
// [Settings].
type Kernel int

// The kernels, as LIBSVM defines them.
const (
	RBF        Kernel = iota // exp(-Gamma |u-v|²)
	Linear                   // u·v
	Polynomial               // (Gamma u·v + Coef0)^Degree
	Sigmoid                  // tanh(Gamma u·v + Coef0)
)

// kernelNames are also the names in LIBSVM's model files.
var kernelNames = []string{"rbf", "linear", "polynomial", "sigmoid"}

func (k Kernel) valid() bool { return k >= 0 && int(k) < len(kernelNames) }

// String returns "rbf", "linear", "polynomial" or "sigmoid".
func (k Kernel) String() string {
	if !k.valid() {
		return fmt.Sprintf("Kernel(%d)", int(k))
	}
	return kernelNames[k]
}

func parseKernel(name string) (Kernel, error) {
	i := slices.Index(kernelNames, name)
	if i < 0 {
		return 0, fmt.Errorf("kernel %.40q is not rbf, linear, polynomial or sigmoid", name)
	}
	return Kernel(i), nil
}

const (
	maxDegree = 100
	// maxKernel bounds kernel values so that the solver can square them.
	maxKernel = 1e150
)

// A kernel is a Kernel with its parameters.
type kernel struct {
	kind         Kernel
	gamma, coef0 float64
	degree       int
}

func (k kernel) check() error {
	switch {
	case !k.kind.valid():
		return fmt.Errorf("unknown kernel %d", int(k.kind))
	case k.gamma < 0 || !dataset.Finite(k.gamma):
		return fmt.Errorf("gamma is %v; it must be finite and not negative", k.gamma)
	case !dataset.Finite(k.coef0):
		return fmt.Errorf("coef0 is %v", k.coef0)
	case k.degree < 0 || k.degree > maxDegree:
		return fmt.Errorf("degree is %d; it must be from 0 to %d", k.degree, maxDegree)
	}
	return nil
}

// checkRange names a row that would make the kernel overflow. By the
// Cauchy-Schwarz inequality it is enough to pair each row with itself.
func (k kernel) checkRange(rows [][]float64) error {
	for i, x := range rows {
		bound := vec.Dot(x, x)
		if k.kind == Polynomial {
			bound = power(k.gamma*bound+math.Abs(k.coef0), k.degree)
		}
		if !(bound <= maxKernel) {
			return fmt.Errorf("row %d is too large for the %v kernel; scale the data", i, k.kind)
		}
	}
	return nil
}

// diagonal stores in dst the kernel of each row with itself.
func (k kernel) diagonal(dst []float64, rows [][]float64) {
	clear(dst)
	if k.kind != RBF {
		for i, x := range rows {
			dst[i] = vec.Dot(x, x)
		}
	}
	k.finish(dst)
}

// finish turns squared distances or dot products into kernel values.
func (k kernel) finish(v []float64) {
	switch k.kind {
	case RBF:
		vec.ExpScaled(v, -k.gamma, v)
	case Polynomial:
		for i, dot := range v {
			switch base := k.gamma*dot + k.coef0; k.degree {
			case 2: // The usual degrees are worth sparing the loop.
				v[i] = base * base
			case 3:
				v[i] = base * base * base
			default:
				v[i] = power(base, k.degree)
			}
		}
	case Sigmoid:
		for i, dot := range v {
			v[i] = k.gamma*dot + k.coef0
		}
		vec.Tanh(v)
	}
}

// power returns x to the nth, by repeated squaring.
func power(x float64, n int) float64 {
	p := 1.0
	for ; n > 0; n >>= 1 {
		if n&1 != 0 {
			p *= x
		}
		x *= x
	}
	return p
}
