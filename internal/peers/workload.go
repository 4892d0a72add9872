package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// A workload is one row of the table.
type workload struct {
	name   string
	target float64 // the ratio aimed at

	// oneDAL, if not zero, is the target when that library is the fastest peer.
	oneDAL float64

	// module names the peer's half, timing/<module>_peer.py. Its function for
	// this workload is called as the workload is, with _ in place of -.
	module string

	// blas says that the peer spends time in BLAS. It is then tried on each of
	// the OpenBLAS kernels that the processor can run.
	blas bool

	// setup does all that is not timed. It may write files to dir, which is the
	// peer's working directory and is removed afterwards.
	setup func(ctx context.Context, dir string) (job, error)
}

// targetAgainst returns the ratio aimed at beside the named form of a peer.
func (w workload) targetAgainst(form string) float64 {
	if w.oneDAL != 0 && strings.HasPrefix(form, "oneDAL") {
		return w.oneDAL
	}
	return w.target
}

// A job is vigil's half of a workload, ready to run.
type job struct {
	inputs map[string]array // the keyword arguments of the peer's function
	run    func() error     // the work that is timed; it is called many times
	result func() []float64 // what the last run gave; not timed

	// agree compares that with the result of each of the peer's forms. They have
	// the same length, which is not zero.
	agree func(ours, peer []float64) error
}

// An array becomes a NumPy array of float64, in row-major order. With no shape it
// has one dimension.
type array struct {
	data  []float64
	shape []int
}

// within returns an agree function that allows each value an error of tolerance
// times the largest magnitude in the peer's result.
func within(tolerance float64) func(ours, peer []float64) error {
	return func(ours, peer []float64) error {
		limit := tolerance * floats.Norm(peer, math.Inf(1))
		for i, v := range ours {
			if !(math.Abs(v-peer[i]) <= limit) || math.IsInf(peer[i], 0) {
				return fmt.Errorf("value %d is %v here and %v there", i, v, peer[i])
			}
		}
		return nil
	}
}

// normals returns n normal deviates, the same for the same seed.
func normals(n int, seed uint64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 0))
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}
