package regress_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/regress"
)

func ExampleFitLine() {
	// Alpha power and eyelid closure, in per cent, from Li and Chung (2014).
	alpha := []float64{40.4, 49.1, 52.1, 84.7, 85.2}
	closure := []float64{0, 19, 47, 80, 100}

	slope, intercept, err := regress.FitLine(alpha, closure)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("closure = %.4f alpha %+.3f\n", slope, intercept)
	// Output: closure = 1.8787 alpha -67.846
}

func ExampleTrainRegressor() {
	x := mat.NewDense(4, 2, []float64{
		0, 0,
		1, 0,
		0, 1,
		1, 1,
	})
	y := []float64{1, 3, -3, -1}

	for _, l2 := range []float64{0, 1} {
		model, err := regress.TrainRegressor(x, y, regress.Settings{L2: l2})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("L2 %v: coefficients %.2f, intercept %.2f\n", l2, model.Coefficients(), model.Intercept())
	}
	// Output:
	// L2 0: coefficients [2.00 -4.00], intercept 1.00
	// L2 1: coefficients [1.00 -2.00], intercept 0.50
}

func ExampleTrainClassifier() {
	// One row in four is of class 1 at x = 0, and three in four at x = 1.
	x := mat.NewDense(8, 1, []float64{0, 0, 0, 0, 1, 1, 1, 1})
	y := []int{0, 0, 0, 1, 0, 1, 1, 1}

	model, err := regress.TrainClassifier(context.Background(), x, y, regress.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	row := []float64{1}
	fmt.Printf("class %d, log-odds %.3f, probabilities %.2f\n", model.Predict(row), model.LogOdds(row), model.Probabilities(nil, row))
	// Output: class 1, log-odds 1.099, probabilities [0.25 0.75]
}

func ExampleBlandAltman() {
	camera := []float64{10, 30, 50, 70, 90}
	eeg := []float64{14, 28, 54, 68, 91}

	a, err := regress.BlandAltman(camera, eeg)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("bias %.2f, limits %.2f to %.2f\n", a.Bias, a.Lower, a.Upper)
	// Output: bias 1.00, limits -4.88 to 6.88
}

func ExampleWelchTTest() {
	test, err := regress.WelchTTest([]float64{1, 2, 3}, []float64{4, 5, 6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("t(%.0f) = %.2f, p = %.3f\n", test.DF, test.T, test.P)
	// Output: t(4) = -3.67, p = 0.021
}
