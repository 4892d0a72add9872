package regress

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
	"github.com/vigil/vigil/internal/lda"
)

// ldaRidge is added to the variance of each standardised column, which keeps
// collinear columns solvable.
const ldaRidge = 1e-10

// LDASettings control [TrainLDA]. The zero value is Fisher's discriminant.
type LDASettings struct {
	// Shrinkage, from 0 to 1, is the share by which the correlations between
	// columns are weakened. At 1 the columns are taken to be independent. With few
	// rows for each column, 0.1 to 0.3 is a good start.
	//
	// It does not depend on the columns' units. It is the shrinkage of
	// scikit-learn's LinearDiscriminantAnalysis on columns that are scaled to unit
	// variance within the classes.
	Shrinkage float64

	// Balanced gives all classes the same prior, in place of their shares of the rows.
	Balanced bool
}

// TrainLDA fits linear discriminant analysis to the rows of x. Each class k is taken
// to be normal with its own mean μₖ and a shared covariance Σ, and has the score
//
//	xᵀΣ⁻¹μₖ - μₖᵀΣ⁻¹μₖ/2 + log priorₖ
//
// up to a term that all classes share, so the model's probabilities are their
// posteriors. Σ is the scatter about the class means divided by the number of rows,
// and then shrunk towards its diagonal.
//
// Labels are any integers, and x has at most 2048 columns. A column that is constant,
// to twelve digits, gets a coefficient of zero. Columns that outnumber the rows need
// shrinkage, or else the probabilities are all 0 or 1.
func TrainLDA(x mat.Matrix, y []int, s LDASettings) (*Classifier, error) {
	c, err := trainLDA(x, y, s)
	return c, prefix(err)
}

func trainLDA(x mat.Matrix, y []int, s LDASettings) (*Classifier, error) {
	if !(s.Shrinkage >= 0 && s.Shrinkage <= 1) {
		return nil, fmt.Errorf("a shrinkage of %v is not between 0 and 1", s.Shrinkage)
	}
	data, err := dataset.Copy(x)
	if err != nil {
		return nil, err
	}
	rows, _ := data.Dims()
	classes, err := dataset.Classes(y, rows)
	if err != nil {
		return nil, err
	}
	d, err := newDesign(data, Settings{})
	if err != nil {
		return nil, err
	}
	means, counts, covariance := classMoments(d.columns[1:], y, classes)
	weights, err := lda.Weights(lda.Shrink(covariance, s.Shrinkage, ldaRidge), means...)
	if err != nil {
		return nil, fmt.Errorf("the columns are collinear, and need more shrinkage: %w", err)
	}

	betas := make([][]float64, len(classes)) // each an intercept, and then the weights
	for k, w := range weights {
		intercept := -floats.Dot(w, means[k]) / 2
		if !s.Balanced {
			intercept += math.Log(counts[k] / float64(rows))
		}
		betas[k] = append([]float64{intercept}, w...)
	}
	if len(classes) == 2 {
		floats.Sub(betas[1], betas[0])
		betas = betas[1:]
	}
	c := &Classifier{classes: classes, scores: make([]affine, len(betas))}
	for k, beta := range betas {
		if c.scores[k], err = d.unscale(beta); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// classMoments returns the mean and the number of rows of each class, and the pooled
// covariance within the classes.
func classMoments(columns [][]float64, y, classes []int) (means [][]float64, counts []float64, covariance *mat.SymDense) {
	means, counts = make([][]float64, len(classes)), make([]float64, len(classes))
	for k := range means {
		means[k] = make([]float64, len(columns))
	}
	classOf := make([]int, len(y))
	for i, label := range y {
		classOf[i], _ = slices.BinarySearch(classes, label)
		counts[classOf[i]]++
	}
	residuals := mat.NewDense(len(columns), len(y), nil)
	for j, column := range columns {
		for i, k := range classOf {
			means[k][j] += column[i] / counts[k]
		}
		for i, k := range classOf {
			residuals.Set(j, i, column[i]-means[k][j])
		}
	}
	covariance = new(mat.SymDense)
	covariance.SymOuterK(1/float64(len(y)), residuals)
	return means, counts, covariance
}
