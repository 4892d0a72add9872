package regress

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/vec"
)

const (
	// tolerance ends a fit when a step promises less than this fall in the mean
	// loss. That step is still taken, and it squares the remaining error.
	tolerance = 1e-10

	// blockRows is the number of rows worked on at a time, to stay in cache.
	blockRows = 256
)

// A newton minimises the mean penalised cross-entropy. Its unknowns are one run
// of coefficients, over the design's columns, for each score.
type newton struct {
	*design
	labels  []int // class numbers
	classes int
	total   float64     // of the weights
	prob    [][]float64 // by score and row, at the last call of loss
}

func newNewton(d *design, labels []int, classes int) *newton {
	d.centreOnMedians()
	return &newton{d, labels, classes, floats.Sum(d.weights), table(scoreCount(classes), len(labels))}
}

func (n *newton) minimise(ctx context.Context, iterations int, progress func(int, float64)) ([]float64, error) {
	size := len(n.prob) * len(n.columns)
	beta, trial := make([]float64, size), make([]float64, size)
	grad, step := make([]float64, size), make([]float64, size)
	hess := mat.NewSymDense(size, nil)
	loss := n.loss(beta)
	if !dataset.Finite(loss) {
		return nil, errOverflow
	}
	for iteration := 1; iteration <= iterations; iteration++ {
		if err := n.derivatives(ctx, grad, hess, beta); err != nil {
			return nil, err
		}
		if err := solve(step, hess, grad); err != nil {
			return nil, err
		}
		// Halve the step until it gives a fair share of the fall it promises.
		promise := vec.Dot(grad, step)
		done := promise < tolerance
		for t := 1.0; ; t /= 2 {
			floats.AddScaledTo(trial, beta, -t, step)
			if next := n.loss(trial); next <= loss-1e-4*t*promise || done && next <= loss+tolerance {
				loss, beta, trial = next, trial, beta
				break
			}
			if t < 1e-18 { // Rounding hides any further gain.
				done = true
				break
			}
		}
		if progress != nil {
			progress(iteration, loss)
		}
		if done {
			return beta, nil
		}
	}
	return beta, fmt.Errorf("%w after %d iterations", ErrNotConverged, iterations)
}

// loss returns the objective at beta, and leaves the probabilities in n.prob.
func (n *newton) loss(beta []float64) float64 {
	p, sum := len(n.columns), 0.0
	for k, z := range n.prob {
		clear(z)
		for j, b := range beta[k*p : (k+1)*p] {
			vec.AddScaled(z, b, n.columns[j])
			sum += n.penalty[j] * b * b / 2
		}
	}
	z := make([]float64, n.classes)
	scored := z[n.classes-len(n.prob):]
	for i, label := range n.labels {
		z[0] = 0
		for k := range scored {
			scored[k] = n.prob[k][i]
		}
		own := z[label]
		sum += n.weights[i] * (softmax(z) - own)
		for k, v := range scored {
			n.prob[k][i] = v
		}
	}
	return sum / n.total
}

// derivatives computes the gradient and the Hessian at beta, which must have
// been the last argument of loss.
func (n *newton) derivatives(ctx context.Context, grad []float64, hess *mat.SymDense, beta []float64) error {
	p, size := len(n.columns), len(beta)
	h := hess.RawSymmetric().Data
	clear(grad)
	clear(h)
	scratch := table(2, blockRows)
	for lo := 0; lo < len(n.labels); lo += blockRows {
		hi := min(lo+blockRows, len(n.labels))
		u, v := scratch[0][:hi-lo], scratch[1][:hi-lo]
		for k, pk := range n.prob {
			if err := ctx.Err(); err != nil {
				return err
			}
			class := k + n.classes - len(n.prob)
			for i := lo; i < hi; i++ {
				u[i-lo] = n.weights[i] / n.total * (pk[i] - delta(n.labels[i], class))
			}
			for j, column := range n.columns {
				grad[k*p+j] += vec.Dot(u, column[lo:hi])
			}
			// The block for scores k and l is Xᵀ diag(w pₖ (δₖₗ - pₗ)) X.
			for l := k; l < len(n.prob); l++ {
				for i := lo; i < hi; i++ {
					u[i-lo] = n.weights[i] / n.total * pk[i] * (delta(k, l) - n.prob[l][i])
				}
				for a, column := range n.columns {
					for i, x := range column[lo:hi] {
						v[i] = u[i] * x
					}
					for b := a; b < p; b++ {
						sum := vec.Dot(v, n.columns[b][lo:hi])
						h[(k*p+a)*size+l*p+b] += sum
						if l != k && b != a {
							h[(k*p+b)*size+l*p+a] += sum
						}
					}
				}
			}
		}
	}
	for i, b := range beta {
		penalty := n.penalty[i%p] / n.total
		grad[i] += penalty * b
		h[i*size+i] += penalty
	}
	if len(n.prob) > 1 {
		// Adding the same function to every score changes no probability, so
		// the Hessian can be singular in those directions. The gradient has no
		// part in them, so curvature added there leaves the step as it is. It is
		// sized like the column's own, which a greater number would round away.
		for j := range p {
			var curvature float64
			for i := j; i < size; i += p {
				curvature += h[i*size+i] / float64(len(n.prob))
			}
			for a := j; a < size; a += p {
				for b := a; b < size; b += p {
					h[a*size+b] += curvature
				}
			}
		}
	}
	return nil
}

// solve stores hess⁻¹ grad in step. It adds to the diagonal as little as makes
// hess positive definite, which it is not for constant or collinear columns.
func solve(step []float64, hess *mat.SymDense, grad []float64) error {
	var chol mat.Cholesky
	for damping := 1e-15; damping < 1e3; damping *= 100 {
		for i := range grad {
			hess.SetSym(i, i, hess.At(i, i)*(1+damping)+damping*1e-12)
		}
		if !chol.Factorize(hess) {
			continue
		}
		// A large condition number is no fault: the line search judges the step.
		err := chol.SolveVecTo(mat.NewVecDense(len(step), step), mat.NewVecDense(len(grad), grad))
		if _, ok := errors.AsType[mat.Condition](err); err == nil || ok {
			return nil
		}
	}
	return errOverflow
}

// delta is the Kronecker delta.
func delta(i, j int) float64 {
	if i == j {
		return 1
	}
	return 0
}
