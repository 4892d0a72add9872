package eval

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vigil/vigil/internal/dataset"
)

// A Point of a [Curve] is the outcome of calling a row positive if its score is at least a threshold.
type Point struct {
	Threshold         float64
	FalsePositiveRate float64 // one less the specificity
	TruePositiveRate  float64 // the sensitivity
}

// A Curve is a receiver operating characteristic. It has a point at an infinite threshold, which is
// (0, 0), and then one for each distinct score in decreasing order.
type Curve []Point

// ROC returns the curve of scores that should be higher for the rows of the positive class than for all
// the others. Both sides must occur, and the scores must be finite.
func ROC[C comparable](scores []float64, classes []C, positive C) (Curve, error) {
	if len(scores) != len(classes) {
		return nil, fmt.Errorf("eval: %d scores for %d classes", len(scores), len(classes))
	}
	order, positives := make([]int, len(scores)), 0
	for i, score := range scores {
		if !dataset.Finite(score) {
			return nil, fmt.Errorf("eval: the score of row %d is %g", i, score)
		}
		order[i] = i
		if classes[i] == positive {
			positives++
		}
	}
	if positives == 0 || positives == len(scores) {
		return nil, fmt.Errorf("eval: a ROC curve needs both sides, but %d of %d rows are of class %v", positives, len(scores), positive)
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	curve, found := Curve{{Threshold: math.Inf(1)}}, 0
	for rank, i := range order {
		if classes[i] == positive {
			found++
		}
		if next := rank + 1; next == len(order) || scores[order[next]] != scores[i] {
			curve = append(curve, Point{scores[i], float64(next-found) / float64(len(order)-positives), float64(found) / float64(positives)})
		}
	}
	return curve, nil
}

// AUC returns the area under c. That is the probability that a positive row outscores a negative one,
// with a tie counted as half.
func (c Curve) AUC() (area float64) {
	for i := 1; i < len(c); i++ {
		area += (c[i].FalsePositiveRate - c[i-1].FalsePositiveRate) * (c[i].TruePositiveRate + c[i-1].TruePositiveRate) / 2
	}
	return area
}
