package regress

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

// ErrNotConverged reports that logistic regression reached
// [Settings.MaxIterations] before its optimum.
var ErrNotConverged = errors.New("not converged")

// A Classifier is a model of logistic regression or of linear discriminant analysis.
// With two classes it has one linear score, the log-odds of the greater label. With
// more it has a score for each class, and the probabilities are their softmax.
type Classifier struct {
	classes []int
	scores  []affine
}

// TrainClassifier returns the model that minimises
//
//	-Σ wᵢ log P(yᵢ | xᵢ) + L2/2 ‖β‖²
//
// over the rows of x, by Newton's method. Labels are any integers. The number
// of columns, times that of the classes if there are more than two, is at most
// 2048. A column that is constant, to twelve digits, gets a coefficient of
// zero.
//
// Classes that a plane separates have no optimum without a penalty. The fit
// then stops once the mean loss is about 1e-10, with finite coefficients that
// classify well but give overconfident probabilities. An L2 of 1 with
// Standardize is a good start.
//
// If the error is [ErrNotConverged], the model so far is returned with it.
func TrainClassifier(ctx context.Context, x mat.Matrix, y []int, s Settings) (*Classifier, error) {
	data, err := dataset.Copy(x)
	if err != nil {
		return nil, prefix(err)
	}
	rows, cols := data.Dims()
	classes, err := dataset.Classes(y, rows)
	if err != nil {
		return nil, prefix(err)
	}
	if len(classes) > 2 && len(classes) > maxCoefficients/cols {
		return nil, fmt.Errorf("regress: %d classes and %d columns need more than the limit of %d coefficients", len(classes), cols, maxCoefficients)
	}
	d, err := newDesign(data, s)
	if err != nil {
		return nil, prefix(err)
	}
	labels, seen := make([]int, len(d.source)), make([]bool, len(classes))
	for i, row := range d.source {
		labels[i], _ = slices.BinarySearch(classes, y[row])
		seen[labels[i]] = true
	}
	if k := slices.Index(seen, false); k >= 0 {
		return nil, fmt.Errorf("regress: every row of class %d has a weight of zero", classes[k])
	}

	beta, stopped := newNewton(d, labels, len(classes)).minimise(ctx, cmp.Or(s.MaxIterations, 500), s.Progress)
	if stopped != nil && !errors.Is(stopped, ErrNotConverged) {
		return nil, prefix(stopped)
	}
	c := &Classifier{classes: classes}
	for b := range slices.Chunk(beta, cols+1) {
		f, err := d.unscale(b)
		if err != nil {
			return nil, prefix(err)
		}
		c.scores = append(c.scores, f)
	}
	return c, prefix(stopped)
}

// scoreCount returns the number of linear scores in a model of so many classes.
func scoreCount(classes int) int {
	if classes == 2 {
		return 1
	}
	return classes
}

// Features returns the length of the rows that the model takes.
func (c *Classifier) Features() int {
	if len(c.scores) == 0 {
		return 0
	}
	return len(c.scores[0].Coefficients)
}

// Classes returns a copy of the labels, in increasing order.
func (c *Classifier) Classes() []int { return slices.Clone(c.classes) }

// Coefficients returns a copy of the coefficients in the units of the input,
// one row for each score.
func (c *Classifier) Coefficients() *mat.Dense {
	if len(c.scores) == 0 {
		return new(mat.Dense)
	}
	m := mat.NewDense(len(c.scores), c.Features(), nil)
	for k, f := range c.scores {
		m.SetRow(k, f.Coefficients)
	}
	return m
}

// Intercepts returns a copy of the intercept of each score.
func (c *Classifier) Intercepts() []float64 {
	b := make([]float64, len(c.scores))
	for k, f := range c.scores {
		b[k] = f.Intercept
	}
	return b
}

func (c *Classifier) mustBeTrained() {
	if len(c.scores) == 0 {
		panic(prefix(dataset.ErrUntrained))
	}
}

// score returns the log-probability of class number k, up to a constant.
func (c *Classifier) score(k int, x []float64) float64 {
	if k -= len(c.classes) - len(c.scores); k < 0 {
		return 0
	}
	return c.scores[k].at(x)
}

// Predict returns the likeliest label: the least of them in a tie, or if x holds
// a NaN. It allocates nothing, and panics if x does not have
// [Classifier.Features] values.
func (c *Classifier) Predict(x []float64) int {
	c.mustBeTrained()
	best, top := 0, math.Inf(-1)
	for k := range c.classes {
		if z := c.score(k, x); z > top {
			best, top = k, z
		}
	}
	return c.classes[best]
}

// LogOdds returns log(p/(1-p)), where p is the probability of the greatest
// label. It stays exact where p rounds to 0 or 1. It allocates nothing, and
// panics if x does not have [Classifier.Features] values.
func (c *Classifier) LogOdds(x []float64) float64 {
	c.mustBeTrained()
	last := len(c.classes) - 1
	rest := c.score(0, x)
	for k := 1; k < last; k++ {
		z := c.score(k, x)
		rest = max(rest, z) + math.Log1p(math.Exp(-math.Abs(rest-z)))
	}
	return c.score(last, x) - rest
}

// Probabilities stores the probability of each of [Classifier.Classes] in dst,
// which is allocated if nil, and returns it. It panics if dst or x has the wrong
// length. They must not overlap.
func (c *Classifier) Probabilities(dst, x []float64) []float64 {
	c.mustBeTrained()
	if dst == nil {
		dst = make([]float64, len(c.classes))
	}
	if len(dst) != len(c.classes) {
		panic(fmt.Sprintf("regress: room for %d probabilities but %d classes", len(dst), len(c.classes)))
	}
	for k := range dst {
		dst[k] = c.score(k, x)
	}
	softmax(dst)
	return dst
}

// PredictBatch stores the label for each row of x in dst, which is allocated if
// nil, and returns it. If workers is above one, that many
// goroutines share the rows, with the same results.
func (c *Classifier) PredictBatch(dst []int, x mat.Matrix, workers int) ([]int, error) {
	dst, err := dataset.MapRows(dst, x, c.Features(), workers, c.Predict)
	return dst, prefix(err)
}

// softmax replaces z by exp(z)/Σ exp(z), and returns log Σ exp(z).
func softmax(z []float64) float64 {
	top, sum := floats.Max(z), 0.0
	for k, v := range z {
		z[k] = math.Exp(v - top)
		sum += z[k]
	}
	for k := range z {
		z[k] /= sum
	}
	return top + math.Log(sum)
}
