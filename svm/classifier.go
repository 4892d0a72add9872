package svm

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Classifier assigns a row to the class that wins most of its contests with the
// other classes. It is immutable, and safe for concurrent use.
type Classifier struct {
	m model
	// labels are those of the groups. An output is positive for the later group
	// of its pair, and a tied vote goes to the earlier. Training sorts them; a
	// LIBSVM model keeps the order of its file, so that ties fall as they do there.
	labels []int
	rank   []int // of each label in increasing order
}

func newClassifier(m model, labels []int) *Classifier {
	c := &Classifier{m: m, labels: labels, rank: make([]int, len(labels))}
	sorted := c.Classes()
	for g, label := range labels {
		c.rank[g] = slices.Index(sorted, label)
	}
	return c
}

// Features returns the length of the rows that c takes.
func (c *Classifier) Features() int { return c.m.features }

// Classes returns the labels in increasing order.
func (c *Classifier) Classes() []int { return slices.Sorted(slices.Values(c.labels)) }

// Vectors returns the number of vectors that a prediction visits, which sets its
// cost. They are the support vectors, except that a linear model keeps only their
// weighted sum for each pair of classes.
func (c *Classifier) Vectors() int { return len(c.m.vectors) }

// Report says how training ended.
func (c *Classifier) Report() Report { return c.m.report }

// Predict returns the label of x. A tied vote goes to the lowest label, or, in a
// model from LIBSVM, to the first in its file. The label for a row that is not
// finite means nothing; [Classifier.PredictBatch] refuses such rows.
//
// Predict allocates nothing. It panics if len(x) is not c.Features().
func (c *Classifier) Predict(x []float64) int {
	var stack [stackOutputs]float64
	out, loan := borrow(stack[:], len(c.m.bias))
	defer repay(loan)
	c.m.outputs(out, x)
	return c.vote(out)
}

func (c *Classifier) vote(out []float64) int { return c.labels[c.winner(out)] }

// winner returns the group with the most votes.
func (c *Classifier) winner(out []float64) int {
	n := len(c.labels)
	winner, most := 0, -1
	for g := range n {
		votes := 0
		for other := range n {
			if other != g && (out[pairIndex(g, other, n)] >= 0) == (g > other) {
				votes++
			}
		}
		if votes > most {
			winner, most = g, votes
		}
	}
	return winner
}

// PredictBatch stores the label of each row of x in dst, which is allocated if
// nil, and returns it. If workers is above one, that many goroutines share the
// rows. The labels are always those that Predict gives.
func (c *Classifier) PredictBatch(dst []int, x mat.Matrix, workers int) ([]int, error) {
	return predictBatch(&c.m, dst, x, workers, c.vote)
}

// Decision stores the decision values of x in dst, which is allocated if nil, and
// returns it. There is one for each pair of [Classifier.Classes], in the order
// (0,1), (0,2), ..., (1,2), ...; two classes have just one. A value is positive in
// favour of the greater label of its pair, and is ±1 on the margins.
//
// Given a dst, Decision allocates nothing. It panics if len(x) is not
// c.Features(), or if len(dst) is not the number of pairs.
func (c *Classifier) Decision(dst, x []float64) []float64 {
	if dst == nil {
		dst = make([]float64, len(c.m.bias))
	}
	if len(dst) != len(c.m.bias) {
		panic(badDst)
	}
	var stack [stackOutputs]float64
	out, loan := borrow(stack[:], len(dst))
	defer repay(loan)
	c.m.outputs(out, x)
	n := len(c.labels)
	for a, b := range pairs(n) {
		v := out[pairIndex(a, b, n)]
		if c.rank[a] > c.rank[b] {
			v = -v
		}
		dst[pairIndex(c.rank[a], c.rank[b], n)] = v
	}
	return dst
}
