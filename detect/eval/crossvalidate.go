package eval

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/internal/dataset"
)

// Pick returns the elements of s at the given indices. It panics if one is out of
// range.
func Pick[T any](s []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, j := range indices {
		picked[i] = s[j]
	}
	return picked
}

// Rows returns a copy of the rows of x at the given indices. It panics if one is
// out of range.
func Rows(x mat.Matrix, indices []int) *mat.Dense {
	if len(indices) == 0 {
		return new(mat.Dense)
	}
	_, cols := x.Dims()
	picked := mat.NewDense(len(indices), cols, nil)
	for i, j := range indices {
		mat.Row(picked.RawRowView(i), j, x)
	}
	return picked
}

// CrossValidate calls train with the training rows of each fold and their labels,
// and counts the decisions of its models on the test rows, all folds together.
func CrossValidate[M detect.Classifier](x mat.Matrix, y []int, folds []Fold, train func(x *mat.Dense, y []int) (M, error)) (*Confusion[int], error) {
	data, err := dataset.Copy(x)
	if err != nil {
		return nil, fmt.Errorf("eval: %w", err)
	}
	classes, err := dataset.Classes(y, data.RawMatrix().Rows)
	if err != nil {
		return nil, fmt.Errorf("eval: %w", err)
	}
	m := NewConfusion(classes...)
	err = eachFold(data, y, folds, train, func(model M, row int) { m.Add(y[row], model.Predict(data.RawRowView(row))) })
	if err != nil {
		return nil, err
	}
	return m, nil
}

// CrossPredict returns a number for each row from the model of the fold that tests it, or NaN if none
// does. Train is called with the training rows of each fold and their classes or targets. For a
// regression, predict is the model's Predict method. For [ROC], it is one that gives a score.
func CrossPredict[Y, M any](x mat.Matrix, y []Y, folds []Fold, train func(x *mat.Dense, y []Y) (M, error), predict func(model M, x []float64) float64) ([]float64, error) {
	data, err := dataset.Copy(x)
	if err != nil {
		return nil, fmt.Errorf("eval: %w", err)
	}
	if rows, _ := data.Dims(); rows != len(y) {
		return nil, fmt.Errorf("eval: %d rows but %d targets", rows, len(y))
	}
	tested := map[int]bool{}
	for f, fold := range folds {
		for _, row := range fold.Test {
			if tested[row] {
				return nil, fmt.Errorf("eval: fold %d tests row %d again", f+1, row)
			}
			tested[row] = true
		}
	}
	values := slices.Repeat([]float64{math.NaN()}, len(y))
	err = eachFold(data, y, folds, train, func(model M, row int) { values[row] = predict(model, data.RawRowView(row)) })
	if err != nil {
		return nil, err
	}
	return values, nil
}

// eachFold trains a model for each fold, and calls test with it for each of the fold's test rows.
func eachFold[Y, M any](x *mat.Dense, y []Y, folds []Fold, train func(*mat.Dense, []Y) (M, error), test func(model M, row int)) error {
	if len(folds) == 0 {
		return errNoFolds
	}
	for f, fold := range folds {
		var model M
		err := fold.check(len(y))
		if err == nil {
			model, err = train(Rows(x, fold.Train), Pick(y, fold.Train))
		}
		if err != nil {
			return fmt.Errorf("eval: fold %d: %w", f+1, err)
		}
		for _, row := range fold.Test {
			test(model, row)
		}
	}
	return nil
}

var errNoFolds = errors.New("eval: no folds")
