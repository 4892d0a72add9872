package eval_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/regress"
)

func ExampleROC() {
	curve, _ := eval.ROC([]float64{0.1, 0.4, 0.35, 0.8}, []string{"open", "open", "closed", "closed"}, "closed")
	fmt.Println(curve)
	fmt.Println(curve.AUC())
	// Output:
	// [{+Inf 0 0} {0.8 0 0.5} {0.4 0.5 0.5} {0.35 0.5 1} {0.1 1 1}]
	// 0.75
}

func TestAUCCountsOrderedPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		scores, classes := []float64{0, 0}, []int{0, 1}
		for range rng.IntN(40) {
			class := rng.IntN(3)
			scores, classes = append(scores, float64(rng.IntN(5)+class%2)), append(classes, class)
		}
		var ordered, pairs float64
		for i, high := range scores {
			for j, low := range scores {
				if classes[i] == 1 && classes[j] != 1 {
					ordered, pairs = ordered+(1+max(-1, min(high-low, 1)))/2, pairs+1
				}
			}
		}
		curve, err := eval.ROC(scores, classes, 1)
		require.NoError(t, err)
		require.InDelta(t, ordered/pairs, curve.AUC(), 1e-12)
	}
}

func TestROCErrors(t *testing.T) {
	for want, scores := range map[string][]float64{"1 scores for 2": {1}, "row 1 is NaN": {1, math.NaN()}, "both sides": {1, 2}} {
		_, err := eval.ROC(scores, []int{1, 1}, 1)
		require.ErrorContains(t, err, want)
	}
}

func TestStratified(t *testing.T) {
	classes := slices.Concat(slices.Repeat([]string{"a"}, 31), slices.Repeat([]string{"b"}, 7), []string{"c"})
	folds, err := eval.Stratified(classes, 4, 1)
	require.NoError(t, err)
	var tested []int
	for _, f := range folds {
		count := map[string]float64{}
		for _, class := range eval.Pick(classes, f.Test) {
			count[class]++
		}
		require.InDelta(t, 31.0/4, count["a"], 0.99)
		require.InDelta(t, 7.0/4, count["b"], 0.99)
		require.Len(t, f.Train, len(classes)-len(f.Test))
		tested = append(tested, f.Test...)
	}
	require.Equal(t, eval.Resubstitution(len(classes)).Test, slices.Sorted(slices.Values(tested)))
	other, _ := eval.Stratified(classes, 4, 2)
	require.NotEqual(t, folds, other)
	_, err = eval.Stratified(classes, 40, 1)
	require.ErrorContains(t, err, "40 folds of 39 rows")
}

func TestCrossPredict(t *testing.T) {
	x, y := mat.NewDense(5, 1, []float64{0, 1, 2, 3, 4}), []float64{1, 3, 5, 100, 9}
	predict := func(y []float64, folds ...eval.Fold) ([]float64, error) {
		return eval.CrossPredict(x, y, folds, func(x *mat.Dense, y []float64) (*regress.Regressor, error) {
			return regress.TrainRegressor(x, y, regress.Settings{})
		}, (*regress.Regressor).Predict)
	}
	fold := eval.Fold{Train: []int{0, 1, 2}, Test: []int{3, 4}}
	got, err := predict(y, fold)
	require.NoError(t, err)
	require.True(t, math.IsNaN(got[0]), "it was never tested")
	require.InDeltaSlice(t, []float64{7, 9}, got[3:], 1e-9)

	_, err = predict(y, fold, fold)
	require.ErrorContains(t, err, "fold 2 tests row 3 again")
	_, err = predict(y[1:], fold)
	require.ErrorContains(t, err, "5 rows but 4 targets")
	_, err = predict(y, eval.Fold{Train: []int{0}, Test: []int{5}})
	require.ErrorContains(t, err, "no row 5")
}
