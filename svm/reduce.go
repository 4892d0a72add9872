package svm

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Reduce returns a classifier that imitates c with at most the given share of its
// vectors, rounded up, and so is that much smaller and faster. The rows of x show
// where the imitation must be good: the training rows will do.
//
// Vectors are chosen one at a time, each the one that most lowers the squared
// error of the decision values, and all their weights are fitted anew. The cost in
// accuracy depends on the data; the package comment has measurements. A linear
// model is as small as it can be already. The Report stays that of the training.
//
// For n vectors the time grows as n³ and the memory as n². More than 1 GiB, which
// is about 13,000 vectors for two classes, is refused.
func (c *Classifier) Reduce(ctx context.Context, x mat.Matrix, share float64) (*Classifier, error) {
	m, err := c.m.reduce(ctx, x, share, c.winner)
	if err != nil {
		return nil, wrap(err)
	}
	return newClassifier(m, c.labels), nil
}

// Reduce is like [Classifier.Reduce].
func (r *Regressor) Reduce(ctx context.Context, x mat.Matrix, share float64) (*Regressor, error) {
	m, err := r.m.reduce(ctx, x, share, func([]float64) int { return 0 })
	if err != nil {
		return nil, wrap(err)
	}
	return &Regressor{m: m}, nil
}

// reduce takes a function that gives the group of a row from its outputs.
func (m model) reduce(ctx context.Context, x mat.Matrix, share float64, group func(out []float64) int) (model, error) {
	if !(share > 0 && share <= 1) {
		return model{}, fmt.Errorf("the share of vectors to keep is %v; it must be above 0 and at most 1", share)
	}
	rows, err := m.scaledRows(x)
	if err != nil {
		return model{}, err
	}
	// The margin stops 0.07 × 100 from being rounded up to 8.
	keep := int(math.Ceil(share * float64(len(m.vectors)) * (1 - 1e-12)))
	if m.kernel.kind == Linear || keep == len(m.vectors) {
		return m, nil
	}
	members, all := make([][]int, m.groups()), upTo(len(m.vectors))
	for g := range members {
		members[g] = all[m.start[g]:m.start[g+1]]
	}
	fits, err := m.imitations(ctx, members, rows, share, group)
	if err != nil {
		return model{}, err
	}
	if err := chooseVectors(ctx, fits, len(m.vectors), keep); err != nil {
		return model{}, err
	}
	coef, bias := matrix(len(m.coef), len(m.vectors)), slices.Clone(m.bias)
	for a, b := range pairs(len(members)) {
		p := pairIndex(a, b, len(members))
		weights, shift := fits[p].result()
		if bias[p] += shift; !allFinite(weights) || !allFinite(bias[p:p+1]) {
			return model{}, errReduceOverflow
		}
		scatter(coef, members, a, b, weights)
	}
	m.expansion, _ = gather(m.kernel, m.vectors, members, coef, bias)
	return m, nil
}

// imitations returns an empty imitation of each output. It is judged at the
// vectors and the rows of its own two groups, since elsewhere its vote is idle.
func (e *expansion) imitations(ctx context.Context, members [][]int, rows [][]float64, share float64, group func([]float64) int) ([]*imitation, error) {
	var memory float64
	for a, b := range pairs(len(members)) {
		n := float64(len(members[a]) + len(members[b]))
		memory += n * n * (0.5 + share)
	}
	if memory > maxValues {
		return nil, fmt.Errorf("reducing %d vectors to a share of %v needs more than 1 GiB", len(e.vectors), share)
	}
	rowsOf := make([][][]float64, len(members))
	for batch := range slices.Chunk(rows, chunk) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		e.evaluateAll(batch, 1, func(i int, out []float64) {
			g := group(out)
			rowsOf[g] = append(rowsOf[g], batch[i])
		})
	}
	var fits []*imitation
	for a, b := range pairs(len(members)) {
		f := &imitation{
			members: slices.Concat(members[a], members[b]),
			weights: slices.Concat(pick(e.coef[against(a, b)], members[a]), pick(e.coef[against(b, a)], members[b])),
		}
		vectors := pick(e.vectors, f.members)
		// A few points for each weight pin it down; more only take time.
		points := sample(slices.Concat(vectors, rowsOf[a], rowsOf[b]), max(2000, int(4*share*float64(len(vectors)))))
		if err := f.measure(ctx, e.kernel, vectors, points); err != nil {
			return nil, err
		}
		fits = append(fits, f)
	}
	return fits, nil
}

// sample returns up to n of the points, the same at every call. It reorders them.
func sample(points [][]float64, n int) [][]float64 {
	rand.New(rand.NewPCG(0, 0)).Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	return points[:min(n, len(points))]
}

// chooseVectors gives the imitations up to keep of the n vectors, by what each
// does for all of them together. It stops early once the gains are so small
// beside the first that they come from the ridge.
func chooseVectors(ctx context.Context, fits []*imitation, n, keep int) error {
	gains, negligible := make([]float64, n), 0.0
	for range keep {
		if err := ctx.Err(); err != nil {
			return err
		}
		clear(gains)
		for _, f := range fits {
			f.addGains(gains)
		}
		best := slices.Max(gains)
		if !(best > negligible) {
			break
		}
		negligible = max(negligible, 1e-7*best)
		v := slices.Index(gains, best)
		for _, f := range fits {
			f.offer(v)
		}
	}
	return nil
}
