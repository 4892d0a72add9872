package regress_test

import (
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/regress"
)

func ExampleTrainLDA() {
	// The length and the width in cm of the leaves of two kinds of tree.
	x := mat.NewDense(6, 2, []float64{5, 3, 6, 3.2, 7, 4.1, 6, 2.4, 7.5, 2.9, 8, 3.6})
	model, err := regress.TrainLDA(x, []int{0, 0, 0, 1, 1, 1}, regress.LDASettings{Shrinkage: 0.3})
	if err != nil {
		log.Fatal(err)
	}
	leaf := []float64{7, 3.2}
	fmt.Printf("kind %d, with probabilities %.2f\n", model.Predict(leaf), model.Probabilities(nil, leaf))
	// Output: kind 1, with probabilities [0.15 0.85]
}

func TestLDAMatchesScikitLearn(t *testing.T) {
	data, err := os.ReadFile("testdata/lda.json")
	require.NoError(t, err)
	var reference struct {
		Cases []struct {
			Shrinkage     float64
			X             []float64
			Y             []int
			Probabilities [][]float64
		}
	}
	require.NoError(t, json.Unmarshal(data, &reference))
	require.Len(t, reference.Cases, 5)
	for _, c := range reference.Cases {
		x := mat.NewDense(len(c.Y), 3, c.X)
		model, err := regress.TrainLDA(x, c.Y, regress.LDASettings{Shrinkage: c.Shrinkage})
		require.NoError(t, err)
		saved, err := json.Marshal(model)
		require.NoError(t, err)
		loaded := new(regress.Classifier)
		require.NoError(t, json.Unmarshal(saved, loaded))
		require.Equal(t, model, loaded)
		for i, want := range c.Probabilities {
			require.InDeltaSlice(t, want, model.Probabilities(nil, x.RawRowView(i)), 1e-6)
		}
	}
}

// With means of 1 and 5 and a variance of 1, the log odds are 4(x - 3) plus those of the priors.
func TestLDAInClosedForm(t *testing.T) {
	x, y := []float64{0, 2, 4, 6, 4, 6}, []int{-1, -1, 7, 7, 7, 7}
	wide := mat.NewDense(6, 3, nil) // with a constant column, and one that repeats the first
	for i, v := range x {
		wide.SetRow(i, []float64{v, 9, 2 * v})
	}
	for balanced, prior := range map[bool]float64{false: math.Log(2), true: 0} {
		model, err := regress.TrainLDA(mat.NewVecDense(6, x), y, regress.LDASettings{Balanced: balanced})
		require.NoError(t, err)
		require.InDelta(t, 4+prior, model.LogOdds([]float64{4}), 1e-6)
		require.Equal(t, -1, model.Predict([]float64{2}))

		model, err = regress.TrainLDA(wide, y, regress.LDASettings{Balanced: balanced})
		require.NoError(t, err)
		require.InDelta(t, 4+prior, model.LogOdds([]float64{4, -50, 8}), 1e-6)
	}
}

func TestLDAErrors(t *testing.T) {
	column := func(x ...float64) mat.Matrix { return mat.NewVecDense(len(x), x) }
	for want, c := range map[string]struct {
		x         mat.Matrix
		y         []int
		shrinkage float64
	}{
		"no rows":                {},
		"row 1, column 0 is NaN": {column(0, math.NaN()), []int{0, 1}, 0},
		"2 rows but 1 labels":    {column(0, 1), []int{0}, 0},
		"two classes are needed": {column(0, 1), []int{0, 0}, 0},
		"a shrinkage of 2":       {column(0, 1), []int{0, 1}, 2},
		"a shrinkage of NaN":     {column(0, 1), []int{0, 1}, math.NaN()},
		"2048":                   {mat.NewDense(2, 3000, nil), []int{0, 1}, 0},
	} {
		_, err := regress.TrainLDA(c.x, c.y, regress.LDASettings{Shrinkage: c.shrinkage})
		require.ErrorContains(t, err, "regress: ")
		require.ErrorContains(t, err, want)
	}
}
