package svm

import (
	"cmp"
	"fmt"

	"github.com/vigil/vigil/internal/dataset"
)

// Settings control training. The zero value is an RBF kernel on standardised
// features, with LIBSVM's defaults.
type Settings struct {
	Kernel Kernel
	// Gamma scales the kernel's argument. Zero means 1/features.
	Gamma float64
	// Degree is the power of the polynomial kernel, at most 100. Zero means 3.
	Degree int
	// Coef0 is the constant of the polynomial and sigmoid kernels.
	Coef0 float64

	// C is the cost of an error: larger values follow the data more closely,
	// and take longer. Zero means 1.
	C float64
	// Epsilon is the error, in the target's units, that regression ignores.
	// Zero means 0.1; to ignore nothing, give a tiny value.
	Epsilon float64
	// Nu, from above 0 to 1, selects ν-SVC in place of C-SVC, and ν-SVR in place of
	// ε-SVR. It is an upper bound on the share of rows that violate the margin, or
	// lie outside the tube, and a lower bound on the share that become support
	// vectors. It replaces C, ClassWeights and Balanced in a classifier, and Epsilon
	// in a regression; setting them as well is an error. For [TrainOneClass], zero
	// means 0.5.
	Nu float64
	// ClassWeights multiplies C for the rows of each label that it lists. A
	// label that no row has is an error. Regression ignores it.
	ClassWeights map[int]float64
	// Balanced also multiplies C by rows/(classes × rows of the class), so that
	// rare classes count as much as common ones. Regression ignores it.
	Balanced bool
	// Unscaled uses the features as they are, as LIBSVM does. Otherwise each
	// column is given a mean of zero and a variance of one (one that is
	// constant to twelve digits is centred and never magnified), and the model
	// does the same to what it predicts from. Targets are never scaled.
	Unscaled bool

	// Tolerance is the violation of the optimality conditions, in the units of
	// the decision value, at which training stops. Zero means 0.001. As in LIBSVM,
	// ν-SVC applies it before its decision values are scaled to a margin of 1.
	Tolerance float64
	// MaxIterations caps the work on each pair of classes, or on a regression.
	// It counts steps of SMO and of Newton's method alike. Reaching it is no
	// error, but shows in [Report.Converged]. Zero means ten million.
	MaxIterations int
	// CacheBytes bounds the memory for kernel rows, over all workers, except
	// that each worker needs two rows. It changes the speed and never the
	// model. Zero means 100 MiB.
	CacheBytes int
	// Workers is the number of goroutines that train pairs of classes. It never
	// changes the model. Zero means that the caller's does all the work.
	Workers int

	// Seed chooses the folds of [TrainCalibrated]. Nothing else is random.
	Seed uint64
	// Progress, if not nil, is called every thousand iterations and at the end
	// of each problem. Calls never overlap, but may come from the workers.
	Progress func(Progress)
}

// Progress describes training that is under way.
type Progress struct {
	// Solved of Problems are finished. A regression is one problem, and a
	// classification has one for each pair of classes.
	Solved, Problems int
	// Iterations and Violation belong to the problem that is reporting. It ends
	// when Violation falls below [Settings.Tolerance].
	Iterations int
	Violation  float64
}

// A Report says how training ended. It is zero for a model read from LIBSVM.
type Report struct {
	// Converged is false if a problem reached the iteration cap or the limit of
	// precision first. The model works, but is not the best one: scale the
	// features, lower C or raise the cap. It is also false if the margin of ν-SVC
	// is narrower than Violation: raise Nu or lower the tolerance.
	Converged bool `json:"converged"`
	// Iterations is summed over the pairs of classes.
	Iterations int `json:"iterations"`
	// Violation is the largest remaining breach of the optimality conditions.
	Violation float64 `json:"violation"`
	// Objective is the minimised dual objective, LIBSVM's "obj", summed over
	// the pairs of classes.
	Objective float64 `json:"objective"`
	// SupportVectors counts the training rows that were given a weight.
	SupportVectors int `json:"supportVectors"`
}

// withDefaults checks s and fills in its zero fields.
func (s Settings) withDefaults(features int) (Settings, error) {
	for _, f := range []struct {
		name  string
		value float64
	}{
		{"C", s.C}, {"Epsilon", s.Epsilon}, {"Tolerance", s.Tolerance},
		{"MaxIterations", float64(s.MaxIterations)},
		{"CacheBytes", float64(s.CacheBytes)}, {"Workers", float64(s.Workers)},
	} {
		if f.value < 0 || !dataset.Finite(f.value) {
			return s, fmt.Errorf("%s is %v; it must be finite and not negative", f.name, f.value)
		}
	}
	if !(s.Nu >= 0 && s.Nu <= 1) {
		return s, fmt.Errorf("the setting Nu is %v; it must be from 0 to 1", s.Nu)
	}
	s.Gamma = cmp.Or(s.Gamma, 1/float64(features))
	s.Degree = cmp.Or(s.Degree, 3)
	s.C = cmp.Or(s.C, 1)
	s.Epsilon = cmp.Or(s.Epsilon, 0.1)
	s.Tolerance = cmp.Or(s.Tolerance, 1e-3)
	s.MaxIterations = cmp.Or(s.MaxIterations, 10_000_000)
	s.CacheBytes = cmp.Or(s.CacheBytes, 100<<20)
	return s, s.kernel().check()
}

func (s Settings) kernel() kernel {
	return kernel{kind: s.Kernel, gamma: s.Gamma, coef0: s.Coef0, degree: s.Degree}
}
