package svm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

// naiveKernel is the definition of the kernels.
func naiveKernel(k kernel, u, v []float64) float64 {
	switch dot := floats.Dot(u, v); k.kind {
	case Linear:
		return dot
	case Polynomial:
		return math.Pow(k.gamma*dot+k.coef0, float64(k.degree))
	case Sigmoid:
		return math.Tanh(k.gamma*dot + k.coef0)
	}
	return math.Exp(-k.gamma * math.Pow(floats.Distance(u, v, 2), 2))
}

// randomProblem returns a classification with unequal costs, or a regression.
// A few rows are repeated, which makes pairs without curvature.
func randomProblem(rng *rand.Rand, n int, regression bool) problem {
	x, y := wave(rng.Uint64(), n, 1+rng.IntN(6))
	p := problem{rows: rowViews(x), y: y, lower: make([]float64, n), upper: make([]float64, n)}
	below, above := math.Exp(1.5*rng.NormFloat64()), math.Exp(1.5*rng.NormFloat64())
	for i := range y {
		if rng.IntN(20) == 0 {
			p.rows[i] = p.rows[rng.IntN(n)]
		}
		switch {
		case regression:
			p.lower[i], p.upper[i], p.epsilon = -above, above, min(below/4, 0.5)
		case i == 0 || i > 1 && y[i] > 0.5:
			y[i], p.upper[i] = 1, above
		default:
			y[i], p.lower[i] = -1, -below
		}
	}
	return p
}

func TestSolutionsMeetKKTConditions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 64 {
		p := randomProblem(rng, 2+rng.IntN(200), trial%8 < 4)
		set, err := Settings{Kernel: allKernels[trial%4], Degree: 1 + rng.IntN(4), Coef0: rng.Float64(), CacheBytes: rng.IntN(160000)}.withDefaults(2 * len(p.rows[0]))
		require.NoError(t, err)
		s, err := solve(t.Context(), p, set, newCache(len(p.rows), set.CacheBytes), func(int, float64) {})
		require.NoError(t, err)
		require.True(t, s.report.Converged, "trial %d", trial)
		require.InDelta(t, 0, floats.Sum(s.beta), 1e-9)

		var objective float64
		for i, beta := range s.beta {
			var f float64
			for j, b := range s.beta {
				f += b * naiveKernel(set.kernel(), p.rows[i], p.rows[j])
			}
			objective += beta*f/2 - beta*p.y[i] + p.epsilon*math.Abs(beta)
			require.True(t, p.lower[i] <= beta && beta <= p.upper[i], "trial %d, row %d", trial, i)

			// The residual is at the edge of the tube for a free weight, inside
			// it for none, and outside it only at a bound.
			least, most := -p.epsilon, p.epsilon
			if beta > 0 {
				least = most
			} else if beta < 0 {
				most = least
			}
			residual := p.y[i] - f - s.bias
			require.True(t, beta == p.upper[i] || residual < most+set.Tolerance, "trial %d, row %d", trial, i)
			require.True(t, beta == p.lower[i] || residual > least-set.Tolerance, "trial %d, row %d", trial, i)
		}
		require.InDelta(t, objective, s.report.Objective, 1e-9*(1+math.Abs(objective)))
	}
}

// These two points have a pair curvature of 5e9 beside
// kernel values of 2.5e19. A cache in single precision makes it 1.6e11.
func TestIllScaledPairIsSolvedInOnePrecision(t *testing.T) {
	p := problem{rows: [][]float64{{1, 99999}, {2, 99999}}, y: []float64{-1, 1}, lower: []float64{-1, 0}, upper: []float64{0, 1}}
	s := newSolver(p, kernel{kind: Polynomial, gamma: 0.5, degree: 2}, newCache(2, 0))
	s.activateAll()
	require.Equal(t, s.diag[1], s.row(1)[1])
	require.InEpsilon(t, 4.9999e9, s.diag[0]+s.diag[1]-2*s.row(0)[1], 1e-4)
}

func TestObjectiveNeverWorsens(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	problems := []problem{{
		rows: [][]float64{{1, 99999}, {2, 99999}, {3, 99999}, {0, 99999}},
		y:    []float64{-1, 1, 1, -1}, lower: []float64{-1, 0, 0, -1}, upper: []float64{0, 1, 1, 0},
	}, randomProblem(rng, 40, false), randomProblem(rng, 40, true)}
	for i, p := range problems {
		for _, k := range allKernels {
			var previous float64
			for limit := 1; limit <= 40; limit++ {
				set := Settings{Kernel: k, Gamma: 0.5, Degree: 2, Tolerance: 1e-3, MaxIterations: limit}
				s, err := solve(t.Context(), p, set, newCache(len(p.rows), 1<<14), func(int, float64) {})
				require.NoError(t, err)
				require.LessOrEqual(t, s.report.Objective, previous+1e-12, "problem %d, %v, step %d", i, k, limit)
				previous = s.report.Objective
			}
			require.Negative(t, previous)
		}
	}
}

func TestCacheStaysWithinItsSize(t *testing.T) {
	const n = 1000
	rng := rand.New(rand.NewPCG(5, 6))
	for _, size := range []int{0, 100_000, 3_000_000} {
		c, names := newCache(n, size), upTo(n)
		c.reset(n)
		hits := 0
		for step := 1; step <= 3000; step++ {
			i := rng.IntN(len(names))
			row, filled := c.row(i)
			for j, name := range names {
				if want := float64(names[i]*n + name); !filled {
					row[j] = want
				} else if row[j] != want {
					t.Fatalf("size %d, step %d: row %d, column %d is stale", size, step, i, j)
				}
			}
			if filled {
				hits++
			}
			if step%7 == 0 {
				c.release(i)
			}
			if step%500 == 0 {
				keep := slices.DeleteFunc(upTo(len(names)), func(int) bool { return rng.IntN(3) == 0 })
				names = pick(names, keep)
				c.shrink(keep)
			}
		}
		require.Positive(t, hits)
		require.LessOrEqual(t, 8*len(c.blocks)*c.blockSize, max(size, 2*8*1024))
	}
}
