package svm_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/svm"
)

// disc returns noisy points, of class 1 within the unit circle and 0 outside.
func disc(seed uint64, n int) (*mat.Dense, []int) {
	rng := rand.New(rand.NewPCG(seed, 0))
	x, y := mat.NewDense(n, 2, nil), make([]int, n)
	for i := range y {
		u, v := rng.NormFloat64(), rng.NormFloat64()
		x.SetRow(i, []float64{u, v})
		if math.Hypot(u, v)+0.2*rng.NormFloat64() < 1 {
			y[i] = 1
		}
	}
	return x, y
}

func ExampleTrainClassifier() {
	x, y := disc(1, 300)
	c, err := svm.TrainClassifier(context.Background(), x, y, svm.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("converged:", c.Report().Converged)
	for _, row := range [][]float64{{0, 0}, {2, 0}} {
		fmt.Printf("%v: class %d, decision %+.1f\n", row, c.Predict(row), c.Decision(nil, row)[0])
	}
	// Output:
	// converged: true
	// [0 0]: class 1, decision +2.6
	// [2 0]: class 0, decision -2.3
}

func ExampleTrainOneClass() {
	x, _ := disc(1, 300)
	o, err := svm.TrainOneClass(context.Background(), x, svm.Settings{Nu: 0.05, Gamma: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(o.Predict([]float64{0.5, -1}), o.Predict([]float64{4, 0}))
	// Output: 1 -1
}

func ExampleTrainRegressor() {
	x, y := mat.NewDense(60, 1, nil), make([]float64, 60)
	for i := range y {
		x.Set(i, 0, float64(i)/10)
		y[i] = math.Sin(x.At(i, 0))
	}
	r, err := svm.TrainRegressor(context.Background(), x, y, svm.Settings{C: 10, Epsilon: 0.001})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", r.Predict([]float64{math.Pi / 6}))
	// Output: 0.50
}

func ExampleTrainCalibrated() {
	x, y := disc(1, 300)
	c, err := svm.TrainCalibrated(context.Background(), x, y, svm.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, radius := range []float64{0.5, 1, 1.5} {
		fmt.Printf("radius %.1f: %.1f\n", radius, c.Probabilities(nil, []float64{radius, 0}))
	}
	// Output:
	// radius 0.5: [0.0 1.0]
	// radius 1.0: [0.5 0.5]
	// radius 1.5: [1.0 0.0]
}

func ExampleClassifier_Reduce() {
	ctx := context.Background()
	x, y := disc(1, 300)
	full, err := svm.TrainClassifier(ctx, x, y, svm.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	small, err := full.Reduce(ctx, x, 0.1)
	if err != nil {
		log.Fatal(err)
	}

	// Measure the cost on rows that neither has seen.
	testX, testY := disc(2, 1000)
	for _, c := range []*svm.Classifier{full, small} {
		right := 0.0
		for i, label := range testY {
			if c.Predict(testX.RawRowView(i)) == label {
				right++
			}
		}
		fmt.Printf("%d vectors: accuracy %.2f\n", c.Vectors(), right/1000)
	}
	// Output:
	// 107 vectors: accuracy 0.90
	// 11 vectors: accuracy 0.90
}

func ExampleClassifier_WriteLIBSVM() {
	x, y, err := svm.ReadData[int](strings.NewReader("-1 1:1 2:1\n+1 1:3 2:1\n"), 0)
	if err != nil {
		log.Fatal(err)
	}
	c, err := svm.TrainClassifier(context.Background(), x, y, svm.Settings{Kernel: svm.Linear})
	if err != nil {
		log.Fatal(err)
	}
	if err := c.WriteLIBSVM(os.Stdout, nil); err != nil {
		log.Fatal(err)
	}
	// Output:
	// svm_type c_svc
	// kernel_type linear
	// nr_class 2
	// total_sv 1
	// rho -2
	// label -1 1
	// nr_sv 1 0
	// SV
	// -1 1:1 2:0
}
