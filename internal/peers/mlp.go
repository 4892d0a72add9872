package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/mlp"
)

func mlpWorkloads() []workload {
	return []workload{{name: "mlp-train", target: 5, module: "mlp", blas: true, setup: mlpTrain}}
}

// mlpTrain trains a 256-8-5 network of tanh and softmax units by Adam.
func mlpTrain(ctx context.Context, _ string) (job, error) {
	const rows, cols, classes = 2000, 256, 5
	// Each class is a faint pattern in noise.
	patterns := normals(classes*cols, 1)
	draw := func(seed uint64) (x, y []float64) {
		x, y = normals(rows*cols, seed), make([]float64, rows)
		for i := range x {
			class := i / cols % classes
			x[i] += 0.2 * patterns[class*cols+i%cols]
			y[i/cols] = float64(class)
		}
		return x, y
	}
	x, y := draw(2)
	freshX, freshY := draw(3)
	train, fresh, labels := mat.NewDense(rows, cols, x), mat.NewDense(rows, cols, freshX), make([]int, rows)
	for i, v := range y {
		labels[i] = int(v)
	}

	var model *mlp.Classifier
	var epochs int
	settings := mlp.Settings{
		Hidden: []int{8}, BatchSize: 32, Epochs: 100, Unscaled: true,
		Progress: func(p mlp.Progress) { epochs = p.Epoch },
	}
	return job{
		inputs: map[string]array{
			"x": {x, []int{rows, cols}}, "y": {data: y},
			"fresh_x": {freshX, []int{rows, cols}}, "fresh_y": {data: freshY},
		},
		run: func() (err error) {
			model, err = mlp.TrainClassifier(ctx, train, labels, settings)
			return err
		},
		result: func() []float64 {
			var loss, accuracy float64
			for i, label := range labels {
				loss -= math.Log(model.Probabilities(nil, train.RawRowView(i))[label]) / rows
				if model.Predict(fresh.RawRowView(i)) == int(freshY[i]) {
					accuracy += 1.0 / rows
				}
			}
			return []float64{float64(epochs), loss, accuracy}
		},
		// Each side draws its own first weights and order of rows, so the networks
		// differ and only their quality can agree. The tests of mlp follow
		// scikit-learn step for step.
		agree: func(ours, peer []float64) error {
			if ours[0] == peer[0] && math.Abs(math.Log2(ours[1]/peer[1])) < 1 && math.Abs(ours[2]-peer[2]) < 0.03 {
				return nil
			}
			return fmt.Errorf("epochs, training loss and accuracy on fresh rows are %.3g here and %.3g there", ours, peer)
		},
	}, nil
}
