package mlp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/mlp"
)

func ExampleTrainClassifier() {
	// Exclusive or, which no linear model can learn.
	x := mat.NewDense(4, 2, []float64{
		0, 0,
		0, 1,
		1, 0,
		1, 1,
	})
	y := []int{0, 1, 1, 0}

	settings := mlp.Settings{Hidden: []int{8}, LearningRate: 0.05}
	model, err := mlp.TrainClassifier(context.Background(), x, y, settings)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range [][]float64{{0, 1}, {1, 1}} {
		fmt.Printf("%v: class %d, probabilities %.1f\n", row, model.Predict(row), model.Probabilities(nil, row))
	}
	// Output:
	// [0 1]: class 1, probabilities [0.0 1.0]
	// [1 1]: class 0, probabilities [1.0 0.0]
}

func ExampleTrainRegressor() {
	sine := func(rows int) (mat.Matrix, []float64) {
		x, y := floats.Span(make([]float64, rows), -3, 3), make([]float64, rows)
		for i, v := range x {
			y[i] = math.Sin(v)
		}
		return mat.NewDense(rows, 1, x), y
	}
	x, y := sine(200)
	heldX, heldY := sine(31)

	// Training stops once the held-out rows have not gained for 100 epochs.
	model, err := mlp.TrainRegressor(context.Background(), x, y, mlp.Settings{
		Hidden:       []int{8},
		LearningRate: 0.01,
		Epochs:       1000,
		Validation:   &mlp.Validation{X: heldX, Targets: heldY},
		Patience:     100,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("sin(π/6) is about %.1f\n", model.Predict([]float64{math.Pi / 6}))
	// Output: sin(π/6) is about 0.5
}
